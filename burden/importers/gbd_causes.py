"""GBD's causes and impairments: their names, their hierarchy, and which can be added up.

An export lists groups beside their parts, and does not mark them.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from burden.bundle import bundled_rows
from burden.cost.method_2010 import URE
from burden.dimensions import SEXES, AgeBand, parse_age
from burden.importers.collector import Collector
from burden.problems import InputError, refuse, some_of, suggestion
from burden.tables.text import as_name

RENAMED_CAUSES = {"refraction_disorders": URE}  # in a new study
OTHER_SEX = {"female": "male", "male": "female"}
# For a name that is not in the table of restrictions.
CAUSES_OF_ONE_SEX = {
    "female": re.compile(
        "cervical|uterine|ovarian|gynecological|endometriosis|genital prolapse|premenstrual|"
        "^maternal (?!and)|pregnancy|gestational|peripartum|^female|^turner",
        re.IGNORECASE,
    ),
    "male": re.compile("prostat|testicular|^male|^klinefelter", re.IGNORECASE),
}
SEVERITIES = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        ".",
        "^mild",
        "^moderate",
        "^moderately severe",
        "^severe",
        "^profound",
        "^complete|^blindness$",
    )
]


def matching(asked: Sequence[str], found: Sequence[str], option: str, where: str) -> list[str]:
    """Each name that was asked for, as the file spells it.

    A part of a name, such as `dementia`, will do if no other name has it.
    """
    chosen = set()
    for text in asked:
        wanted = as_name(text)
        matches = [name for name in found if wanted in _keys_of(name)]
        if wanted and not matches:
            matches = [name for name in found if wanted in as_name(name)]
        if not matches:
            advice = suggestion(text, filter(None, found))
            raise refuse(where, f"{option} '{text}' matches none of its names. {advice}")
        if len(matches) > 1:
            advice = f"Choose from: {quoted_names(matches)}."
            raise refuse(where, f"{option} '{text}' matches several of its names. {advice}")
        chosen.add(matches[0])
    return sorted(chosen)


def _keys_of(name: str) -> set[str]:
    key = as_name(name)
    return {key, RENAMED_CAUSES.get(key, key)}


def sexes_of(collector: Collector, causes: Sequence[str]) -> tuple[str, ...]:
    """Those to write. Rows for one sex are enough if only it can have these causes."""
    if any(are_of_one_sex(causes, sex) for sex in collector.profiles.labels("sex")):
        collector.summary.taken["Sexes"] = "female and male"
        return SEXES
    return collector.sexes()


def are_of_one_sex(causes: Sequence[str], sex: str) -> bool:
    """GBD has no rows for the other sex, whatever is ticked."""
    return all(_only_sex(cause) == sex for cause in causes)


def _only_sex(cause: str) -> str:
    if known := _restrictions().get(_key(cause)):
        return known.sex
    return next((sex for sex, pattern in CAUSES_OF_ONE_SEX.items() if pattern.search(cause)), "")


class Restrictions(NamedTuple):
    sex: str  # nothing, for a cause of both
    ages_of_cases: str  # nothing, if GBD estimates none
    ages_of_deaths: str


@cache
def _restrictions() -> dict[str, Restrictions]:
    rows = bundled_rows("inputs/gbd/restrictions.csv")
    return {_key(cause): Restrictions(*limits) for cause, *limits in rows}


def estimated_ages(cause: str, kind: str) -> AgeBand | None:
    """Outside these ages GBD has no rows, whatever is ticked. None if that is not known."""
    known = _restrictions().get(_key(cause))
    if known is None:
        return None
    labels = [] if kind in ("deaths", "yll") else [known.ages_of_cases]
    if kind in ("deaths", "yll", "dalys"):
        labels.append(known.ages_of_deaths)
    bands = [parse_age(label) for label in labels if label]
    if not bands:
        return None
    return AgeBand(min(band.start for band in bands), max(band.end for band in bands))


def is_never_estimated(cause: str, kind: str) -> bool:
    """As for the deaths from cataract."""
    return _key(cause) in _restrictions() and estimated_ages(cause, kind) is None


def by_severity(names: Iterable[str]) -> list[str]:
    """GBD's impairments, from least to most severe."""
    return sorted(names, key=_severity_rank)


def _severity_rank(name: str) -> int:
    ranks = [rank for rank, pattern in enumerate(SEVERITIES) if pattern.search(name)]
    return max(ranks, default=0)


def quoted_names(names: Iterable[str], most: int = 8) -> str:
    return some_of((f"'{name}'" for name in names), most)


def as_options(field: str, names: Iterable[str]) -> str:
    """In double quotes, which every shell accepts."""
    return " ".join(f'--{field} "{name}"' for name in names)


ALL_CAUSES = "all_causes"
TABLES = {"cause": "inputs/gbd/causes.csv", "severity": "inputs/gbd/impairments.csv"}


