"""burden import"""

import contextlib
import json
import os
import re
from pathlib import Path
from typing import Annotated

import typer

from burden.cli.options import BASE
from burden.cli.terminal import progress, say, warn
from burden.dimensions import DIMENSIONS, POPULATION_DIMENSIONS
from burden.importers.convert import convert
from burden.importers.gbd import kind_of
from burden.importers.locations import AGGREGATES
from burden.importers.request import (
    ImportRequest,
    parse_codes,
    parse_columns,
    parse_places,
    parse_unit,
    parse_where,
    parse_years,
)
from burden.importers.series import COUNTS, KINDS, OF_A_CONDITION, SUBJECTS, import_command
from burden.importers.summary import Imported
from burden.problems import Problem, refuse, some_of, suggestion
from burden.storage.folder import create
from burden.tables.files import shown

MANY_ROWS = 200_000
MAX_NAMES = 24
MAX_ROUTINE_NAMES = 4
ROUTINE = (AGGREGATES, "Other series", "Unknown ages")


def show_import(imported: Imported, download: str, out: Path) -> None:
    summary = imported.summary
    say(f"Took from {download}:")
    for what, text in {"Source": summary.source, **summary.taken}.items():
        say(f"  {what}: {text}")
    if summary.left_out:
        say("Left out:")
    for reason, names in summary.left_out.items():
        most = MAX_ROUTINE_NAMES if reason in ROUTINE else MAX_NAMES
        world_first = sorted(names, key=lambda name: name.casefold() not in ("world", "global"))
        listed = world_first[:most]
        if len(names) > most:
            listed.append("...")
        say(f"  {reason} ({len(names):,}): {'; '.join(listed)}")
    warn(Problem(download, message) for message in summary.warnings)
    rows = imported.content.count(b"\n") - 1
    say(f"Wrote {shown(out)} ({rows:,} {'row' if rows == 1 else 'rows'})")
    if rows > MANY_ROWS:
        say(
            "A study reads all of these on every run. "
            "It is quicker to import only what you need: --place, --year."
        )
    _show_lines_to_add(imported, out)


def _show_lines_to_add(imported: Imported, out: Path) -> None:
    """Dotted keys can be pasted at the left margin of a file that already has their section."""
    has_study = BASE.is_file()
    study = f"{BASE} or a file beside it" if has_study else "a study's YAML file in this folder"
    path = shown(out)
    if has_study and not Path(path).is_absolute():
        path = os.path.relpath(path, BASE.parent)
    table = {"path": Path(path).as_posix(), "source": imported.summary.source}
    say(f"\nAdd to {study}, in place of any lines that set the same keys:\n")
    for key, value in {imported.key: table, **imported.summary.settings}.items():
        say(f"{key}: {_yaml(value)}")
    if imported.summary.cleared:
        say(
            "\n# Only if the study extends or copies one that ships with burden, "
            "whose severities these keys name."
        )
        say(
            "# Its costs, hours of care and risks are still those of visual impairment "
            "until you set your own."
        )
        for key in imported.summary.cleared:
            say(f"{key}: null")


def _yaml(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {_yaml(item)}" for key, item in value.items()) + "}"
    if isinstance(value, str) and re.fullmatch(r"[\w./-]+\.csv", value):
        return value
    return json.dumps(value, ensure_ascii=False)


EXAMPLES = {
    "Take Kenya's population from a UN download": (
        "burden import population un.csv --place Kenya --out population.csv"
    ),
    "Take a disease's deaths from a GBD export": (
        "burden import count gbd.csv --measure deaths --out deaths.csv"
    ),
    "Turn a reviewer's edits into a scenario": (
        "burden import workbook model.xlsx --out reviewed.yaml"
    ),
}

WORKBOOK = "workbook"
COUNT = "count"
TABLES = (*KINDS, COUNT)
ALL_KINDS = (*TABLES, WORKBOOK)
KINDS_OF_OPTION = {
    "--place": TABLES,
    "--year": TABLES,
    "--cause": ("prevalence", COUNT),
    "--severity": ("prevalence", COUNT),
    "--variant": ("population", "mortality"),
    "--market-rates": ("gdp",),
    "--column": TABLES,
    "--where": TABLES,
    "--code": TABLES,
    "--unit": tuple(kind for kind in TABLES if kind != "price-indices"),
    "--intervals": ("prevalence", COUNT),
    "--measure": (COUNT,),
}

