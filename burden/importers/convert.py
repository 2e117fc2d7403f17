"""From downloads to one table: recognise each sheet by its headings, read it, then assemble."""

from pathlib import Path

from burden.dimensions import DIMENSIONS
from burden.importers.collector import Collector
from burden.importers.condition_table import tidy_table
from burden.importers.demography import demography_table
from burden.importers.download_sheet import DownloadSheet, plain_code
from burden.importers.gbd_table import gbd_table
from burden.importers.indicators import indicator_table
from burden.importers.locations import Locations
from burden.importers.prices import price_table
from burden.importers.recognition import TIDY, Publisher, candidates, likeliest_table, recognised
from burden.importers.request import ImportRequest
from burden.importers.series import INDICATORS, OF_A_CONDITION, SUBJECTS, import_command
from burden.importers.summary import Imported, ImportSummary
from burden.importers.tidy import read as tidy
from burden.importers.tidy.advice import unknown_layout
from burden.importers.tidy.ages import settle_ages
from burden.importers.tidy.description import describe_columns
from burden.problems import InputError, refuse
from burden.tables.files import InputFile
from burden.tables.rows import Progress, sheets
from burden.tables.sheet import RawSheet

Table = tuple[Publisher, DownloadSheet]


def convert(request: ImportRequest, progress: Progress | None = None) -> Imported:
    """`progress` is told each further count of the files' bytes that has been read."""
    summary = ImportSummary()
    collector = Collector(request, summary, Locations(request, summary))
    for path in request.files:
        _read_file(path, collector, progress)
    _account_for_options(collector)
    if request.kind in INDICATORS:
        return indicator_table(collector)
    if request.kind == "price-indices":
        return price_table(collector)
    settle_ages(collector)
    if request.kind not in OF_A_CONDITION:
        return demography_table(collector)
    if "tidy tables" not in collector.seen:
        return gbd_table(collector)
    if "measures" in collector.seen:
        raise refuse(request.label, "only some of these are GBD exports. Import them separately.")
    return tidy_table(collector)


def _read_file(path: Path, collector: Collector, progress: Progress | None) -> None:
    """Sheets of notes are passed over, as are sheets of other figures beside the right ones."""
    file = InputFile(path)
    request = collector.request
    raw_sheets = sheets(file, progress)
    tables = _named_tables(raw_sheets, path.name, request)
    if tables:
        collector.see("options", "--column")
    elif not request.columns or len(request.files) > 1:
        tables = list(filter(None, (recognised(sheet, path.name) for sheet in raw_sheets)))
    if not tables:
        raise _unknown_layout(file.label, raw_sheets, path.name, request)

    serving = [table for table in tables if table[0].describe(table[1])[0] == request.kind]
    searched = [table for table in tables if request.kind in table[0].searched_for]
    if serving and not request.columns:
        searched = [table for table in searched if _may_serve(*table, request.kind)]
    for publisher, sheet in tables:
        if (publisher, sheet) in (*serving, *searched):
            _read_sheet(publisher, sheet, collector)
        else:
            collector.summary.leave_out("Sheets of other figures", [sheet.label])
    if not serving and not searched:
        publisher, sheet = tables[0]
        raise _wrong_file(file.label, request.kind, *publisher.describe(sheet))


def _may_serve(publisher: Publisher, sheet: DownloadSheet, kind: str) -> bool:
    """The tidy reader refuses a sheet of other figures, where the others pass over its rows."""
    return publisher is not TIDY or any(kind in tidy.kinds(part) for part in sheet.parts())


def _named_tables(
    raw_sheets: list[RawSheet], file_name: str, request: ImportRequest
) -> list[Table]:
    """The sheets that have every heading that --column names."""
    tables: list[Table] = []
    for raw_sheet in raw_sheets if request.columns else ():
        for sheet in candidates(raw_sheet, file_name):
            if sheet.has_headings(request.named_headings):
                tables.append((TIDY, sheet))
                break
    return tables


def _read_sheet(publisher: Publisher, sheet: DownloadSheet, collector: Collector) -> None:
    """--where and --code apply to every layout."""
    request = collector.request
    for heading, value in request.where:
        column = _column_meant(sheet, heading, "--where", request)
        sheet.filters.setdefault(column, []).append(value)
    coded = {code: _column_meant(sheet, code.column, "--code", request) for code in request.codes}
    for code, column in coded.items():
        sheet.meanings.setdefault(column, {})[plain_code(code.code)] = code.meaning
    sheet.check_filters()
    if publisher is TIDY:
        collector.see("tidy tables", sheet.label)
    publisher.read(sheet, collector)
    for code, column in coded.items():
        if (column, plain_code(code.code)) in sheet.decoded:
            collector.see("options", str(code))


def _column_meant(sheet: DownloadSheet, heading: str, option: str, request: ImportRequest) -> int:
    """By its heading, or by its NAME."""
    if heading in DIMENSIONS:
        named = request.columns if sheet.has_headings(request.named_headings) else ()
        columns = describe_columns(sheet, named).columns
        if heading in columns and (heading in dict(named) or heading not in sheet.header):
            return columns[heading]
    return sheet.column_headed(heading, option)


def _account_for_options(collector: Collector) -> None:
    request = collector.request
    summary = collector.summary
    used = collector.seen.pop("options", {})
    if request.columns and "--column" not in used:
        message = "no file has all the headings that --column gives. Correct them, or leave it out."
        raise refuse(request.label, message)
    if request.unit and "--unit" not in used:
        raise refuse("--unit", "this publisher's unit is known. Leave it out.")
    if request.where:
        summary.taken["Rows"] = ", ".join(map("=".join, request.where))
    meanings = []
    for code in request.codes:
        if str(code) in used:
            meanings.append(f"{code.column} {code.code} as {code.meaning}")
        else:
            summary.warn(f"--code was not used for '{code.code}': no {code.column} is written so.")
    if meanings:
        summary.taken["Codes"] = ", ".join(meanings)


def _wrong_file(where: str, kind: str, serves: str, what: str) -> InputError:
    subject = SUBJECTS[kind]
    message = f"this is {what}, not {subject.what}. Download {subject.download}."
    if serves:
        return refuse(where, f"{message} For this file, try '{import_command(serves)}'.")
    return refuse(where, f"{message} If it does hold that, name its columns with --column.")


def _unknown_layout(
    where: str, raw_sheets: list[RawSheet], file_name: str, request: ImportRequest
) -> InputError:
    sheet = likeliest_table(raw_sheets, file_name)
    if sheet is None:
        return refuse(where, "the file is empty. Download it again.")
    return unknown_layout(sheet, request)
