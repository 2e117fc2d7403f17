"""Importing one KIND from the downloads that offer it, and choosing among them."""

import csv
import io
import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from burden.bundle import bundled
from burden.importers.convert import convert
from burden.importers.request import ImportRequest
from burden.importers.series import MARKET_GDP
from burden.importers.summary import ImportSummary
from burden.problems import InputError, Problem, some_of
from burden.starter.downloads import Download

Record = dict[str, str]
GBD_PART = re.compile(r"(IHME-GBD_\d+_DATA-\w+)-\d+")
IMPORT_OPTION = re.compile(r"--(severity|place|column|where|code|unit|variant|market-rates)\b")
BY_IMPORT = "That takes 'burden import {}': give the table that it writes to --from."
UN = "UN World Population Prospects 2024"
SHIPPED_SOURCES = {
    "population": f"{UN}, interpolated between every tenth year",
    "mortality": f"{UN}, interpolated; 2020 includes COVID-19",
}


@dataclass(frozen=True, eq=False)
class ImportedTable:
    records: list[Record]
    summary: ImportSummary
    downloads: Sequence[Download] = ()  # none, for a table that ships with burden
    changes: tuple[str, ...] = ()  # what was done to it, so that it fits the study

    @property
    def label(self) -> str:
        return some_of((download.label for download in self.downloads), 3)

    @property
    def source(self) -> str:
        """With the files' names, which are all that tells one download from another."""
        source = self.summary.source
        names = [one.path.name for one in self.downloads if one.path.name not in source]
        return f"{source} ({some_of(names, 3)})" if names else source

    @property
    def years(self) -> list[int]:
        return sorted(map(int, self.labels("year")))

    @property
    def figure(self) -> str:
        """The column of a prevalence table that has its counts, or else its rates."""
        return "people" if "people" in self.records[0] else "prevalence"

    def labels(self, column: str) -> list[str]:
        """A column's distinct cells, or none if there is no such column."""
        return list(dict.fromkeys(record[column] for record in self.records if column in record))

    def set_aside(self, reason: str) -> None:
        for download in self.downloads:
            download.set_aside(reason)

    def use(self) -> None:
        for download in self.downloads:
            download.is_used = True

    def as_csv(self) -> bytes:
        text = io.StringIO()
        writer = csv.DictWriter(text, list(self.records[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(self.records)
        return text.getvalue().encode()


def records_of(content: bytes) -> list[Record]:
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def shipped_table(kind: str, places: Collection[str] = ()) -> ImportedTable:
    """The rows of some places, or else of all."""
    records = records_of(bundled(f"inputs/countries/{kind}.csv").read_bytes())
    records = [record for record in records if not places or record["place"] in places]
    return ImportedTable(records, ImportSummary(source=SHIPPED_SOURCES[kind]))


def import_each(request: ImportRequest, downloads: Iterable[Download]) -> list[ImportedTable]:
    """A table from each download. Those that are not enough alone are then tried together.

    One that cannot be used is set aside, with the reason.
    """
    tables = []
    failures: dict[Download, Problem] = {}
    for parts in _with_their_parts(_offering(request, downloads)):
        try:
            tables.append(_imported(request, parts))
        except InputError as error:
            failures |= dict.fromkeys(parts, error.problems[0])
    if len(failures) > 1 and not tables:
        try:
            return [_imported(request, list(failures))]
        except InputError:
            pass  # what each lacks alone is the clearer reason
    _set_aside(failures, request)
    return _with_places_joined(request, _with_sexes_joined(request, tables))


def _with_sexes_joined(request: ImportRequest, tables: list[ImportedTable]) -> list[ImportedTable]:
    """Some publishers give each sex a file of its own."""
    halves = [table for table in tables if table.labels("sex") in (["female"], ["male"])]
    if len({table.labels("sex")[0] for table in halves}) < 2:
        return tables
    try:
        joined = _imported(request, [one for table in halves for one in table.downloads])
    except InputError:
        return tables  # each warns that it is of one sex
    return [joined, *(table for table in tables if table not in halves)]


def _with_places_joined(request: ImportRequest, tables: list[ImportedTable]) -> list[ImportedTable]:
    """One file may have the countries that another lacks."""
    most = max((len(table.labels("place")) for table in tables), default=0)
    if len(tables) < 2 or most == len(request.places):
        return tables
    try:
        joined = _imported(request, [one for table in tables for one in table.downloads])
    except InputError:
        return tables
    return [joined] if len(joined.labels("place")) > most else tables


def import_together(request: ImportRequest, downloads: Iterable[Download]) -> ImportedTable | None:
    """One table from all the downloads that agree with those before them."""
    table = None
    for download in _offering(request, downloads):
        try:
            table = _imported(request, [*table.downloads, download] if table else [download])
        except InputError as error:
            _set_aside({download: error.problems[0]}, request)
    return table


def best_of(
    tables: Sequence[ImportedTable], what: str, merits: Mapping[str, Callable[[ImportedTable], Any]]
) -> ImportedTable | None:
    """`merits` are in order of weight, each under the words for a table that has more of it."""
    if not tables:
        return None
    merits = {"was named in --from": _is_named, **merits}
    best = max(tables, key=lambda table: [merit(table) for merit in merits.values()])
    best.use()
    for table in tables:
        if table is best:
            continue
        if table.records == best.records:
            table.set_aside(f"its {what} is the same as in {best.label}.")
            continue
        better = (words for words, merit in merits.items() if merit(best) != merit(table))
        reason = next(better, "was saved no earlier")
        table.set_aside(f"its {what} differs from that in {best.label}, which {reason}.")
    return best


def _is_named(table: ImportedTable) -> bool:
    return any(download.is_named for download in table.downloads)


def _offering(request: ImportRequest, downloads: Iterable[Download]) -> list[Download]:
    kind = MARKET_GDP if request.market_rates else request.kind
    return [download for download in downloads if kind in download.kinds]


def _with_their_parts(downloads: Iterable[Download]) -> list[list[Download]]:
    """GBD splits a large export into numbered files."""
    exports: dict[object, list[Download]] = {}
    for download in downloads:
        part = GBD_PART.match(download.path.name)
        exports.setdefault(part[1] if part else download, []).append(download)
    return list(exports.values())


def _imported(request: ImportRequest, downloads: Sequence[Download]) -> ImportedTable:
    imported = convert(replace(request, files=tuple(download.path for download in downloads)))
    return ImportedTable(records_of(imported.content), imported.summary, downloads)


def _set_aside(failures: Mapping[Download, Problem], request: ImportRequest) -> None:
    for download, problem in failures.items():
        reason = re.sub(r"Give --(place|year) from its (\w+):", r"Its \2 are", problem.message)
        reason = reason.removesuffix(" Choose another --year, or leave the country out.")
        if IMPORT_OPTION.search(reason):
            reason = f"{reason.removesuffix('.')}. {BY_IMPORT.format(request.kind)}"
        if problem.where.startswith(f"{download.label}, "):
            reason = f"{problem.where.removeprefix(f'{download.label}, ')}: {reason}"
        if len(download.kinds) > 1:
            reason = f"for {request.kind}, {reason}"
        download.set_aside(reason)
