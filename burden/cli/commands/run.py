"""burden run"""

from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from burden.cli.options import BASE, Html, Open, Out, Sets, located
from burden.cli.runs import Runs
from burden.cli.terminal import open_page
from burden.problems import refuse

EXAMPLES = {
    "Run the study in this folder": "burden run",
    "Try another discount rate, and write a web page too": (
        "burden run --set discount_rate=5% --html --out outputs/trial"
    ),
    "Give each headline a 95% interval": "burden run --draws 1000",
    "Run a scenario": "burden run assumptions/scenarios/corrected.yaml",
}


def command(
    files: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="[FILE...]",
            help=f"Each study's assumptions file. Default: {BASE.as_posix()}.",
            show_default=False,
        ),
    ] = None,
    sets: Sets = None,
    out: Out = None,
    formulas: Annotated[
        bool, typer.Option("--formulas", help="Also write model.xlsx, the study as Excel formulas.")
    ] = False,
    watch: Annotated[
        bool, typer.Option("--watch", help="Run again whenever an input is saved.")
    ] = False,
    draws: Annotated[
        int | None,
        typer.Option(
            "--draws",
            metavar="N",
            help="Put a 95% interval from N random draws beside each headline, and write "
            "intervals.csv.",
        ),
    ] = None,
    html: Html = False,
    open_: Open = False,
) -> None:
    """It writes report.xlsx and results.csv to outputs/NAME, where NAME is that of the assumptions
    file. Several files also get a side-by-side comparison. In a folder with no study, it runs the
    2010 global study that comes with burden.
    """
    if draws is not None:
        from burden.uncertainty.summary import check_draws

        check_draws(draws)
    paths = [located(file) for file in files] if files else [located(None)]
    paths = list(dict.fromkeys(paths))
    for stem, count in Counter(path.stem.casefold() for path in paths).items():
        if count > 1 or (stem == "comparison" and len(paths) > 1):
            message = "two things of this name would share one output folder. Rename a file."
            raise refuse(stem, message)
    runs = Runs(paths, sets or [], out, formulas, html or open_, draws)
    if watch:
        from burden.cli.watch import watch_and_rerun

        watch_and_rerun(runs, open_)
    else:
        finished, written = runs.run()
        runs.show(finished, written)
        if open_:
            open_page(written)
