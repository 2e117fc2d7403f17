"""The kinds of value that a schema is made of."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, model_validator

from burden.tables.countries import country_name, country_names, place_code
from burden.tables.files import InputFile

NUMBER = r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,3})?\s*%?"
DERIVED = "derived"
GROWTH_KEY = "growth"
FORMULA_KEY = "formula"
DistributionName = Literal["uniform", "triangular", "pert", "beta", "gamma", "lognormal", "normal"]


def parse_number(text: Any) -> Any:
    """`0.05`, `5e-2`, `5%` and `5 %` are the same number."""
    if not isinstance(text, str):
        return text
    text = text.replace("−", "-").replace("–", "-")
    if not re.fullmatch(NUMBER, text):
        message = f"expected a number such as 0.03 or 3%, found '{text}'."
        if re.search(r"\d[, ]\d", text):
            message += " Use a point for decimals and no thousands mark."
        raise ValueError(message)
    if text.endswith("%"):
        percent = Decimal(text[:-1].strip())
        return float(percent / 100)
    return float(text)


def is_figure(text: Any) -> bool:
    try:
        return isinstance(parse_number(text), float)
    except ValueError:
        return False


Figure = Annotated[float, BeforeValidator(parse_number)]


def _interval(text: Any) -> str:
    """`range`, or a level such as `90%`, however it was written."""
    if text == "range":
        return "range"
    level = parse_number(text) if is_figure(text) else math.nan
    if not 0 < level < 1:
        advice = f" Did you mean {level:g}%?" if 1 < level < 100 else ""
        raise ValueError(f"expected 'range' or a level such as 95%, found '{text}'.{advice}")
    return f"{level * 100:.10g}%"


def as_list(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


Names = Annotated[tuple[str, ...], BeforeValidator(as_list)]


def above(limit: float) -> tuple[float, float]:
    return (limit, math.inf)


class Section(BaseModel):
    """A group of keys. Each key's docstring is its description in the reference and in editors."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)
    # Of a whole schema: functions that adjust a `Revision`, after each file is laid over the last.
    inheritance_rules: ClassVar[tuple[Callable[[Any], None], ...]] = ()


class Prices(Section):
    place: Annotated[str, AfterValidator(place_code)]
    """The country whose currency it is. `USA` on the `ppp` basis is international dollars."""
    year: int
    """The year of the prices."""
    basis: Literal["ppp", "market"] | None = None
    """Whether currencies are converted at purchasing power parity or at market exchange rates. If
    this is left out, a study takes `ppp`, and an amount the study's basis: for `USA`,
    as it is in the file that gives the amount."""
    spent_in: Annotated[str, AfterValidator(place_code)] | None = None
    """The country where the money was spent, if it is stated in another's currency. It then takes
    that country's inflation."""

    @property
    def described(self) -> str:
        basis = f", {self.basis} basis" if self.basis else ""
        spent = f", spent in {self.spent_in}" if self.spent_in else ""
        return f"{self.place} prices of {self.year}{basis}{spent}"

    @property
    def currency(self) -> str:
        """A label for a study's money."""
        if self.place == "USA":
            return f"{self.year} US$" if self.basis == "market" else f"{self.year} international $"
        is_country = self.place in country_names().values()
        return f"{self.year} currency of {country_name(self.place) if is_country else self.place}"


class Number(Section):
    value: Figure | None = None
    """The number itself."""
    source: str = ""
    """Where it comes from."""
    low: Figure | None = None
    """The lower end of its range."""
    high: Figure | None = None
    """The upper end of its range."""
    interval: Annotated[str, BeforeValidator(_interval)] | None = None
    """`range` if low and high are the least and the most it could be, or the level of their
    interval, such as `95%` or `90%`. If this is left out, they are a 95% interval for a beta,
    gamma, lognormal or normal distribution, and otherwise a range."""
    standard_error: Figure | None = None
    """In place of low and high, and in the units of the value. Draws have the value as their mean,
    and this as their standard deviation."""
    distribution: DistributionName | None = None
    """How it is drawn in a probabilistic analysis."""
    currency: str = ""
    """The currency that an amount is in, if it is not the study's. It converts nothing: the run
    warns of it. An output folder notes it on amounts that were inherited from another currency."""
    prices: Prices | None = None
    """For money that is not in the study's prices: its own place and year."""
    formula: str | None = None
    """In place of the number, for one of `values`: arithmetic over other values and rates."""

    @property
    def stated(self) -> float | str:
        """The number, or else the text that stands in its place."""
        return (self.formula or DERIVED) if self.value is None else self.value

    @property
    def level(self) -> float | None:
        """That of its interval, if it states one."""
        return None if self.interval in (None, "range") else float(parse_number(self.interval))

    @property
    def has_spread(self) -> bool:
        return self.low is not None or self.standard_error is not None

    def is_within_spread(self, value: float) -> bool:
        """Whether another value could take over its range or standard error."""
        if self.low is not None and self.high is not None:
            return self.low <= value <= self.high
        if self.standard_error is None or self.value is None:
            return True
        return abs(value - self.value) <= 2 * self.standard_error

    @model_validator(mode="after")
    def _range_holds_value(self) -> Self:
        if self.standard_error is not None:
            if self.low is not None or self.high is not None or self.interval:
                raise ValueError(
                    "'standard_error' takes the place of 'low', 'high' and 'interval'. Keep one."
                )
            if self.standard_error < 0:
                raise ValueError("a standard error cannot be negative. Remove its sign.")
        elif self.low is None or self.high is None:
            if self.low is not None or self.high is not None or self.distribution:
                raise ValueError(
                    "a range or distribution needs both 'low' and 'high'. Give both, or a "
                    "'standard_error' in their place."
                )
        elif self.low > self.high:
            raise ValueError(f"'low' ({self.low:g}) is above 'high' ({self.high:g}). Swap them.")
        elif self.value is not None and not self.low <= self.value <= self.high:
            raise ValueError(
                f"the value {self.value:g} is outside its range, {self.low:g} to {self.high:g}. "
                "Mend one."
            )
        return self


