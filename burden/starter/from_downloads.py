"""A study of today from publishers' downloads, for `burden init --from`.

If it would not run, nothing is written, so the reason is told of the user's downloads.
"""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from burden.cost.results import Results
from burden.cost.study import load_study
from burden.dimensions import CASE_DIMENSIONS, POPULATION_DIMENSIONS
from burden.importers.series import SUBJECTS
from burden.problems import InputError, Problem
from burden.starter.base_yaml import TABLES, Money, base_yaml, file_of, money_of
from burden.starter.downloads import Download, find_downloads
from burden.starter.gather import DEMOGRAPHY, Gathered, gather
from burden.starter.imports import ImportedTable
from burden.starter.new_study import GIT_FILES, country_codes
from burden.starter.notes import report_notes
from burden.tables.countries import country_name
from burden.tables.files import InputFile, shown
from burden.tables.write import csv_bytes

BASE = "assumptions/base.yaml"


@dataclass(frozen=True)
class NewStudy:
    files: dict[str, bytes]
    gathered: Gathered
    money: Money
    downloads: Sequence[Download]


def study_from_downloads(
    folder: Path,
    countries: Sequence[str],
    sources: Sequence[Path],
    year: int | None,
    causes: Sequence[str],
) -> NewStudy:
    """Nothing is written here, and the study is known to run."""
    places = tuple(country_codes(countries))
    downloads = find_downloads(sources)
    gathered = gather(downloads, places, year, causes)
    money = money_of(gathered)

    names = [(place, country_name(place)) for place in places]
    files = {
        **GIT_FILES,
        BASE: base_yaml(gathered, money, report_notes(gathered)).encode(),
        "inputs/places.csv": csv_bytes(("place", "name"), names),
    }
    for kind in TABLES:
        if kind in gathered.tables:
            files[file_of(kind)] = gathered.tables[kind].as_csv()
    _check_runs(folder, files, gathered)
    return NewStudy(files, gathered, money, downloads)


def _check_runs(folder: Path, files: Mapping[str, bytes], gathered: Gathered) -> None:
    root = Path(os.path.realpath(folder))

    def read(path: Path) -> bytes:
        return files[Path(os.path.relpath(path, root)).as_posix()]

    try:
        _ = Results(load_study(InputFile(root / BASE, read))).measures
    except InputError as error:
        kinds = {file_of(kind): kind for kind in gathered.tables}
        unwritten = {shown(root / name): kinds.get(name, "") for name in files}
        raise refusal(error, gathered, unwritten) from None


FIRST_ROW = 2


def refusal(error: InputError, gathered: Gathered, unwritten: Mapping[str, str]) -> InputError:
    """`unwritten` has the KIND of each file's table, by the file's label. Other files have none."""
    problems = []
    for problem in error.problems:
        where = _of_downloads(problem.where, gathered, unwritten)
        problems.append(Problem(where, _of_downloads(problem.message, gathered, unwritten)))
    return InputError(*problems, Problem("--from", _remedy(gathered)))


def _of_downloads(text: str, gathered: Gathered, unwritten: Mapping[str, str]) -> str:
    """An import reorders the rows, so a row is given by its labels and not by its number."""

    def origin(match: re.Match[str]) -> str:
        kind = unwritten[match["file"]] or _kind_at(match["key"] or "", gathered)
        if not kind:
            return "--from"
        table = gathered.tables[kind]
        label = table.label or f"the {DEMOGRAPHY[kind]} that ships with burden"
        return f"{label} ({_row(table, int(match['row']))})" if match["row"] else label

    files = "|".join(map(re.escape, unwritten))
    in_table = r", row (?P<row>\d+)(, column '[^']*')?"
    in_yaml = r"(, line \d+)?(, (?P<key>\w+(\.\w+)*))?"
    return re.sub(f"(?P<file>{files})({in_table}|{in_yaml})", origin, text)


def _kind_at(key: str, gathered: Gathered) -> str:
    """The download that a key of the assumptions was filled from."""
    if key.startswith(("labels.severities", "labels.causes")):
        return next(iter(gathered.measures))
    return next((kind for kind in gathered.tables if key.startswith(SUBJECTS[kind].key)), "")


def _row(table: ImportedTable, number: int) -> str:
    record = table.records[number - FIRST_ROW]
    columns = (*POPULATION_DIMENSIONS[1:], *CASE_DIMENSIONS)
    labels = [record[column] for column in columns if record.get(column, "all") != "all"]
    return ", ".join([country_name(record["place"]), *labels])


def _remedy(gathered: Gathered) -> str:
    population = gathered.tables["population"]
    remedy = (
        "the study would not run, so nothing is written. Correct the file that is named, or "
        "download it again, and repeat this command."
    )
    if population.downloads:
        remedy += (
            f" The population is from {population.label}. Without that file in --from or its "
            "folder, burden takes the UN's, where it ships one."
        )
    return remedy
