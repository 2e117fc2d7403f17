"""burden incidence"""

from pathlib import Path
from typing import Annotated

import typer

from burden.cli.options import Html, Open, Out, Sets, located, output_folder
from burden.cli.terminal import open_page, show_files, show_summary, warn
from burden.incidence.files import write_incidence
from burden.incidence.from_cost import load_either
from burden.incidence.report.book import incidence_summary
from burden.incidence.report.context import IncidenceContext
from burden.incidence.results import IncidenceResults
from burden.incidence.study.study import UK
from burden.tables.files import InputFile

EXAMPLES = {
    "Rebuild the UK study of sight loss": "burden incidence",
    "Suppose that sight loss doubles the risk of death": (
        "burden incidence --set mortality.relative_risk=2 --out outputs/frail"
    ),
}

HELP = f"An incidence study's assumptions, or a cost study's. Default: {UK.as_posix()}."


def command(
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help=HELP, show_default=False)
    ] = None,
    sets: Sets = None,
    out: Out = None,
    html: Html = False,
    open_: Open = False,
) -> None:
    """It needs only prevalence, population and death rates. It writes incidence.xlsx to
    outputs/NAME, where NAME is that of the assumptions file.
    """
    path = located(file, UK)
    study = load_either(InputFile(path), sets or ())
    context = IncidenceContext(IncidenceResults(study))
    warn(context.checks.warnings)
    paths = write_incidence(context, output_folder(out, path.stem), html or open_)
    show_summary(incidence_summary(context))
    show_files(paths)
    if open_:
        open_page(paths)
