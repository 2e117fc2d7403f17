"""Direct costs beside GDP and all health spending, which show whether they are plausible."""

import operator
from collections.abc import Iterator
from functools import reduce

import numpy as np
from numpy.typing import NDArray

from burden.assumptions.standard_places import standard_places
from burden.cost.economy import GDP, HEALTH_SPENDING
from burden.cost.limits import ROUNDING
from burden.cost.measures import POPULATION, TOTAL_COST
from burden.cost.model import Model
from burden.cost.stage import Caveats
from burden.cost.stages.direct_costs import DIRECT_COST, RATIO, STATED, DirectCosts
from burden.cost.study import Study
from burden.problems import Problem, some_of
from burden.quantity import Quantity
from burden.quantity.axes import Array, aligned

PLAUSIBLE_SHARE = 0.25  # of all health spending
STUDIED_IN_2010 = {"AUS", "CAN", "GBR", "JPN", "USA"}


def health_spending_warnings(model: Model, study: Study) -> Iterator[Problem]:
    """Direct costs are the built-in one and the study's own `direct` lines."""
    if HEALTH_SPENDING not in model.inputs:
        return
    where = study.document.setting(HEALTH_SPENDING).where
    direct = [key for key, measure in model.declared.items() if measure.group == DIRECT_COST.group]
    if not direct:
        return
    if model.only_some:
        message = (
            "direct costs are not compared with this, since it is a share of everyone's GDP and "
            f"the population is all {model.only_sex or model.only_some}. Give the population of "
            "both sexes and all ages, with a prevalence of 0 in the others."
        )
        yield Problem(where, message)
        return
    cost = _by_place_and_year(model, reduce(operator.add, (model.overall[key] for key in direct)))
    share_of_gdp = _by_place_and_year(model, model.inputs[HEALTH_SPENDING])
    gdp = _gdp(model)
    places = np.array(model.structure.places)

    lacks_gdp = (share_of_gdp.any(axis=1) & cost.any(axis=1)) & ~gdp.any(axis=1)
    if lacks_gdp.any():
        message = (
            f"direct costs in {some_of(places[lacks_gdp])} are not compared with this, since it is "
            f"a share of GDP. Give {GDP} there."
        )
        yield Problem(where, message)

    if named := _places_past_the_limit(model, _ratio(cost, share_of_gdp * gdp)):
        message = (
            "direct costs pass a quarter of all health spending, which is implausible for one "
            f"condition, in {', '.join(named)}. Check that the costs are local, yearly and in the "
            f"currency of GDP. Set them under {STATED}, or in your own lines under costs."
        )
        yield Problem(where, message)


def _places_past_the_limit(model: Model, share: Array) -> list[str]:
    """Each with its share in its highest year, the highest place first."""
    years = model.structure.years
    highest = share.max(axis=1)
    named = []
    for index in np.argsort(-highest, kind="stable").tolist():
        if highest[index] > PLAUSIBLE_SHARE + ROUNDING:
            year = years[int(share[index].argmax())]
            named.append(f"{model.structure.places[index]} ({highest[index]:.0%} in {year})")
    return named


def scaled_cost_caveats(model: Model, study: Study) -> Caveats:
    """The 2010 method was made for world regions, and does not hold for single countries."""
    stage = model.stages.get(DirectCosts)
    if not stage or not stage.studies:
        return {}
    studied = set(stage.studies.studied.region_of)
    is_scaled = np.array(
        [_is_unstudied_country(study, studied, each) for each in study.places.labels]
    )
    if STATED in model.inputs:
        stated = model.inputs[STATED]
        is_scaled &= np.isnan(_by_place_and_year(model, _by_place(stated))[:, 0])
    if not is_scaled.any():
        return {}

    subject = "Direct cost"
    if not model.only_some:
        subject += f" in {model.structure.years[0]} is {_share_of_gdp(model, is_scaled)}. It"
    if not np.isnan(model.inputs[RATIO].at()):
        origin = f"by the one ratio in {RATIO}"
    elif studied == STUDIED_IN_2010:
        origin = "from five rich countries"
    else:
        origin = f"from costing studies of {some_of(sorted(studied))}"
    note = (
        f"{subject} is scaled by GDP per capita "
        f"{origin}, and for a single country it can pass all health spending. Use local costs "
        f"instead: set {STATED}, or set direct_costs and deadweight_loss to null and list your own "
        "under costs."
    )
    if HEALTH_SPENDING not in model.inputs and not model.only_some:
        note += f" To check it, give {HEALTH_SPENDING}."
    return {note: (DIRECT_COST.key, TOTAL_COST.key)}


def _share_of_gdp(model: Model, is_scaled: NDArray[np.bool_]) -> str:
    cost = _by_place_and_year(model, model.overall[DIRECT_COST.key])
    shares = _ratio(cost, _gdp(model))[is_scaled, 0]
    countries = np.array(model.structure.places)[is_scaled]
    if len(countries) == 1:
        return f"{shares[0]:.1%} of GDP in {countries[0]}"
    return (
        f"{np.median(shares):.1%} of GDP in the median country, "
        f"and up to {shares.max():.1%} ({countries[shares.argmax()]})"
    )


def _is_unstudied_country(study: Study, studied: set[str], place: str) -> bool:
    code = study.places.countries.get(place, place)
    return code in standard_places().regions and place not in studied


def _by_place(quantity: Quantity) -> Quantity:
    return quantity.sum(*(dimension for dimension in quantity.axes if dimension != "place"))


def _by_place_and_year(model: Model, quantity: Quantity) -> Array:
    values = aligned(quantity.values, quantity.axes, ("place", "year"))
    return np.broadcast_to(values, (len(model.structure.places), len(model.structure.years)))


def _gdp(model: Model) -> Array:
    """It is 0 where it is not known."""
    gdp = model.overall[POPULATION.key] * model.inputs.get(GDP, 0)
    return _by_place_and_year(model, gdp)


def _ratio(part: Array, whole: Array) -> Array:
    """It is 0 where there is no whole."""
    return np.asarray(np.divide(part, whole, out=np.zeros(part.shape), where=whole > 0))
