"""burden explain"""

from typing import Annotated

import typer

from burden.cli.options import File, Sets, located
from burden.cli.terminal import say, warn
from burden.cost.explain import explanation, find_figure
from burden.cost.results import Results
from burden.cost.study import load_study
from burden.dimensions import ALL

EXAMPLES = {
    "Trace the cost of informal care in one place and year": (
        "burden explain informal_care --place EUR-A --year 2015"
    ),
    "See only the parts of the total": "burden explain total_cost --depth 1",
}


def command(
    measure: Annotated[
        str,
        typer.Argument(
            metavar="MEASURE", help="The result, as results.csv names it, such as total_cost."
        ),
    ],
    file: File = None,
    place: Annotated[
        str | None, typer.Option(metavar="PLACE", help="One place. Default: all places together.")
    ] = None,
    year: Annotated[
        str | None, typer.Option(metavar="YEAR", help="One year. Default: the study's first.")
    ] = None,
    cause: Annotated[str, typer.Option(metavar="CAUSE", help="One cause, such as cataract.")] = ALL,
    depth: Annotated[
        int | None, typer.Option(metavar="N", min=0, help="Stop this many steps down.")
    ] = None,
    sets: Sets = None,
) -> None:
    """It prints each step with its value and formula, down to the line that set each assumption."""
    results = Results(load_study(located(file), sets or ()))
    figure = find_figure(results, measure, place, year, cause)
    warn(results.warnings)
    for line in explanation(figure, results.study, depth):
        say(line)
