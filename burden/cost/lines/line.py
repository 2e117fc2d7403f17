"""The keys under `values` and `costs`, and one cost line as it is read from them."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Annotated, Literal

from pydantic import Field

from burden.assumptions.context import BuildContext
from burden.assumptions.fields import Meaning, NumberMap, Section, in_words
from burden.assumptions.input_builder import InputBuilder
from burden.assumptions.mappings.resolver import Resolution, resolve
from burden.assumptions.shape import Key
from burden.cost.limits import ROUNDING, Limit, cells_where
from burden.cost.lines.syntax import Expression, FormulaError, parse_formula
from burden.cost.measures import (
    DALYS,
    DEATHS,
    EVENTS,
    MONEY,
    NEW_CASES,
    PEOPLE,
    TOTAL_COST,
    TOTAL_WITH_WELLBEING,
    YLD,
    YLL,
    Measure,
)
from burden.cost.pools import Pools, pool_warnings, pools_of
from burden.dimensions import DIMENSIONS
from burden.problems import refuse, some_of
from burden.quantity import Quantity, constant

# In the name of a Meaning, {1} is the second part of its key, in words.
OwnValue = Annotated[
    NumberMap,
    Meaning("{1}", minimum=-Meaning.maximum, by=DIMENSIONS, may_be_money=True, may_be_formula=True),
]
PayerShare = Annotated[NumberMap, Meaning("{1}: share of {3}", "share", 0, 1, by=DIMENSIONS)]
# The built-in measures that a study may give as counts, in place of having them worked out.
GIVEN_MEASURES = {measure.key: measure for measure in (DEATHS, YLD, YLL, DALYS)}
FORMS = ("per_person", "total", "formula")
NAME = re.compile(r"[^\W\d_]\w{0,59}")


class CostLineKeys(Section):
    label: str | None = None
    """The line's name in the report. Its key, if this is left out."""
    group: Literal["direct", "indirect", "wellbeing", "transfer"]
    """`direct` and `indirect` lines are in `total_cost`, and `wellbeing` lines only in
    `total_with_wellbeing`. A `transfer`, such as a benefit, is in no total."""
    per_person: Annotated[NumberMap | None, Meaning("{1} per person", "money", by=DIMENSIONS)] = (
        None
    )
    """The yearly cost of each case. Give one of this, `total` and `formula`."""
    total: Annotated[NumberMap | None, Meaning("{1} in total", "money", by=DIMENSIONS)] = None
    """The yearly cost of all the cases that an entry covers, shared among them in proportion."""
    formula: str | None = None
    """The yearly cost as arithmetic, such as `people * 0.1 * gdp_per_capita`. Each term needs one
    count, such as `people` or `dalys`."""
    payers: dict[str, PayerShare] = Field(default_factory=dict)
    """The share that each payer bears. They sum to 1."""
    source: str = ""
    """Where the line's method comes from."""


def check_names(builder: InputBuilder, reserved: Collection[str]) -> None:
    """A formula must be able to spell each name, and to tell it from every other."""
    taken = dict.fromkeys(reserved, "something that burden works out itself")
    for section in ("values", "costs", "counts"):
        for name in builder.value(section):
            where = builder.where((section, name))
            if not NAME.fullmatch(name):
                example = "_".join(re.findall(r"[^\W_]+", name.lower())).lstrip("0123456789_")
                builder.findings.error(
                    where,
                    f"'{name}' cannot be used in a formula. Start with a letter and use up to 60 "
                    f"letters, digits and _, as in {example[:60] or 'nursing_homes'}.",
                )
            elif section == "counts" and name.casefold() in GIVEN_MEASURES:
                if name not in GIVEN_MEASURES:
                    builder.findings.error(where, f"write this as '{name.casefold()}'.")
            elif name.casefold() in taken:
                message = f"'{name}' is already the name of {taken[name.casefold()]}."
                builder.findings.error(where, f"{message} Choose another, such as own_{name}.")
            taken.setdefault(name.casefold(), f"{section}.{name}")


