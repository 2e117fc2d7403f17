"""The prevalence and the counts that a new study takes, which are all of one condition."""

from collections.abc import Sequence
from dataclasses import replace

from burden.importers.gbd_causes import RENAMED_CAUSES, is_all_causes, quoted_names
from burden.importers.request import ImportRequest, format_years
from burden.importers.series import OF_A_CONDITION
from burden.problems import InputError, Problem, refuse
from burden.starter.condition import Condition, condition_of
from burden.starter.downloads import Download
from burden.starter.imports import ImportedTable, best_of
from burden.starter.parts import check_none_is_left_over, import_each
from burden.starter.totals import without_totals
from burden.tables.text import as_name
from burden.tables.write import csv_cell

SEVERAL_CONDITIONS = "it holds several conditions. Choose with --cause from:"
NAMES = {
    "prevalence": "prevalence",
    "deaths": "deaths",
    "new_cases": "new cases",
    "yld": "YLD",
    "yll": "YLL",
    "dalys": "DALYs",
}
PARTS_OF_DALYS = ("yld", "yll")


def measures_in(
    downloads: Sequence[Download], request: ImportRequest, year: int | None
) -> dict[str, ImportedTable]:
    """By KIND. The first decides the condition: the first measure of a named file, or of any."""
    named = {kind for download in downloads if download.is_named for kind in download.kinds}
    found: dict[str, ImportedTable] = {}
    for kind in sorted(OF_A_CONDITION, key=lambda kind: kind not in named):
        its_request = replace(request, kind=kind, intervals=True)
        if kind == "dalys" and found.keys() >= set(PARTS_OF_DALYS):
            continue
        if found:
            first, *_ = found.values()
            tables = _tables_like(first, its_request, downloads)
        else:
            tables = _tables_of_one_condition(its_request, downloads)
        if best := _best(its_request, tables, year):
            found[kind] = best
        elif not found:
            _check_no_choice_is_due(downloads)
    return _with_dalys_in_parts(found)


def _best(
    request: ImportRequest, tables: Sequence[ImportedTable], year: int | None
) -> ImportedTable | None:
    what = "prevalence" if request.kind == "prevalence" else f"count of {NAMES[request.kind]}"
    usable = []
    for table in tables:
        if year and year < table.years[0]:
            years = format_years(table.years)
            table.set_aside(f"it has nothing for {year} or earlier. Its years are {years}.")
        else:
            usable.append(table)
    chosen = [table for table in usable if table.is_named] or usable
    _check_one_condition(chosen, what)
    check_none_is_left_over(request, chosen)
    merits = {
        "has disability weights": lambda table: bool(condition_of(table).weights),
        "is by age": lambda table: bool(table.labels("age")),
        "has the year asked for": lambda table: year in table.years,
        "is of a later year": lambda table: table.years[-1],
        "has more severities": lambda table: len(table.labels("severity")),
        "has more causes": lambda table: len(table.labels("cause")),
        "is by sex": lambda table: len(table.labels("sex")),
    }
    return best_of(usable, what, merits)


def _tables_of_one_condition(
    request: ImportRequest, downloads: Sequence[Download]
) -> list[ImportedTable]:
    tables = []
    for table in map(without_totals, import_each(request, downloads)):
        condition = condition_of(table)
        if condition.is_mixture and condition.severities:
            table.set_aside("it holds more than one impairment. Download one at a time.")
        elif condition.is_mixture and not request.causes:
            causes = list(condition.causes.values())
            for reason, names in table.summary.left_out.items():
                if reason.startswith("Totals"):
                    causes += [name for name in names if not is_all_causes(name)]
            table.set_aside(f"{SEVERAL_CONDITIONS} {quoted_names(sorted(causes), 24)}.")
        else:
            tables.append(table)
    return tables


def _check_no_choice_is_due(downloads: Sequence[Download]) -> None:
    """Another measure should not decide the condition where the user could."""
    choices = [
        Problem(download.label, reason)
        for download in downloads
        for reason in download.reasons
        if SEVERAL_CONDITIONS in reason
    ]
    if choices:
        raise InputError(*choices)


