"""burden capture"""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from burden.bundle import bundled
from burden.cli.options import Html, Open, Out, output_folder, shipped_copy
from burden.cli.terminal import open_page, say, show_files, show_summary, warn
from burden.tables.files import InputFile

EXAMPLES = {
    "Estimate blindness in Western Australia, from the example table": (
        "burden capture inputs/capture/wa_blind.csv --population 2250000"
    ),
    "Match two files of people by an identifier": (
        "burden capture register.csv clinic.csv --match id"
    ),
}

EXAMPLE_FOLDER = ("inputs", "capture")
FILES = "One table with a column of 0 and 1 for each list, or one file of people for each list."

IntervalOption = StrEnum("IntervalOption", ["profile", "wald"])
RuleOption = StrEnum("RuleOption", ["simplest", "aic", "bic"])
SearchOption = StrEnum("SearchOption", ["hierarchical", "pairwise", "stepwise"])
Text = str | None
Texts = list[str] | None


def _option(name: str, metavar: str | None, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text)


def command(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help=FILES, show_default=False)],
    interval: Annotated[
        IntervalOption,
        _option(
            "--interval", "METHOD", "How to find the 95% interval: profile (likelihood) or wald."
        ),
    ] = IntervalOption.profile,
    choose: Annotated[
        RuleOption,
        _option(
            "--choose",
            "RULE",
            "Which model to take: the simplest that fits, or the one with the lowest aic or bic.",
        ),
    ] = RuleOption.simplest,
    model: Annotated[
        Text,
        _option(
            "--model",
            "TERMS",
            "Use this model, such as independence, or A:B if lists A and B depend on each other.",
        ),
    ] = None,
    search: Annotated[
        SearchOption | None,
        _option(
            "--search",
            "METHOD",
            "Which models to try: hierarchical (all), pairwise or stepwise. "
            "Default: chosen by the number of lists.",
        ),
    ] = None,
    lists: Annotated[
        Texts,
        _option("--list", "A,B", "The columns that are lists. Default: all that hold 0 and 1."),
    ] = None,
    merge: Annotated[Texts, _option("--merge", "NAME=A+B", "Treat several lists as one.")] = None,
    match: Annotated[
        Texts,
        _option(
            "--match", "COLUMNS", "What identifies a person. Default: initials,birth_date,sex."
        ),
    ] = None,
    column: Annotated[
        Texts, _option("--column", "NAME=HEADING", "What a column holds, as in sex=Geschlecht.")
    ] = None,
    dates: Annotated[
        Texts,
        _option("--dates", "[LIST=]ORDER", "How dates are written: day-first or month-first."),
    ] = None,
    deaths: Annotated[
        Path | None, _option("--deaths", "FILE", "People to leave out because they died.")
    ] = None,
    on: Annotated[
        Text, _option("--on", "DATE", "The day that ages and deaths refer to, as in 2009-09-30.")
    ] = None,
    ages: Annotated[
        Texts, _option("--ages", "BANDS", "The ages covered, as in 50+ or 0-14,15-49,50+.")
    ] = None,
    by: Annotated[
        Texts, _option("--by", "GROUPS", "Estimate separately by age, sex, both (age,sex) or none.")
    ] = None,
    pool: Annotated[
        bool,
        _option("--pool", None, "Share the overall estimate among groups too small for their own."),
    ] = False,
    population: Annotated[
        Text,
        _option(
            "--population",
            "N|FILE",
            "The area's population, as a number or a table. It gives prevalence.",
        ),
    ] = None,
    place: Annotated[
        Text, _option("--place", "PLACE", "The place to take from that table.")
    ] = None,
    year: Annotated[
        int | None, _option("--year", "YEAR", "The year to take from that table.")
    ] = None,
    standard: Annotated[
        Path | None,
        _option(
            "--standard", "FILE", "The population for age-standardised rates. Default: the WHO's."
        ),
    ] = None,
    extrapolate: Annotated[
        Text, _option("--extrapolate", "N|FILE", "A larger population to apply rates to.")
    ] = None,
    severity: Annotated[
        Text, _option("--severity", "NAME", "The severity to write in prevalence.csv.")
    ] = None,
    zero_elsewhere: Annotated[
        bool,
        _option("--zero-elsewhere", None, "Write 0 in prevalence.csv where the lists have nobody."),
    ] = False,
    out: Out = None,
    html: Html = False,
    open_: Open = False,
) -> None:
    """This is capture-recapture: the more that 2 to 8 lists overlap, the fewer people they can all
    have missed. It writes capture.xlsx to outputs/NAME for one table, or else to outputs/capture.
    """
    from burden.capture.analysis import analyse
    from burden.capture.files import write_capture
    from burden.capture.report.book import capture_summary
    from burden.capture.request import request_of

    options = locals()
    analysis = analyse(request_of([InputFile(_located(path)) for path in files], options))
    warn(analysis.warnings)
    folder = output_folder(out, files[0].stem if len(files) == 1 else "capture")
    paths = write_capture(analysis, folder, html or open_)
    show_summary(capture_summary(analysis))
    say()
    show_files(paths)
    if open_:
        open_page(paths)


def _located(path: Path) -> Path:
    """The examples are found from any folder."""
    if path.exists() or path.parts[:-1] != EXAMPLE_FOLDER or not bundled(path.as_posix()).is_file():
        return path
    return shipped_copy(path)
