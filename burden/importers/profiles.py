"""Figures by age, held and written compactly enough for the largest downloads."""

import io
import itertools
import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cache
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from burden.dimensions import AgeBand
from burden.problems import InputError, refuse, some_of
from burden.tables.countries import country_name
from burden.tables.grid import Indices
from burden.tables.table import Coded, Mask, T
from burden.tables.write import FLOAT_FORMAT, csv_bytes, csv_cell

SAME_WITHIN = 1e-9
BOUNDS = {"low": ("lower", "low"), "high": ("upper", "high")}  # with their headings in a download


class ProfileKey(NamedTuple):
    place: str
    year: int
    sex: str
    cause: str = ""
    severity: str = ""
    bound: str = ""  # an end of the 95% interval, or else the estimate itself

    def __str__(self) -> str:
        sex = "both sexes" if self.sex == "all" else self.sex
        labels = (country_name(self.place), str(self.year), sex, self.cause, self.severity)
        return ", ".join(label for label in labels if label)


class Profiles:
    """A matrix with a row for each key and a slot for each age band. No figure is NaN."""

    def __init__(self) -> None:
        self.slots: dict[AgeBand, int] = {}
        self.rows: dict[ProfileKey, int] = {}
        # Its last row and slot stay empty, for the keys and bands that it does not have.
        self._figures = np.full((1, 1), math.nan)

    def add(self, key: ProfileKey, band: AgeBand, value: float) -> bool:
        """False if a different figure is there already.

        The same one may come twice, as the UN's last estimate does.
        """
        slot = self.slots.setdefault(band, len(self.slots))
        row = self.rows.setdefault(key, len(self.rows))
        self._make_room()
        earlier = self._figures.item(row, slot)
        if math.isnan(earlier):
            self._figures[row, slot] = value
            return True
        return math.isclose(earlier, value, rel_tol=SAME_WITHIN)

    def add_all(
        self,
        keys: Coded[ProfileKey],
        bands: Coded[AgeBand],
        values: NDArray[np.float64],
    ) -> Mask:
        """What `add` gives for each value in turn. A missing one is passed over."""
        is_given = ~np.isnan(values)
        given = values[is_given]
        rows = _positions(keys.take(is_given), self.rows)
        slots = _positions(bands.take(is_given), self.slots)
        self._make_room()
        cells = self._figures.reshape(-1)
        positions = rows * self._figures.shape[1] + slots
        distinct, firsts = np.unique(positions, return_index=True)
        is_new = np.isnan(cells[distinct])
        cells[distinct[is_new]] = given[firsts[is_new]]

        kept = cells[positions]
        agrees = np.ones(len(values), bool)
        agrees[is_given] = abs(kept - given) <= SAME_WITHIN * np.maximum(abs(kept), abs(given))
        return agrees

    def _make_room(self) -> None:
        height, width = self._figures.shape
        if len(self.rows) < height and len(self.slots) < width:
            return
        shape = (_grown(height, len(self.rows)), _grown(width, len(self.slots)))
        figures = np.full(shape, math.nan)
        figures[:height, :width] = self._figures
        self._figures = figures

    def keep(self, field: str, labels: Collection[str]) -> None:
        """Drop the keys that have any other label in this field."""
        kept = [key for key in self.rows if getattr(key, field) in labels]
        self._figures = self._figures[[*map(self.rows.__getitem__, kept), -1]]
        self.rows = {key: row for row, key in enumerate(kept)}

    def copy_from(self, other: "Profiles", key: ProfileKey) -> None:
        for band, value in other.of(key).items():
            self.add(key, band, value)

    def of(self, key: ProfileKey) -> dict[AgeBand, float]:
        figures = self._figures[self.rows.get(key, -1)].tolist()
        pairs = zip(self.slots, figures, strict=False)
        return {band: value for band, value in pairs if not math.isnan(value)}

    def matrix(self, keys: Iterable[ProfileKey], bands: Iterable[AgeBand]) -> NDArray[np.float64]:
        rows = np.array([self.rows.get(key, -1) for key in keys], np.intp)
        slots = np.array([self.slots.get(band, -1) for band in bands], np.intp)
        return self._figures[np.ix_(rows, slots)]

    def bands_of(self, keys: Iterable[ProfileKey]) -> set[AgeBand]:
        """Those in which any of the keys has a figure."""
        counts = np.isfinite(self.matrix(keys, self.slots)).sum(axis=0)
        return set(itertools.compress(self.slots, counts))

    def labels(self, field: str) -> list[str]:
        return sorted(set(map(attrgetter(field), self.rows)))

    @property
    def years(self) -> list[int]:
        return sorted({key.year for key in self.rows})

    def grid(self, places: Sequence[str], sexes: Sequence[str]) -> Iterator[ProfileKey]:
        return itertools.starmap(ProfileKey, itertools.product(places, self.years, sexes))

    def complete(
        self, keys: Sequence[ProfileKey], bands: Sequence[AgeBand], where: str
    ) -> Iterator[list[float]]:
        """Each key's figure in each band. A missing one is refused."""
        figures = self.matrix(keys, bands)
        gap_counts = np.isnan(figures).sum(axis=1)
        for key, profile, gaps in zip(keys, figures, gap_counts, strict=True):
            if gaps:
                found = self.of(key)
                absent = [band for band in bands if band not in found]
                raise missing_figures(key, absent if found else (), where)
            yield profile.tolist()


