"""What `burden init --from` says that it took, what it did not, and what is missing."""

from pathlib import Path
from textwrap import indent

from burden.book.contents import sentence_case
from burden.cli.terminal import say, warn
from burden.importers.indicators import IMF_ESTIMATES
from burden.importers.request import format_years, typed
from burden.importers.series import COUNTS
from burden.problems import Problem, some_of
from burden.starter.from_downloads import NewStudy
from burden.starter.gather import Gathered
from burden.starter.measures import NAMES
from burden.starter.notes import case_warnings, gap_warnings, missing
from burden.tables.files import shown

HEADINGS = {
    **{kind: sentence_case(name) for kind, name in NAMES.items()},
    "population": "Population",
    "mortality": "Death rates",
    "gdp": "GDP per capita",
    "employment": "Employment",
    "health-spending": "Health spending",
    "price-indices": "Price indices",
}


def show_new_study(study: NewStudy, folder: Path) -> None:
    gathered = study.gathered
    say(f"A study of {gathered.condition.name} in {gathered.countries} in {gathered.year}.")
    if gathered.first_age:
        say(f"It is of people aged {gathered.first_age} and over: the downloads lack younger ages.")
    say(f"Money is in {study.money.label}.")
    _show_taken(gathered)
    _show_unused(study)
    if lines := list(missing(gathered)):
        say("\nMissing:")
        say(indent("\n".join(lines), "  "))
        say("  Then run this command again, with a new FOLDER.")

    say()
    for kind, table in gathered.tables.items():
        where = f"{HEADINGS[kind]} from {table.label}"
        messages = [*table.summary.warnings, *gap_warnings(gathered, kind)]
        warn(Problem(where, message) for message in messages)
    notes = (
        Problem(table.label, note)
        for kind, table in gathered.measures.items()
        for note in case_warnings(gathered, kind)
    )
    warn(dict.fromkeys(notes))
    say(f"Made {shown(folder)}. Next: cd {typed(shown(folder))}, and then burden run")
    say("No other cost is guessed: assumptions/base.yaml has lines to fill in for each.")


def _show_taken(gathered: Gathered) -> None:
    say("\nTook:")
    for kind, table in gathered.tables.items():
        say(f"  {HEADINGS[kind]}: {table.source}")
        if estimated := table.summary.taken.get(IMF_ESTIMATES):
            say(f"    {IMF_ESTIMATES}: {estimated}")
        if kind in COUNTS and (figures := table.summary.taken.get("Figures")):
            say(f"    {sentence_case(figures)}")
        if kind != next(iter(gathered.measures)):
            continue
        taken = {**table.summary.taken, "Years": format_years(table.years)}
        for what in ("Years", "Ages", "Sexes", "Severities", "Causes", "Intervals"):
            if what in taken:
                say(f"    {what}: {taken[what]}")
        for reason, names in table.summary.left_out.items():
            if reason.startswith(("Totals that", "Not asked", "Other causes", "Other severities")):
                say(f"    {reason}: {some_of(names)}")


def _show_unused(study: NewStudy) -> None:
    lines = []
    others = []
    for download in study.downloads:
        lines += [f"{download.label}: {reason}" for reason in download.reasons]
        if not download.is_used and not download.reasons:
            others.append(download.path.name)
    if others:
        lines.append(f"Files with nothing for this study: {some_of(sorted(others), 6)}")
    if lines:
        say("\nDid not use:")
        say(indent("\n".join(lines), "  "))