class Hierarchy:
    """A part may be in several groups, since GBD's totals cut across its tree."""

    def __init__(self, groups_and_parts: Iterable[list[str]]) -> None:
        self._parts: dict[str, set[str]] = {}
        self._groups: dict[str, None] = {}
        for group, part in groups_and_parts:
            self._groups[group] = None
            self._parts.setdefault(_key(group), set()).add(_key(part))
            self._parts.setdefault(_key(part), set())
        self._members = cache(self._find_members)

    def knows(self, name: str) -> bool:
        return _key(name) in self._parts

    def holds(self, group: str, part: str) -> bool:
        if _key(group) == _key(part):
            return False
        return is_all_causes(group) or _key(part) in self._members(_key(group))

    def overlap(self, first: str, second: str) -> bool:
        return not self._members(_key(first)).isdisjoint(self._members(_key(second)))

    def group_of(self, names: Iterable[str]) -> str:
        """The first group that holds all of them, or nothing."""
        keys = set(map(_key, names))
        return next((group for group in self._groups if keys <= self._members(_key(group))), "")

    def _find_members(self, key: str) -> frozenset[str]:
        """The name itself, and all that is within it at any depth."""
        parts = self._parts.get(key, ())
        return frozenset([key]).union(*map(self._members, parts))


@cache
def hierarchy_of(field: str) -> Hierarchy:
    return Hierarchy(bundled_rows(TABLES[field]))


def is_all_causes(name: str) -> bool:
    return _key(name) == _key(ALL_CAUSES)


@cache
def _key(name: str) -> str:
    """The tables write `Parkinson's disease` as `parkinsons_disease`."""
    return re.sub(r"[\W_]", "", name.casefold())


# Each cause's rates by severity, row and age band, or each severity's by cause, row and age band.
RatesByName = Mapping[str, NDArray[np.float64]]
ROUNDING = 1e-4
ALL_PARTS = 0.99  # the share of a group that its parts must make up, to count as all there


def without_groups(
    collector: Collector, field: str, rates: RatesByName, was_asked: bool
) -> list[str]:
    """The names, but for groups whose parts are all there. A group with only some is refused."""
    hierarchy = hierarchy_of(field)
    names = list(rates)
    if not was_asked and len(names) > 1 and not any(collector.profiles.labels("severity")):
        # The results tool ticks it unasked, and among diseases it is nearly everybody.
        names = [name for name in names if not is_all_causes(name)]
    parts = {name: _parts_of(name, names, rates, hierarchy) for name in names}
    kept = [name for name in names if not parts[name]]
    for group in names:
        if not parts[group]:
            continue
        finest = [part for part in parts[group] if part in kept]
        whole = rates[group].sum(axis=(1, 2))
        sum_of_parts = sum((rates[part].sum(axis=(1, 2)) for part in finest), np.zeros_like(whole))
        if was_asked or (sum_of_parts < ALL_PARTS * whole).any():
            problem = f"'{group}' is a group that includes {quoted_names(parts[group])}"
            raise _counted_twice(collector, field, problem, [group], finest)
        if not np.isclose(sum_of_parts.sum(), whole.sum(), rtol=ROUNDING, atol=0) and whole.any():
            collector.summary.warn(
                f"the parts of '{group}' were taken in its place, and their rates add up to "
                f"{sum_of_parts.sum() / whole.sum():.2%} of its own. "
                f"To take the group, give {as_options(field, [group])}."
            )
    for first, second in combinations(kept, 2):
        if hierarchy.overlap(first, second):
            problem = f"'{first}' and '{second}' have a part in common"
            raise _counted_twice(collector, field, problem, [first], [second])

    reason = f"Totals and groups, which could count people twice (see --{field})"
    collector.summary.leave_out(reason, [name for name in rates if name not in kept])
    unknown = [name for name in kept if not hierarchy.knows(name)]
    if unknown and len(kept) > 1:
        collector.summary.warn(
            f"burden does not know where GBD puts {quoted_names(unknown)}, and has kept every "
            f"name. If one is a part of another, people count twice: choose with --{field}."
        )
    return kept


def _parts_of(
    group: str, names: Sequence[str], rates: RatesByName, hierarchy: Hierarchy
) -> list[str]:
    """Where the hierarchy lacks a name, a group is one that equals a sum of others in every row."""
    if parts := [name for name in names if hierarchy.holds(group, name)]:
        return parts
    candidates = []
    for name in names:
        if name == group or (hierarchy.knows(group) and hierarchy.knows(name)):
            continue
        if rates[name].any() and (rates[name] <= rates[group] * (1 + ROUNDING)).all():
            candidates.append(name)
    total = sum(rates[name] for name in candidates)
    if len(candidates) > 1 and np.allclose(total, rates[group], rtol=ROUNDING, atol=0):
        return candidates
    return []


def _counted_twice(
    collector: Collector, field: str, problem: str, one: Sequence[str], other: Sequence[str]
) -> InputError:
    choices = f"{as_options(field, one)} or {as_options(field, other)}"
    remedy = f"Give either {choices}, with any others that you need."
    return refuse(collector.request.label, f"{problem}, so people would count twice. {remedy}")