KindArgument = Annotated[
    str, typer.Argument(metavar="KIND", help=f"What to take: {', '.join(ALL_KINDS)}.")
]
FilesArgument = Annotated[
    list[Path],
    typer.Argument(
        metavar="FILE...", help="The download, untouched. Give each file if it came in parts."
    ),
]
OutFile = Annotated[
    Path,
    typer.Option(
        "--out", metavar="FILE", help="The file to write: a .csv table, or a .yaml scenario."
    ),
]
PlaceOption = Annotated[
    list[str] | None,
    typer.Option(
        "--place",
        metavar="COUNTRY",
        help="A country to take, or the one that the file is for.",
    ),
]
YearOption = Annotated[
    list[str] | None,
    typer.Option(
        "--year",
        metavar="YEAR",
        help="A year or span (2010-2030) to take, or the file's year.",
    ),
]
CauseOption = Annotated[
    list[str] | None,
    typer.Option("--cause", metavar="NAME", help="A disease or cause to take."),
]
SeverityOption = Annotated[
    list[str] | None,
    typer.Option("--severity", metavar="NAME", help="A severity or GBD impairment to take."),
]
VariantOption = Annotated[
    str,
    typer.Option("--variant", metavar="NAME", help="A UN projection other than the medium one."),
]
MarketRatesOption = Annotated[
    bool,
    typer.Option(
        "--market-rates",
        help="Take GDP in US$ at market exchange rates, not purchasing power parity.",
    ),
]
ColumnOption = Annotated[
    list[str] | None,
    typer.Option(
        "--column",
        metavar="NAME=HEADING",
        help="The column that holds place, year, sex, age, cause, severity or value.",
    ),
]
WhereOption = Annotated[
    list[str] | None,
    typer.Option("--where", metavar="HEADING=VALUE", help="Take only these rows."),
]
CodeOption = Annotated[
    list[str] | None,
    typer.Option(
        "--code",
        metavar="HEADING:CODE=MEANING",
        help="What a code in a column means, as in sex:1=male.",
    ),
]
UnitOption = Annotated[
    str,
    typer.Option("--unit", metavar="UNIT", help="The figures' unit, such as thousands or %."),
]
IntervalsOption = Annotated[
    bool,
    typer.Option("--intervals", help="Keep the 95% intervals, as low and high."),
]
MeasureOption = Annotated[
    str,
    typer.Option("--measure", metavar="NAME", help=f"The count to take: {', '.join(COUNTS)}."),
]


def command(
    kind: KindArgument,
    files: FilesArgument,
    out: OutFile,
    places: PlaceOption = None,
    years: YearOption = None,
    causes: CauseOption = None,
    severities: SeverityOption = None,
    variant: VariantOption = "",
    market_rates: MarketRatesOption = False,
    columns: ColumnOption = None,
    where: WhereOption = None,
    codes: CodeOption = None,
    unit: UnitOption = "",
    intervals: IntervalsOption = False,
    measure: MeasureOption = "",
) -> None:
    """It reads files from the UN, the WHO, the World Bank, the IMF and the Global Burden of Disease
    study (GBD) as they come, and any other table with --column. It writes a table, and prints the
    lines to add to your study. With the kind "workbook", it turns the edits in a model.xlsx into a
    scenario.
    """
    kind = kind.casefold().replace("_", "-")
    if count := _count_named(kind):
        raise refuse("KIND", f"'{kind}' is a count. Give '{import_command(count)}' and the file.")
    if kind not in ALL_KINDS:
        raise refuse("KIND", f"unknown kind '{kind}'. {suggestion(kind, ALL_KINDS)}")
    options = (
        places,
        years,
        causes,
        severities,
        variant,
        market_rates,
        columns,
        where,
        codes,
        unit,
        intervals,
        measure,
    )
    for (option, kinds), given in zip(KINDS_OF_OPTION.items(), options, strict=True):
        if given and kind not in kinds:
            raise refuse(option, f"this option is for {some_of(kinds)}, not {kind}. Leave it out.")
    if kind == WORKBOOK:
        _import_workbook(files, out)
        return
    if kind == COUNT:
        kind = _count_named(measure)
        if not kind:
            problem = f"unknown count '{measure}'" if measure else "say which count to take"
            raise refuse("--measure", f"{problem}. Give --measure one of: {', '.join(COUNTS)}.")
    if out.suffix.casefold() != ".csv":
        message = f"the table is written as CSV. Give a name that ends in .csv, such as {kind}.csv."
        raise refuse("--out", message)
    dimensions = DIMENSIONS if kind in OF_A_CONDITION else POPULATION_DIMENSIONS
    request = ImportRequest(
        kind=kind,
        files=tuple(dict.fromkeys(files)),
        places=parse_places(places or ()),
        years=parse_years(years or ()),
        causes=tuple(causes or ()),
        severities=tuple(severities or ()),
        variant=variant,
        market_rates=market_rates,
        columns=parse_columns(columns or (), dimensions, ("value", *SUBJECTS[kind].columns)),
        where=parse_where(where or ()),
        codes=parse_codes(codes or ()),
        unit=parse_unit(unit),
        intervals=intervals,
        out=out,
    )
    with progress(f"Reading {request.label}", sum(map(_size, request.files))) as advance:
        imported = convert(request, advance)
    create({out: imported.content}, inputs=files)
    show_import(imported, request.label, out)


def _count_named(text: str) -> str:
    """By burden's name for it or by GBD's. Nothing, if it is no count."""
    kind = kind_of(re.sub("[-_]", " ", text))
    return kind if kind in COUNTS else ""


def _import_workbook(files: list[Path], out: Path) -> None:
    from burden.cli.import_workbook import import_workbook

    if len(files) > 1:
        raise refuse("FILE", "workbooks are imported one at a time. Give one file.")
    import_workbook(files[0], out)


def _size(path: Path) -> int:
    """A file that cannot be read is refused by the reader."""
    with contextlib.suppress(OSError, ValueError):
        return path.stat().st_size
    return 0
