"""Importing one KIND from the downloads that offer it, and choosing among the tables."""

import csv
import io
import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from burden.bundle import bundled
from burden.dimensions import ALL_AGES, AgeBand, bands_of
from burden.importers.convert import convert
from burden.importers.request import ImportRequest
from burden.importers.series import MARKET_GDP, OF_A_CONDITION, import_command
from burden.importers.summary import ImportSummary
from burden.problems import InputError, Problem, some_of
from burden.starter.downloads import Download
from burden.tables.intervals import INTERVAL

Record = dict[str, str]
Cell = tuple[tuple[str, str], ...]  # a row's labels, each with its column
GBD_PART = re.compile(r"(IHME-GBD_\d+_DATA-\w+)-\d+")
IMPORT_OPTION = re.compile(r"--(severity|place|column|where|code|unit|variant|market-rates)\b")
BY_IMPORT = "That takes '{}': give the table that it writes to --from."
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
    key: str = ""  # the assumption that names it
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
        """The column that has its figures."""
        return [column for column in self.records[0] if column not in INTERVAL][-1]

    @property
    def is_in_numbers(self) -> bool:
        """Whether it has numbers of people or of events, where it might have rates."""
        return self.figure in ("people", "population") or self.key.endswith(".number")

    @property
    def records_with_figures(self) -> list[Record]:
        """Without the zeros that an import gives to a sex or an age with no rows."""
        figure = self.figure
        return [record for record in self.records if float(record[figure] or 0)]

    @property
    def bands(self) -> list[AgeBand]:
        return sorted(bands_of(self.labels("age"))) or [ALL_AGES]

    @property
    def first_age(self) -> int:
        """The youngest with a figure above 0."""
        ages = {record["age"] for record in self.records_with_figures if "age" in record}
        return min((band.start for band in bands_of(ages)), default=0)

    @property
    def is_named(self) -> bool:
        return any(download.is_named for download in self.downloads)

    def labels(self, column: str) -> list[str]:
        """A column's distinct cells, or none if there is no such column."""
        return list(dict.fromkeys(record[column] for record in self.records if column in record))

    def figures(self) -> dict[Cell, float]:
        figure = self.figure
        columns = [column for column in self.records[0] if column not in (figure, *INTERVAL)]
        return {
            tuple((column, record[column]) for column in columns): float(record[figure])
            for record in self.records
        }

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


def import_together(request: ImportRequest, downloads: Iterable[Download]) -> ImportedTable | None:
    """One table from all the downloads that agree with those before them."""
    table = None
    for download in _offering(request, downloads):
        try:
            table = imported(request, [*table.downloads, download] if table else [download])
        except InputError as error:
            set_aside({download: error.problems[0]}, request)
    return table


def best_of(
    tables: Sequence[ImportedTable], what: str, merits: Mapping[str, Callable[[ImportedTable], Any]]
) -> ImportedTable | None:
    """`merits` are in order of weight, each under the words for a table that has more of it."""
    if not tables:
        return None
    merits = {"was named in --from": lambda table: table.is_named, **merits}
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


def _offering(request: ImportRequest, downloads: Iterable[Download]) -> list[Download]:
    kind = MARKET_GDP if request.market_rates else request.kind
    return [download for download in downloads if kind in download.kinds]


def exports_for(request: ImportRequest, downloads: Iterable[Download]) -> list[list[Download]]:
    """Those that offer this KIND. GBD splits a large export into numbered files."""
    exports: dict[object, list[Download]] = {}
    for download in downloads:
        part = GBD_PART.match(download.path.name)
        if download.kinds:
            exports.setdefault(part[1] if part else download, []).append(download)
    return [parts for parts in exports.values() if _offering(request, parts)]


def imported(request: ImportRequest, downloads: Sequence[Download]) -> ImportedTable:
    imported = convert(replace(request, files=tuple(download.path for download in downloads)))
    return ImportedTable(records_of(imported.content), imported.summary, downloads, imported.key)


def set_aside(failures: Mapping[Download, Problem], request: ImportRequest) -> None:
    for download, problem in failures.items():
        reason = re.sub(r"Give --(place|year) from its (\w+):", r"Its \2 are", problem.message)
        reason = reason.removesuffix(" Choose another --year, or leave the country out.")
        if IMPORT_OPTION.search(reason):
            reason = f"{reason.removesuffix('.')}. {BY_IMPORT.format(import_command(request.kind))}"
        if problem.where.startswith(f"{download.label}, "):
            reason = f"{problem.where.removeprefix(f'{download.label}, ')}: {reason}"
        has_others = download.is_used or not download.kinds <= set(OF_A_CONDITION)
        if len(download.kinds) > 1 and has_others:
            reason = f"for {request.kind}, {reason}"
        download.set_aside(reason)