def _positions(column: Coded[T], register: dict[T, int]) -> Indices:
    """Each row's number in a register, which gains the labels that are new as they appear."""
    codes, firsts = combinations([column.codes], len(column.codes))
    labels = column.take(firsts).cells()
    positions = [register.setdefault(label, len(register)) for label in labels]
    return np.array(positions, np.intp)[codes]


def combinations(columns: Sequence[Indices], length: int) -> tuple[Indices, Indices]:
    """Each row's combination of codes, numbered as they appear, and the first row of each."""
    combined = np.zeros(length, np.intp)
    count = 1
    for codes in columns:
        size = int(codes.max(initial=0)) + 1
        combined = combined * size + codes
        count *= size
        if count > length:
            distinct, combined = np.unique(combined, return_inverse=True)
            count = len(distinct)
    first_rows = np.full(count, length)
    np.minimum.at(first_rows, combined, np.arange(length))
    firsts = np.sort(first_rows[first_rows < length])
    numbers = np.zeros(count, np.intp)
    numbers[combined[firsts]] = np.arange(len(firsts))
    return numbers[combined], firsts


def _grown(size: int, used: int) -> int:
    return size if used < size else used + used // 2 + 1


def missing_figures(key: ProfileKey, bands: Sequence[AgeBand], where: str) -> InputError:
    absent = str(key)
    if bands:
        labels = [band.label for band in bands]
        absent += f" at ages {some_of(labels, 4)}"
    message = (
        f"it has no figures for {absent}. "
        "If the file was cut short, download it again. Or choose others with --place and --year."
    )
    return refuse(where, message)


def check_joined_up(bands: Sequence[AgeBand], first_age: int, where: str) -> None:
    """Sorted bands must run from the first age to an open band, with no gap or overlap."""
    remedy = "Download it again with every age group."
    for earlier, later in itertools.pairwise([AgeBand(0, first_age), *bands]):
        if later.start < earlier.end:
            overlap = f"ages {later.label} overlap {earlier.label}"
            raise refuse(where, f"{overlap}. Give only files that have the same age groups.")
        if later.start > earlier.end:
            gap = AgeBand(int(earlier.end), later.start).label
            raise refuse(where, f"ages {gap} are missing. {remedy}")
    if not bands[-1].is_open:
        raise refuse(where, f"ages from {bands[-1].end:g} are missing. {remedy}")


def describe_bands(bands: Sequence[AgeBand]) -> str:
    labels = [band.label for band in bands]
    if len(labels) > 6:
        labels = [*labels[:3], "...", *labels[-2:]]
    return f"{len(bands)} bands: {', '.join(labels)}"


class Profile(NamedTuple):
    """The rows of a table that differ only in their age."""

    before: Sequence[object]  # the cells to the left of the age
    after: Sequence[object]
    figures: Sequence[float | None]  # for each band
    more: Sequence[Sequence[float | None]] = ()  # further columns of them


def table_by_age(
    header: Sequence[str], bands: Sequence[AgeBand], profiles: Iterable[Profile]
) -> bytes:
    """As `csv_bytes` would write it, in far less time and memory: there may be millions of rows.

    If the header has no `age`, there is one band, and it is not written.
    """
    ages = [f"{band.label}," for band in bands] if "age" in header else [""]

    @cache
    def leading(cells: tuple[object, ...]) -> str:
        return "".join(f"{csv_cell(cell)}," for cell in cells).replace("%", "%%")

    @cache
    def line_ends(after: tuple[object, ...], placeholder: str) -> list[str]:
        return ["", *(f"{age}{leading(after)}{placeholder}\n" for age in ages)]

    content = io.BytesIO()
    content.write(csv_bytes(header, ()))
    for profile in profiles:
        placeholder, cells = _cells(profile)
        template = leading(tuple(profile.before)).join(line_ends(tuple(profile.after), placeholder))
        content.write((template % cells).encode())
    return content.getvalue()


def _cells(profile: Profile) -> tuple[str, tuple[object, ...]]:
    """A placeholder for the figures of a line, and what fills it in each line.

    Formatting all of a profile in one call takes half the time.
    """
    has_only_ordinary_floats = not profile.more and all(profile.figures)  # no None, and no -0.0
    if has_only_ordinary_floats:
        return FLOAT_FORMAT, tuple(profile.figures)
    columns = [map(csv_cell, column) for column in (profile.figures, *profile.more)]
    return "%s", tuple(map(",".join, zip(*columns, strict=True)))