def _check_one_condition(tables: Sequence[ImportedTable], what: str) -> None:
    files = {}
    for table in tables:
        condition = condition_of(table)
        subject = "" if condition.is_vision_loss else condition.name
        files[subject] = f"{condition.name} in {table.label}"
    if len(files) > 1:
        problem = f"there is a {what} for more than one condition: {'; '.join(files.values())}"
        remedy = "Add a --from that names the file to use, or a --cause for each to add up."
        raise refuse("--from", f"{problem}. {remedy}")


def _tables_like(
    first: ImportedTable, request: ImportRequest, downloads: Sequence[Download]
) -> list[ImportedTable]:
    """A file may have the first table's causes, or their group, or only some among others."""
    condition = condition_of(first)
    choices = [tuple(condition.causes.values()), (condition.group,), ()]
    if not condition.causes:
        choices = [request.causes, ()]
    requests = [replace(request, causes=causes) for causes in dict.fromkeys(choices)]
    tables = []
    for table in map(without_totals, import_each(requests[0], downloads, requests[1:])):
        if fitted := _fitted(table, first):
            tables.append(fitted)
        else:
            what = NAMES[request.kind]
            theirs = condition_of(table).name
            table.set_aside(f"it gives {what} for {theirs}, and the study is of {condition.name}.")
    return tables


def _fitted(table: ImportedTable, first: ImportedTable) -> ImportedTable | None:
    """The table under the first one's severities and causes. None if it is of something else."""
    condition = condition_of(first)
    own = condition_of(table)
    is_by_impairment = "labels.severities" in first.summary.settings
    if own.severities or is_by_impairment:
        if not condition.severities or not own.severities.keys() >= condition.severities.keys():
            return None
        records = [row for row in table.records if as_name(row["severity"]) in condition.severities]
        table = replace(table, records=records)
    if is_all_causes(table.summary.condition):
        return None
    if own.causes and condition.causes and not _is_the_group(own, condition):
        has_them_all = own.causes.keys() >= condition.causes.keys()
        return _of_causes(table, condition.causes) if has_them_all else None
    is_unlabelled = not own.causes and not condition.causes
    is_meant = table.is_named and not is_by_impairment and len(own.causes) <= 1
    if is_unlabelled or is_meant or _is_the_group(own, condition):
        records = [{key: row[key] for key in row if key != "cause"} for row in table.records]
        return replace(table, records=records)
    return None


def _is_the_group(own: Condition, condition: Condition) -> bool:
    return len(condition.causes) > 1 and list(own.causes) == [as_name(condition.group)]


def _of_causes(table: ImportedTable, causes: dict[str, str]) -> ImportedTable:
    """Without its other causes. `causes` has the study's name for each, with its label."""
    names = {
        cell: RENAMED_CAUSES.get(as_name(cell), as_name(cell)) for cell in table.labels("cause")
    }
    records = [record for record in table.records if names[record["cause"]] in causes]
    summary = replace(table.summary, settings={**table.summary.settings, "labels.causes": causes})
    return replace(table, records=records, summary=summary)


def _with_dalys_in_parts(found: dict[str, ImportedTable]) -> dict[str, ImportedTable]:
    """A study takes DALYs or their parts. With one part, the other is what remains."""
    given = [kind for kind in PARTS_OF_DALYS if kind in found]
    if "dalys" not in found or not given:
        return found
    others = {kind: table for kind, table in found.items() if kind != "dalys"}
    if len(given) == len(PARTS_OF_DALYS):
        return others
    (kind,) = given
    (other,) = set(PARTS_OF_DALYS) - {kind}
    dalys = found["dalys"]
    whole = dalys.figures()
    part = found[kind].figures()
    if whole.keys() != part.keys() or dalys.is_in_numbers != found[kind].is_in_numbers:
        found[kind].set_aside(f"its {kind.upper()} are in the DALYs, which have other rows.")
        return {name: table for name, table in found.items() if name != kind}
    records = [
        {**dict(cell), "value": csv_cell(max(whole[cell] - part[cell], 0))} for cell in whole
    ]
    taken = {"Figures": f"the DALYs less the {kind.upper()}, with no intervals"}
    summary = replace(dalys.summary, taken=taken)
    key = dalys.key.replace("dalys", other)
    return others | {other: replace(dalys, records=records, summary=summary, key=key)}
