"""An amount at market rates in a study at purchasing power parity, or the other way round."""

import numpy as np

from burden.assumptions.context import BuildContext
from burden.assumptions.input_builder import InputBuilder
from burden.assumptions.shape import Key
from burden.quantity import Quantity


def is_on_other_basis(builder: InputBuilder, key: Key) -> bool:
    setting = builder.document.settings.get(key)
    prices = setting.value.prices if setting else None
    return bool(builder.converter and builder.converter.is_on_other_basis(prices))


def on_study_basis(
    context: BuildContext, amount: Quantity, name: str, where: str, country: str | None = None
) -> Quantity:
    """Through each place's own country, or else through one `country` for all.

    A total becomes one for each place, so that each place's share of it is converted there.
    """
    builder = context.builder
    assert builder.converter is not None
    countries = {country: country} if country else builder.converter.countries
    is_everywhere = country or "place" not in amount.axes
    used_in = set(countries if is_everywhere else _places_with(amount))
    factor = builder.converter.change_of_basis(countries, used_in, where, builder.findings)
    if factor is None:
        return amount
    if country:
        factor = factor.select("place", country)
    return (amount * factor).named(f"{name}, in the study's prices", builder.unit("money"))


def _places_with(amount: Quantity) -> list[str]:
    """Those where it is not always 0 or missing."""
    others = tuple(axis for axis, dimension in enumerate(amount.axes) if dimension != "place")
    has_some = np.nan_to_num(amount.values).any(axis=others)
    return [str(amount.axes["place"][index]) for index in np.flatnonzero(has_some).tolist()]
