"""People, or groups of like people, with the lists that they are on.

Nothing here can identify anyone.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from burden.capture.histories import MAX_LISTS, MIN_LISTS, Flags, Floats, Histories, Indices
from burden.capture.request import index_of
from burden.dimensions import SEXES, AgeBand
from burden.problems import refuse

# In place of the index of a sex or an age band.
UNKNOWN = -1
OUTSIDE = -2


class RecordRemark(NamedTuple):
    """What became of a record, for the user to look up in their own file."""

    file: str
    row: int
    outcome: str
    reason: str


class RecordTally(NamedTuple):
    """How one file's records became people."""

    name: str
    records: int
    unkeyed: int
    repeated: int
    dead: int
    outside_ages: int
    kept: int


@dataclass(frozen=True, eq=False)
class Records:
    """`age` indexes `bands`, and `sex` indexes female and male.

    Each is None unless the strata are by it.
    """

    lists: tuple[str, ...]
    marks: Flags
    counts: Floats
    bands: tuple[AgeBand, ...] = ()  # the ages that the lists cover, where that is known
    age: Indices | None = None
    sex: Indices | None = None
    tallies: Sequence[RecordTally] = ()
    remarks: Sequence[RecordRemark] = ()

    def histories(self, chosen: Flags | bool = True) -> Histories:
        combinations = self.marks @ (1 << np.arange(len(self.lists)))
        counts = np.bincount(combinations, self.counts * chosen, minlength=2 ** len(self.lists))
        return Histories(self.lists, counts.astype(float))


def merged(records: Records, merges: Mapping[str, Sequence[str]]) -> Records:
    """A merged list takes the place of its first member."""
    names = list(records.lists)
    taken: set[int] = set()
    for name, members in merges.items():
        for member in members:
            index = index_of(member, records.lists, "--merge")
            if index in taken:
                raise refuse("--merge", f"'{records.lists[index]}' is merged twice. Name it once.")
            taken.add(index)
            names[index] = name
    unmerged = {name.casefold() for index, name in enumerate(records.lists) if index not in taken}
    for name in merges:
        if name.casefold() in unmerged:
            raise refuse(
                "--merge",
                f"'{name}' is the name of another list. Choose a new name for the merged one.",
            )
    lists = tuple(dict.fromkeys(names))
    columns = [records.marks[:, np.array(names) == name].any(axis=1) for name in lists]
    return replace(records, lists=lists, marks=np.column_stack(columns))


def check_lists(records: Records, where: str) -> None:
    count = len(records.lists)
    if count < MIN_LISTS:
        raise refuse(
            where,
            "only one list is left, and an estimate needs two or more. Add a list, or merge fewer.",
        )
    if count > MAX_LISTS:
        raise refuse(
            where,
            f"there are {count} lists, and the most is {MAX_LISTS}. "
            "Join some with --merge NAME=A+B.",
        )
    for name, size in zip(records.lists, records.counts @ records.marks, strict=True):
        if not size:
            message = f"nobody is left on the list '{name}'. Leave it out, or check its records."
            raise refuse(where, message)


def sex_indices(sexes: Sequence[str]) -> Indices:
    indices = [SEXES.index(sex) if sex in SEXES else UNKNOWN for sex in sexes]
    return np.array(indices, dtype=np.intp)


def band_indices(
    ages: Sequence[AgeBand | None], bands: Sequence[AgeBand], where: Callable[[int], str]
) -> Indices:
    """The band that holds each age, which may be a band itself."""
    indices: dict[AgeBand | None, int] = {None: UNKNOWN}
    for age in dict.fromkeys(ages):
        if age is None:
            continue
        overlapping = (index for index, band in enumerate(bands) if band.overlaps(age))
        index = next(overlapping, OUTSIDE)
        if index != OUTSIDE and not bands[index].holds(age):
            raise refuse(
                where(ages.index(age)),
                f"ages {age.label} lie partly in the band {bands[index].label} and partly outside "
                "it. Give --ages bands that hold the table's own.",
            )
        indices[age] = index
    return np.array([indices[age] for age in ages], dtype=np.intp)
