"""burden diff"""

from typing import Annotated

import typer

from burden.cli.diff_summary import show_diff
from burden.cli.options import Html, Open, Out, located_text, output_folder
from burden.cli.terminal import Stopwatch, open_page, progress, say, show_files, show_sheet, warn
from burden.comparison.compare import Diff
from burden.comparison.files import write_diff
from burden.comparison.readers.locate import read_runs

EXAMPLES = {
    "Compare a study with a scenario": (
        "burden diff assumptions/base.yaml assumptions/scenarios/corrected.yaml"
    ),
}

SIDE = (
    "An assumptions file, an output folder, a workbook, "
    "or a git revision such as HEAD~1:assumptions/base.yaml."
)


def command(
    a: Annotated[str, typer.Argument(metavar="BEFORE", help=SIDE)],
    b: Annotated[
        str, typer.Argument(metavar="AFTER", help="The other version, in any of those forms.")
    ],
    out: Out = None,
    check: Annotated[
        bool, typer.Option("--check", help="Exit with code 1 if any result differs.")
    ] = False,
    draws: Annotated[
        int | None,
        typer.Option(metavar="N", help="Give each change a 95% interval, from N random draws."),
    ] = None,
    seed: Annotated[
        int, typer.Option(metavar="N", min=0, help="The same seed gives the same draws.")
    ] = 1,
    html: Html = False,
    open_: Open = False,
) -> None:
    """It lists the assumptions that differ, and says how much of the change in each result is due
    to each. It writes diff.xlsx to outputs/diff.
    """
    stopwatch = Stopwatch()
    with stopwatch.step("Reading the two sides"):
        before, after = read_runs(located_text(a), located_text(b))
        diff = Diff(before.run, after.run)
        warnings = diff.warnings
    warn(warnings)
    intervals = None
    if draws is not None:
        from burden.comparison.intervals import intervals_of

        with progress("Drawing", draws) as advance:
            intervals = intervals_of(diff, before, after, draws, seed, advance)
    with stopwatch.step("Comparing them"):
        folder = output_folder(out, "diff")
        paths = write_diff(diff, before, after, folder, intervals, html or open_)
    show_diff(diff)
    if intervals:
        say()
        show_sheet(intervals.sheet)
        say("\n".join(intervals.sheet.notes))
    show_files(paths)
    if open_:
        open_page(paths)
    if check and diff.differs:
        raise typer.Exit(1)
