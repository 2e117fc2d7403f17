"""burden init"""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated

import typer

from burden.cli.terminal import say
from burden.problems import refuse
from burden.starter.new_study import country_study, global_study, marked_for_excel
from burden.storage.folder import create
from burden.tables.files import shown

EXAMPLES = {
    "Copy the 2010 global study": "burden init my-study",
    "Start a study of Kenya from the files in the folder Downloads": (
        "burden init kenya --country Kenya --from Downloads"
    ),
}

CountryOption = Annotated[
    list[str] | None,
    typer.Option("--country", metavar="NAME", help="A country's name or code."),
]
FromOption = Annotated[
    list[Path] | None,
    typer.Option(
        "--from",
        metavar="FILE",
        help="A download from the Global Burden of Disease study (GBD), the World Bank, the IMF "
        "or the UN, or a folder of them.",
    ),
]
YearOption = Annotated[
    int | None,
    typer.Option(
        "--year",
        metavar="YEAR",
        min=1900,
        max=2200,
        help="With --from: the study's year. Default: the latest with cases or deaths.",
    ),
]
CauseOption = Annotated[
    list[str] | None,
    typer.Option("--cause", metavar="NAME", help="With --from: a disease or cause to take."),
]


def command(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="The folder to make.")],
    countries: CountryOption = None,
    sources: FromOption = None,
    year: YearOption = None,
    causes: CauseOption = None,
) -> None:
    """With --country and --from, it builds a study of today from your downloads, and says what
    else to download. Without --from, it copies the 2010 global report's method and data, for the
    world or for the countries that you name.
    """
    if sources:
        _from_downloads(folder, countries or [], sources, year, causes or [])
        return
    if year or causes:
        message = "this option chooses among downloads. Add --from, or leave it out."
        raise refuse("--year" if year else "--cause", message)
    _write(folder, country_study(countries) if countries else global_study())
    say(
        f"Made {shown(folder)}. "
        "Edit assumptions/base.yaml there, and then from that folder: burden run"
    )
    say(
        "Its prevalence is from 2002-2004 and its prices from 2008. For a study of today, give "
        "--country and --from with a folder of downloads: it says what to download."
    )


def _from_downloads(
    folder: Path, countries: list[str], sources: list[Path], year: int | None, causes: list[str]
) -> None:
    from burden.cli.init_summary import show_new_study
    from burden.starter.from_downloads import study_from_downloads

    if not countries:
        raise refuse("--from", "the study needs a country. Add one, as in --country Kenya.")
    study = study_from_downloads(folder, countries, sources, year, causes)
    _write(folder, study.files)
    show_new_study(study, folder)


def _write(folder: Path, files: Mapping[str, bytes]) -> None:
    create({folder / name: content for name, content in marked_for_excel(files).items()})
