"""burden invest"""

from pathlib import Path
from typing import Annotated

import typer

from burden.cli.options import Html, Open, Out, located, output_folder
from burden.cli.terminal import open_page, progress, show_files, show_summary, warn
from burden.cost.study import load_studies
from burden.investment.case import investment_case
from burden.investment.files import write_investment
from burden.investment.horizon import parse_horizon
from burden.investment.report.summary import investment_summary

EXAMPLES = {
    "Weigh the example programme of cataract surgery and spectacles": (
        "burden invest assumptions/base.yaml assumptions/scenarios/eye-care-programme.yaml"
    ),
}

Base = Annotated[
    Path,
    typer.Argument(metavar="BASE", help="The assumptions file of the study without the programme."),
]
Scenarios = Annotated[
    list[Path],
    typer.Argument(
        metavar="SCENARIO...",
        help="A file for each programme, with its costs and whom it treats.",
    ),
]
Years = Annotated[
    str | None,
    typer.Option(
        metavar="FIRST-LAST",
        help="The years to count, as in 2026-2035. Default: the base's first year to its last.",
    ),
]
Lifetime = Annotated[
    bool,
    typer.Option(
        "--lifetime",
        help="Count what those treated gain after the last year, for the rest of life.",
    ),
]
Draws = Annotated[
    int | None,
    typer.Option(
        metavar="N",
        help="Add 95% intervals, a tornado and each option's chance of being best, from N draws.",
    ),
]


def command(
    base: Base,
    scenarios: Scenarios,
    years: Years = None,
    lifetime: Lifetime = False,
    draws: Draws = None,
    out: Out = None,
    html: Html = False,
    open_: Open = False,
) -> None:
    """It gives the net present value, the benefit-cost ratio and the cost for each year of healthy
    life gained (DALY averted). Several scenarios are compared as alternatives. It writes
    investment.xlsx to outputs/invest.
    """
    horizon = None if years is None else parse_horizon(years)
    with progress("Reading"):
        studies = load_studies(located(path) for path in (base, *scenarios))

    with progress("Drawing" if draws else "Comparing", draws) as advance:
        case = investment_case(studies[0], studies[1:], horizon, draws, advance, lifetime)
    warn(case.warnings)
    with progress("Writing"):
        paths = write_investment(case, output_folder(out, "invest"), html or open_)
    show_summary(investment_summary(case))
    show_files(paths)
    if open_:
        open_page(paths)
