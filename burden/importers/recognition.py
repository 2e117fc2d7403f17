"""Finding a sheet's headings, and the reader that knows them."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from burden.importers import economies, gbd, pyramid, who, wpp
from burden.importers.collector import Collector
from burden.importers.download_sheet import SAMPLED_ROWS, DownloadSheet
from burden.importers.series import KINDS, OF_A_CONDITION, SUBJECTS
from burden.importers.tidy import read as tidy
from burden.importers.tidy.advice import has_figures
from burden.problems import InputError
from burden.tables.body import MAX_TITLE_ROWS
from burden.tables.files import InputFile
from burden.tables.rows import sheets
from burden.tables.sheet import NumberedRow, RawSheet, count_filled


class Publisher(NamedTuple):
    recognises: Callable[[DownloadSheet], bool]
    describe: Callable[[DownloadSheet], tuple[str, str]]  # the KIND served, if any, and what it is
    read: Callable[[DownloadSheet, Collector], None]
    searched_for: Collection[str] = ()  # the kinds whose rows may come anywhere among others
    kinds: Callable[[DownloadSheet], set[str]] | None = None  # if a sheet can serve several


TIDY = Publisher(tidy.is_tidy, tidy.describe, tidy.read, SUBJECTS, tidy.kinds)
GBD = Publisher(gbd.is_gbd, gbd.describe, gbd.read, OF_A_CONDITION)
PUBLISHERS = (
    GBD,
    Publisher(wpp.is_wpp, wpp.describe, wpp.read),
    Publisher(who.is_cross_table, who.describe, who.read),
    Publisher(pyramid.is_pyramid, pyramid.describe, pyramid.read),
    Publisher(
        economies.is_series,
        economies.describe,
        economies.read,
        economies.ANNUAL_KINDS,
        economies.kinds,
    ),
)


def kinds_in(path: Path) -> tuple[str, ...]:
    """The KINDs, but for counts, that a file can supply with no --column.

    A file that is not a table, or whose layout is unknown, supplies none.
    """
    try:
        found = supplied_by(path)
    except InputError:
        return ()
    return tuple(kind for kind in KINDS if kind in found)


def supplied_by(path: Path) -> set[str]:
    """Its KINDs, its `COUNTS` and `MARKET_GDP`. A file that cannot be read is refused."""
    found: set[str] = set()
    for raw_sheet in sheets(InputFile(path)):
        if match := recognised(raw_sheet, path.name):
            found |= _kinds_of_sheet(*match)
    return found - {""}


def _kinds_of_sheet(publisher: Publisher, sheet: DownloadSheet) -> set[str]:
    if publisher is GBD:
        return gbd.kinds(sheet)
    found: set[str] = set()
    for part in sheet.parts() if publisher.searched_for else [sheet]:
        found |= publisher.kinds(part) if publisher.kinds else {publisher.describe(part)[0]}
        if found.issuperset(publisher.searched_for):
            break
    return found


def recognised(raw_sheet: RawSheet, file_name: str) -> tuple[Publisher, DownloadSheet] | None:
    for sheet in candidates(raw_sheet, file_name):
        for publisher in (*PUBLISHERS, TIDY):
            if publisher.recognises(sheet):
                return publisher, sheet
    return None


def candidates(raw_sheet: RawSheet, file_name: str) -> Iterator[DownloadSheet]:
    """The sheet, with each of its first rows in turn taken for its headings."""
    first_rows = list(islice(raw_sheet.rows(), SAMPLED_ROWS))
    if raw_sheet.delimiter and _is_aligned_by_spaces(first_rows):
        raw_sheet = _split_at_spaces(raw_sheet, first_rows)
        first_rows = list(islice(raw_sheet.rows(), SAMPLED_ROWS))
    for header_index in range(min(len(first_rows), MAX_TITLE_ROWS)):
        yield DownloadSheet(raw_sheet, file_name, first_rows, header_index)


def likeliest_table(raw_sheets: list[RawSheet], file_name: str) -> DownloadSheet | None:
    """The longest sheet, under the first row that is as wide as its data."""
    tables = []
    for raw_sheet in raw_sheets:
        tried = list(candidates(raw_sheet, file_name))
        if not tried:
            continue
        widths = Counter(count_filled(sheet.header) for sheet in tried)
        usual_width = widths.most_common(1)[0][0]
        first = next(i for i, one in enumerate(tried) if count_filled(one.header) >= usual_width)
        lacks_one_heading = first and count_filled(tried[first - 1].header) == usual_width - 1 > 1
        if lacks_one_heading and has_figures(tried[first].header):
            first -= 1
        tables.append(tried[first])
    return max(tables, key=lambda sheet: len(sheet.sample) * len(sheet.header), default=None)


def _is_aligned_by_spaces(rows: list[NumberedRow]) -> bool:
    widths = Counter(len(cells[0].split()) for _, cells in rows if count_filled(cells) == 1)
    return any(width >= 3 and count > max(2, len(rows) / 2) for width, count in widths.items())


def _split_at_spaces(raw_sheet: RawSheet, first_rows: list[NumberedRow]) -> RawSheet:
    """Titles stay whole: they come before the first row that has the data's number of words."""
    widths = [len(cells[0].split()) * (count_filled(cells) == 1) for _, cells in first_rows]
    usual_width = Counter(widths).most_common(1)[0][0]
    header_number, _ = first_rows[widths.index(usual_width)]

    def rows() -> Iterator[NumberedRow]:
        for number, cells in raw_sheet.rows():
            yield number, cells if number < header_number else " ".join(cells).split()

    return replace(raw_sheet, rows=rows, rows_and_grids=None)