@dataclass(frozen=True)
class Meaning:
    """What a number is, and what it may be. The unit `money` is the study's currency."""

    name: str
    unit: str = ""
    minimum: float = 0
    maximum: float = 1e15
    unlikely: tuple[float, float] = (math.inf, math.inf)  # a value strictly between gets a warning
    advice: str = ""
    derived: bool = False  # worked out from evidence unless it is set
    by: tuple[str, ...] = ()  # for a NumberMap: what its keys may name
    may_be_money: bool = False  # it has no unit, and so takes `prices` if the user gives them
    doubts_the_sign: bool = False  # it is unlikely only in case a % sign was forgotten
    takes_interval: bool = False  # its table may give each row's 95% interval
    may_be_formula: bool = False  # the whole of it, and not one entry
    is_schedule: bool = False  # its years say when it starts, so it takes no table or growth
    in_named_years_only: bool = False  # it is 0 in other years, and never interpolated or grown

    @property
    def takes_growth(self) -> bool:
        return "year" in self.by and not self.is_schedule

    def mistake(self, number: float) -> str | None:
        if self.minimum <= number <= self.maximum:
            return None
        is_percentage = self.unit == "share" and self.minimum <= number / 100 <= self.maximum
        advice = self.advice if self.doubt(number) else ""
        if is_percentage:
            advice = f"Did you mean {number:g}%?"
        return f"expected a number {self.limits}, found {number:g}. {advice}".rstrip()

    def doubt(self, number: float) -> str | None:
        low, high = self.unlikely
        if low < number < high:
            return f"{number:g} is allowed but unlikely. {self.advice}"
        return None

    @property
    def limits(self) -> str:
        if self.minimum <= -Meaning.maximum:
            return f"of either sign, up to {self.maximum:g}"
        if self.maximum >= Meaning.maximum:
            return f"of {self.minimum:g} or more"
        return f"from {self.minimum:g} to {self.maximum:g}"


SCALE = Meaning("Scale", "ratio", maximum=1000)
GROWTH = Meaning(
    "Growth", "share", -0.99, 1, (0.25, math.inf), "Is it a yearly rate, with its % sign?"
)


def in_words(key: str) -> str:
    """`Lost work` for `lost_work`."""
    return key[:1].upper() + key[1:].replace("_", " ")


class TableOptions(Section):
    path: str
    """A CSV, TSV or Excel file, relative to this file."""
    source: str = ""
    """Where the table comes from."""
    sheet: str | None = None
    """The sheet to read, in a workbook that has several."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, for a table whose numbers can be read both ways."""
    currency: str = ""
    """The currency of the table's amounts, if it is not the study's, as for a number."""


class TableFile:
    """An input table that an assumptions file points to."""

    def __init__(
        self, file: InputFile, source: str = "", prices: Prices | None = None, currency: str = ""
    ) -> None:
        self.file = file
        self.source = source
        self.prices = prices
        self.currency = currency

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: Any) -> Any:
        return {"type": "is-instance", "cls": cls}


@dataclass
class NumberMap:
    """Numbers by any of the DIMENSIONS. The empty key holds the number for all."""

    entries: Mapping[tuple[str, ...], Number] = field(default_factory=dict)
    table: TableFile | None = None
    scale: Number | None = None

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: Any) -> Any:
        return {"type": "is-instance", "cls": cls}
