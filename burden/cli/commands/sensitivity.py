"""burden sensitivity"""

from typing import Annotated

import typer

from burden.cli.options import File, Html, Open, Out, Sets, located, output_folder
from burden.cli.terminal import open_page, progress, show_files, show_summary, warn
from burden.cost.results import Results
from burden.cost.study import load_study
from burden.uncertainty.summary import DRAWS, MAX_DRAWS, SEED, check_draws

EXAMPLES = {
    "Get tornado charts and intervals, from fewer draws than usual": (
        "burden sensitivity --draws 1000"
    ),
    "Add a table of results for two assumptions at once": (
        "burden sensitivity --grid discount_rate --grid informal_care.hourly_wage=15,25"
    ),
}

Draws = Annotated[
    int, typer.Option("--draws", metavar="N", help=f"How many random draws, up to {MAX_DRAWS:,}.")
]
Seed = Annotated[
    int, typer.Option("--seed", metavar="N", help="The same seed gives the same draws.")
]
Year = Annotated[
    int | None,
    typer.Option("--year", metavar="YEAR", help="The year of the charts. Default: the first."),
]
GridKeys = Annotated[
    list[str] | None,
    typer.Option(
        "--grid",
        metavar="KEY[=VALUE,...]",
        help="An assumption for a two-way table, which needs two of these. "
        "With no values, it steps from its low to its high.",
    ),
]


def command(
    file: File = None,
    sets: Sets = None,
    draws: Draws = DRAWS,
    seed: Seed = SEED,
    year: Year = None,
    grid: GridKeys = None,
    out: Out = None,
    html: Html = False,
    open_: Open = False,
) -> None:
    """It varies each assumption that has a low and a high value: one at a time for tornado charts,
    and then all at once, in random draws, for 95% intervals. It writes sensitivity.xlsx to
    outputs/NAME, where NAME is that of the assumptions file.
    """
    check_draws(draws)
    path = located(file)
    with progress("Reading"):
        results = Results(load_study(path, sets or ()))
        # These bring in SciPy, which `burden --help` and a refused file need not wait for.
        from burden.uncertainty.analysis import analyse
        from burden.uncertainty.files import write_sensitivity
        from burden.uncertainty.report.book import sensitivity_summary

    with progress("Drawing", draws) as advance:
        analysis = analyse(results, draws, seed, year, grid or (), advance)
        warnings = analysis.warnings
    warn(warnings)
    with progress("Writing"):
        paths = write_sensitivity(analysis, output_folder(out, path.stem), html or open_)
        summary = sensitivity_summary(analysis)
    warn(paths.warnings)
    show_summary(summary)
    show_files(paths)
    if open_:
        open_page(paths)