TOTAL_OF_GROUP = {"direct": TOTAL_COST, "indirect": TOTAL_COST, "wellbeing": TOTAL_WITH_WELLBEING}


@dataclass(frozen=True)
class Line:
    """All of a cost line, or of a count, that is not a number."""

    measure: Measure
    form: str  # the key that gives it, such as `total` or `formula`
    payers: tuple[str, ...]
    source: str = field(compare=False)
    formula: Expression | None = None
    pools: Pools | None = None

    @property
    def key(self) -> str:
        """The key that holds its amount or its formula."""
        section = "costs" if self.measure.is_money else "counts"
        return f"{section}.{self.measure.key}.{self.form}"

    @property
    def names(self) -> set[str]:
        return self.formula.names if self.formula else set()

    def payer_key(self, payer: str) -> str:
        return f"costs.{self.measure.key}.payers.{payer}"


def line_measure(name: str, label: str | None, group: str) -> Measure:
    total = TOTAL_OF_GROUP.get(group)
    return Measure(name, label or in_words(name), MONEY, total, headline=True, group=group)


def count_measure(name: str, label: str | None) -> Measure:
    kind = PEOPLE if name == NEW_CASES else EVENTS
    measure = GIVEN_MEASURES.get(name, Measure(name, in_words(name), kind, headline=True))
    return replace(measure, label=label or measure.label)


def read_line(context: BuildContext, name: str) -> tuple[Line, dict[str, Quantity]]:
    builder = context.builder
    keys: CostLineKeys = builder.value(("costs", name))
    form = form_of(context, ("costs", name), FORMS)
    key = f"costs.{name}.{form}"
    inputs = _payers(context, name, keys)
    formula = None
    pools = None
    if keys.formula is not None:
        formula = read_formula(builder, key, keys.formula)
    else:
        resolution = Resolution(context, key)
        inputs[key] = resolution.quantity()
        if form == "total":
            pools = pools_of(resolution)
            builder.findings.warnings += pool_warnings(resolution)
    measure = line_measure(name, keys.label, keys.group)
    return Line(measure, form, tuple(keys.payers), keys.source, formula, pools), inputs


def read_formula(builder: InputBuilder, key: str, text: str) -> Expression:
    try:
        return parse_formula(text)
    except FormulaError as error:
        raise refuse(builder.where(key), str(error)) from None


def form_of(context: BuildContext, root: Key, forms: Sequence[str]) -> str:
    """The one of `forms` that a line is given by."""
    builder = context.builder
    given = [form for form in forms if builder.value((*root, form)) is not None]
    if not given:
        message = "this line has no amount. Give it '{}', '{}' or '{}'.".format(*forms)
        raise refuse(builder.where(root), message)
    if len(given) > 1:
        settings = [builder.document.setting((*root, form)) for form in given]
        first, *_, last = sorted(settings, key=lambda setting: (setting.layer.rank, setting.line))
        message = f"a line has one form, and {first.where} gives it another."
        raise refuse(last.where, f"{message} Remove one, or add '{first.key[2]}: null' above this.")
    return given[0]


def payers_limit(label: str, shares: Iterable[Quantity]) -> Limit:
    fault = f"the payers' shares of '{label}' must sum to 100%"
    return Limit(sum(shares, constant(0)), 1 - ROUNDING, 1 + ROUNDING, fault)


def _payers(context: BuildContext, name: str, keys: CostLineKeys) -> dict[str, Quantity]:
    root = ("costs", name, "payers")
    shares = {".".join((*root, payer)): resolve(context, (*root, payer)) for payer in keys.payers}
    limit = payers_limit(name, shares.values())
    total = limit.quantity
    is_wrong = limit.is_broken
    if shares and is_wrong.any():
        cells = some_of(cells_where(total, is_wrong), 1)
        found = f"{total.values[is_wrong].flat[0] * 100:.6g}%"
        raise refuse(
            context.builder.where(root),
            f"the shares of {some_of(keys.payers)} sum to {found}{cells and ' in '}{cells}. Make "
            "them sum to 100%: give what is not known to 'unassigned', or drop a payer with null.",
        )
    return shares
