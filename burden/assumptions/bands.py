"""The sexes and age bands of a table, which must cover everyone once."""

import itertools

import numpy as np

from burden.dimensions import SEXES, AgeBand, bands_of
from burden.problems import refuse
from burden.tables.table import Table


def sexes_of(table: Table) -> tuple[str, ...]:
    """Female and male, one of them alone, or both together.

    Rows for both sexes beside others are not used, and show that there should be two.
    """
    labels = table.labels["sex"].labels
    return (str(labels[0]),) if len(labels) == 1 else SEXES


def sexes_to_read(table: Table, wanted: tuple[str, ...]) -> tuple[str, ...]:
    """The table's sexes that serve a study of the `wanted` ones."""
    present = table.labels["sex"].labels
    if present == ("all",):
        return ("all",)
    needed = SEXES if wanted == ("all",) else wanted
    missing = [sex for sex in needed if sex not in present]
    if missing:
        remedy = "Add them, with 0 if that is the value."
        if wanted == SEXES:
            remedy += f" For a study of one sex, remove the {missing[0]} rows from the population."
        raise refuse(table.label, f"there are no {missing[0]} rows. {remedy}")
    return needed


def age_bands(table: Table, first_age: int = 0) -> tuple[AgeBand, ...]:
    """The table's bands from an age on. They must run to an open band without gap or overlap."""
    bands = bands_of(table.labels["age"].labels)

    def where(band: AgeBand) -> str:
        return table.where_first("age", band.label)

    def suspicion(band: AgeBand) -> tuple[int, int]:
        """A mistyped band is in few rows, and a subtotal overlaps many bands."""
        rows = np.count_nonzero(table.labels["age"].codes == bands.index(band))
        return -int(rows), sum(map(band.overlaps, bands))

    first = bands[0]
    if first.start > first_age:
        message = f"ages {AgeBand(first_age, first.start).label} are missing."
        raise refuse(where(first), f"{message} Add rows for them, with 0 if that is the value.")
    for earlier, later in itertools.pairwise(bands):
        if later.start < earlier.end:
            suspect, other = sorted((later, earlier), key=suspicion, reverse=True)
            message = f"ages {suspect.label} overlap {other.label} ({where(other)})."
            remedy = "Correct it or remove its rows, so that the whole table has one set of bands."
            raise refuse(where(suspect), f"{message} {remedy}")
        if later.start > earlier.end:
            gap = AgeBand(int(earlier.end), later.start).label
            message = f"ages {gap} are missing, between {earlier.label} and {later.label}."
            raise refuse(where(later), f"{message} Add them.")
    last = bands[-1]
    if not last.is_open:
        remedy = f"Add them, or write {last.start}+ if it holds them."
        raise refuse(where(last), f"ages from {last.end:g} are missing. {remedy}")
    return tuple(band for band in bands if band.end > first_age)
