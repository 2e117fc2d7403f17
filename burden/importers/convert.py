"""From downloads to one table: recognise each sheet by its headings, read it, then assemble."""

from pathlib import Path

from burden.dimensions import DIMENSIONS
from burden.importers.collector import Collector
from burden.importers.condition_table import tidy_table
from burden.importers.demography import demography_table
from burden.importers.download_sheet import DownloadSheet, plain_code
from burden.importers.gbd import missing_parts
from burden.importers.gbd_table import gbd_table
from burden.importers.indicators import indicator_table
from burden.importers.locations import Locations
from burden.importers.prices import price_table
from burden.importers.recognition import TIDY, Publisher, candidates, likeliest_table, recognised
from burden.importers.request import ImportRequest
from burden.importers.series import COUNTS, INDICATORS, OF_A_CONDITION, SUBJECTS, import_command
from burden.importers.summary import Imported, ImportSummary
from burden.importers.tidy import read as tidy
from burden.importers.tidy.advice import SHEET, unknown_layout
from burden.importers.tidy.ages import settle_ages
from burden.importers.tidy.description import ANY_TABLE, describe_columns, label_by_name, layout_of
from burden.problems import InputError, refuse, some_of
from burden.tables.files import InputFile
from burden.tables.rows import Progress, sheets
from burden.tables.sheet import RawSheet

Table = tuple[Publisher, DownloadSheet]


def convert(request: ImportRequest, progress: Progress | None = None) -> Imported:
    """`progress` is told each further count of the files' bytes that has been read."""
    summary = ImportSummary()
    collector = Collector(request, summary, Locations(request, summary))
    tables = [table for path in request.files for table in _tables_in(path, collector, progress)]
    label_by_name([sheet for publisher, sheet in tables if publisher is TIDY])
    names = [*(path.name for path in request.files), *(sheet.name for _, sheet in tables)]
    collector.missing_parts = missing_parts(names)
    if not collector.missing_parts:
        return _converted(tables, collector)
    message = (
        f"this GBD export is missing {some_of(collector.missing_parts)}, so causes, countries or "
        "years may be left out. Download every part, and give them all."
    )
    summary.warn(message)
    try:
        return _converted(tables, collector)
    except InputError as error:
        cause = f"{message} As it is, {error.problems[0].message}"
        raise refuse(error.problems[0].where, cause) from None


def _converted(tables: list[Table], collector: Collector) -> Imported:
    request = collector.request
    for publisher, sheet in tables:
        _read_sheet(publisher, sheet, collector)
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


def _tables_in(path: Path, collector: Collector, progress: Progress | None) -> list[Table]:
    """Sheets of notes are passed over, as are sheets of other figures beside the right ones."""
    file = InputFile(path)
    request = collector.request
    raw_sheets = _chosen_sheets(sheets(file, progress), collector)
    tables = _named_tables(raw_sheets, path.name, request)
    if tables:
        collector.see("options", "--column")
    elif not request.columns or len(request.files) > 1:
        tables = list(filter(None, (recognised(sheet, path.name) for sheet in raw_sheets)))
    if not tables and request.kind in COUNTS and not request.columns:
        tables = _plain_tables(raw_sheets, path.name)
    if not tables:
        raise _unknown_layout(file.label, raw_sheets, path.name, request)

    serving = [table for table in tables if table[0].describe(table[1])[0] == request.kind]
    searched = [table for table in tables if request.kind in table[0].searched_for]
    if serving and not request.columns:
        searched = [table for table in searched if _may_serve(*table, request.kind)]
    if not serving and not searched:
        publisher, sheet = tables[0]
        raise _wrong_file(file.label, request.kind, *publisher.describe(sheet))
    wanted = [table for table in tables if table in (*serving, *searched)]
    others = [sheet.label for publisher, sheet in tables if (publisher, sheet) not in wanted]
    collector.summary.leave_out("Sheets of other figures", others)
    return wanted


def _chosen_sheets(raw_sheets: list[RawSheet], collector: Collector) -> list[RawSheet]:
    """Those that `--where sheet=NAME` names, or else all."""
    names = [value.casefold() for heading, value in collector.request.where if heading == SHEET]
    chosen = [sheet for sheet in raw_sheets if sheet.name.strip().casefold() in names]
    if not chosen:
        return raw_sheets
    collector.see("options", SHEET)
    others = [sheet.name for sheet in raw_sheets if sheet not in chosen]
    collector.summary.leave_out("Other sheets", others)
    return chosen


def _plain_tables(raw_sheets: list[RawSheet], file_name: str) -> list[Table]:
    """Figures under `value` could be anything, but --measure says what they are."""
    likeliest = filter(None, (likeliest_table([sheet], file_name) for sheet in raw_sheets))
    return [(TIDY, sheet) for sheet in likeliest if sheet.has("value") and sheet.has("age")]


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
        if heading == SHEET and SHEET in collector.seen.get("options", ()):
            continue
        column = _column_meant(sheet, heading, "--where", request)
        sheet.filters.setdefault(column, []).append(value)
    coded = {code: _column_meant(sheet, code.column, "--code", request) for code in request.codes}
    for code, column in coded.items():
        sheet.meanings.setdefault(column, {})[plain_code(code.code)] = code.meaning
    sheet.check_filters()
    sheet.is_publishers = publisher is not TIDY or layout_of(sheet) is not ANY_TABLE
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
    alike = filter(None, (likeliest_table([other], file_name) for other in raw_sheets))
    others = [other for other in alike if other.raw != sheet.raw and other.header == sheet.header]
    label_by_name([sheet, *others])
    return unknown_layout(sheet, request)
