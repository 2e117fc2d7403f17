"""The assumptions that have a range, and those that are held fixed."""

import math
from dataclasses import dataclass, replace

from burden.assumptions.fields import Meaning, Number
from burden.assumptions.settings import Setting
from burden.cost.results import Results
from burden.problems import Findings, refuse
from burden.quantity import Quantity
from burden.uncertainty.table_interval import DEVIATE, TableInterval

# These distributions have ends of their own. The others have tails, and are fitted so that low and
# high hold 95% between them, or the level that is stated.
BOUNDED = ("uniform", "triangular", "pert")
NO_UPPER_LIMIT = (
    "a beta distribution needs an upper limit, and this number has none. "
    "Use gamma, lognormal or pert."
)
USUAL_LEVEL = 0.95
NORMAL_REACH = 4  # standard errors, beyond which a normal distribution has next to nothing


@dataclass(frozen=True)
class Range:
    """One assumption that varies. No draw falls outside `floor` and `ceiling`."""

    key: str
    leaf: Quantity
    setting: Setting
    meaning: Meaning
    centre: float  # the value in the base case
    low: float
    high: float
    distribution: str
    is_interval: bool  # low and high are percentiles, not the least and most
    floor: float
    ceiling: float
    level: float = USUAL_LEVEL  # of an interval
    standard_error: float | None = None  # if it has one, low and high follow from it

    @property
    def tail(self) -> float:
        """The share that a fitted distribution leaves below low, and above high."""
        return round((1 - self.level) / 2, 15)

    @property
    def described(self) -> str:
        """What low and high are."""
        if not self.is_interval:
            return "Least and most"
        interval = f"{self.level * 100:.10g}% interval"
        if self.standard_error:
            return f"{interval}, from a standard error of {self.standard_error:g}"
        return interval

    @property
    def is_assumed(self) -> bool:
        """Whether the distribution is our default, since the file names none."""
        return self.setting.value.distribution is None

    @property
    def beta_support(self) -> tuple[float, float]:
        """The least and the most that a beta distribution of this number can be."""
        if self.meaning.minimum >= 0 and self.meaning.maximum <= 1:
            return 0, 1
        return self.meaning.minimum, self.meaning.maximum


def ranges_of(results: Results, findings: Findings) -> tuple[dict[str, Range], dict[str, str]]:
    """The ranges in use, sorted by key, and why each other range in the files is not used."""
    study = results.study
    ranges = {}
    unused = {}
    for setting in study.document.settings.values():
        key = ".".join(setting.key)
        number = setting.value
        if not isinstance(number, Number) or not number.has_spread:
            continue
        if key not in study.numbers:
            unused[key] = "The study does not use it"
            continue

        centre = value_in_use(results, key)
        meaning = study.document.shape.at(setting.key).meaning
        if number.standard_error == 0:
            unused[key] = "Its standard error is 0"
        elif number.standard_error:
            with findings.collecting():
                ranges[key] = range_from_error(setting, study.numbers[key], meaning, centre)
        elif number.low == number.high:
            unused[key] = "Its low and high are equal"
        elif not number.is_within_spread(centre):
            unused[key] = "Its derived value is outside its range"
            message = (
                f"it is derived as {centre:g}, outside its range ({number.low:g} to "
                f"{number.high:g}), so it is held fixed. Give a 'low' and 'high' that hold it."
            )
            findings.warn(setting.where, message)
        else:
            ranges[key] = _build_range(setting, study.numbers[key], meaning, centre)
            if mistake := _distribution_mistake(ranges[key]):
                findings.error(setting.where, mistake)
    interval = TableInterval(study)
    findings.warnings += interval.warnings()
    for key, deviate in interval.deviates.items():
        ranges[key] = _build_range(interval.setting(key), deviate, DEVIATE, centre=0)
    return dict(sorted(ranges.items())), unused


def value_in_use(results: Results, key: str) -> float:
    """A number's value in the base case, whether it is set or derived."""
    value = results.study.numbers[key].at()
    return results.stages.derived[key].at() if math.isnan(value) else value


def _build_range(setting: Setting, leaf: Quantity, meaning: Meaning, centre: float) -> Range:
    number = setting.value
    if number.interval:
        is_interval = number.level is not None
    else:
        is_interval = number.distribution not in (None, *BOUNDED)

    if is_interval:
        default_distribution = _default_for_interval(number.low, number.high, meaning)
        floor = meaning.minimum
        ceiling = meaning.maximum
    else:
        default_distribution = "pert"
        floor = number.low
        ceiling = number.high

    return Range(
        key=leaf.detail.key,
        leaf=leaf,
        setting=setting,
        meaning=meaning,
        centre=centre,
        low=number.low,
        high=number.high,
        distribution=number.distribution or default_distribution,
        is_interval=is_interval,
        floor=floor,
        ceiling=ceiling,
        level=number.level or USUAL_LEVEL,
    )


def range_from_error(setting: Setting, leaf: Quantity, meaning: Meaning, centre: float) -> Range:
    """Low and high are the 95% interval of the distribution with this mean and standard error."""
    from burden.uncertainty import families  # SciPy is slow to import

    error = setting.value.standard_error
    name = setting.value.distribution or _default_for_error(centre, error, meaning)
    limits = (meaning.minimum, meaning.maximum)
    unfitted = Range(leaf.detail.key, leaf, setting, meaning, centre, *limits, name, True, *limits)
    if mistake := _moments_mistake(unfitted, error):
        raise refuse(setting.where, mistake)
    distribution = families.with_moments(name, centre, error, unfitted.beta_support)
    low, high = distribution.quantile(families.INTERVAL_PERCENTILES).clip(*limits).tolist()
    return replace(unfitted, low=low, high=high, standard_error=error)


def _default_for_error(centre: float, error: float, meaning: Meaning) -> str:
    """Normal, unless that would take a share past its ends or a positive number below 0."""
    reach = NORMAL_REACH * error
    is_share = meaning.minimum >= 0 and meaning.maximum <= 1
    if is_share and 0 < centre < 1 and min(centre, 1 - centre) < reach:
        return "beta"
    return "gamma" if 0 < centre < reach and meaning.minimum >= 0 else "normal"


def _moments_mistake(key_range: Range, error: float) -> str:
    name = key_range.distribution
    centre = key_range.centre
    start, end = key_range.beta_support
    if name in ("gamma", "lognormal") and centre <= 0:
        return f"a {name} distribution needs a value above 0, not {centre:g}. Use normal."
    if name == "beta" and end >= Meaning.maximum:
        return NO_UPPER_LIMIT
    if name == "beta" and error**2 >= (centre - start) * (end - centre):
        return (
            f"no number from {start:g} to {end:g} with a mean of {centre:g} can have a standard "
            f"error of {error:g}. Check its units, or give 'low' and 'high'."
        )
    return ""


def _default_for_interval(low: float, high: float, meaning: Meaning) -> str:
    """As is usual in health economics: beta for a share, lognormal for other positive numbers."""
    if low <= 0:
        return "normal"
    if meaning.maximum <= 1:
        return "beta" if high < 1 else "normal"
    return "lognormal"


def _distribution_mistake(key_range: Range) -> str:
    """Why the distribution cannot suit this range. Empty if it can."""
    name = key_range.distribution
    if name in ("gamma", "lognormal") and key_range.low <= 0:
        return (
            f"a {name} distribution needs 'low' above 0, not {key_range.low:g}. "
            "Raise it, or use pert."
        )
    start, end = key_range.beta_support
    if name == "beta" and end >= Meaning.maximum:
        return NO_UPPER_LIMIT
    if name == "beta" and not start < key_range.low < key_range.high < end:
        return (
            f"a beta distribution needs 'low' above {start:g} and 'high' below {end:g}. "
            "Move them in, or use pert."
        )
    return ""
