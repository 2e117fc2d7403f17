"""A table from each download, with those joined that are parts of one whole.

People download each sex, country, severity, cause or span of ages to a file of its own.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, islice

from burden.dimensions import ALL, CASE_DIMENSIONS
from burden.importers.gbd_causes import hierarchy_of
from burden.importers.request import ImportRequest
from burden.problems import InputError, Problem, refuse
from burden.starter.condition import condition_of
from burden.starter.downloads import Download
from burden.starter.imports import ImportedTable, exports_for, imported, set_aside

SPLIT_BY = ("place", "sex", *CASE_DIMENSIONS)


def import_each(
    request: ImportRequest, downloads: Iterable[Download], otherwise: Sequence[ImportRequest] = ()
) -> list[ImportedTable]:
    """A download that is of no use, alone or with others, is set aside with the reason.

    `otherwise` has what to ask of a download that cannot give what the request wants.
    """
    tables = []
    failures: dict[Download, Problem] = {}
    exports = exports_for(request, downloads)
    for export in exports:
        try:
            tables.append(imported(request, export))
        except InputError as error:
            failures |= dict.fromkeys(export, error.problems[0])
    if len(exports) - len(tables) > 1 and (pooled := _together(request, list(failures))):
        tables.append(pooled)
        failures.clear()
    for export in exports:
        attempts = (_together(other, export) for other in otherwise if export[0] in failures)
        tables += islice(filter(None, attempts), 1)
    for alike in _alike(tables):
        tables = _joined(request, tables, _each_with_more(alike))
    tables = [_with_younger_ages(request, table, list(failures)) for table in tables]
    for table in tables:
        for download in table.downloads:
            failures.pop(download, None)
    set_aside(failures, request)
    return tables


def _together(request: ImportRequest, downloads: Sequence[Download]) -> ImportedTable | None:
    try:
        return imported(request, downloads)
    except InputError:
        return None  # what each lacks alone is the clearer reason


def _alike(tables: Sequence[ImportedTable]) -> list[list[ImportedTable]]:
    """Those that are split in the same ways. Naming files chooses the severities and causes."""
    chosen = {cell for table in tables if table.is_named for cell in _cells(table, CASE_DIMENSIONS)}
    groups: dict[tuple[str, ...], list[ImportedTable]] = {}
    for table in tables:
        if not chosen or _cells(table, CASE_DIMENSIONS) <= chosen:
            splits = tuple(column for column in SPLIT_BY if set(table.labels(column)) - {ALL})
            groups.setdefault(splits, []).append(table)
    return list(groups.values())


def _each_with_more(tables: Sequence[ImportedTable]) -> list[ImportedTable]:
    """Those that have something which the larger and later ones lack."""

    def merit(table: ImportedTable) -> tuple[int, list[int]]:
        return len(_cells(table)), table.years[-1:]

    parts = []
    covered: set[tuple[str, ...]] = set()
    for table in sorted(tables, key=merit, reverse=True):
        if not _cells(table) <= covered:
            parts.append(table)
            covered |= _cells(table)
    return parts


def _cells(table: ImportedTable, columns: Sequence[str] = SPLIT_BY) -> set[tuple[str, ...]]:
    return {tuple(row.get(column, "") for column in columns) for row in table.records_with_figures}


def _joined(
    request: ImportRequest, tables: list[ImportedTable], parts: Sequence[ImportedTable]
) -> list[ImportedTable]:
    """The tables, with the whole in place of its parts if they make one."""
    if len(parts) < 2:
        return tables
    whole = _together(request, [download for part in parts for download in part.downloads])
    if whole is None or not _is_one_whole(request, whole):
        return tables
    return [whole, *(table for table in tables if table not in parts)]


def _is_one_whole(request: ImportRequest, table: ImportedTable) -> bool:
    return bool(request.causes) or not condition_of(table).is_mixture


def _with_younger_ages(
    request: ImportRequest, table: ImportedTable, failed: Sequence[Download]
) -> ImportedTable:
    """A file that stops short of the oldest ages is refused alone, but may complete another."""
    if not table.first_age or not failed:
        return table
    choices = [failed, *([download] for download in failed if len(failed) > 1)]
    for others in choices:
        whole = _together(request, [*others, *table.downloads])
        if whole and whole.first_age < table.first_age and _cells(whole) == _cells(table):
            return whole
    return table


def check_none_is_left_over(request: ImportRequest, tables: Sequence[ImportedTable]) -> None:
    """Taking one part of a condition for all of it would make every total too low."""
    for first, second in combinations(tables, 2):
        if not any(_separate_parts(first, second)):
            continue
        reason = "They are not split in the same way."
        try:
            imported(request, [*first.downloads, *second.downloads])
        except InputError as error:
            reason = f"Together, {error.problems[0].message}"
        message = (
            f"{first.label} and {second.label} are parts of one condition, but do not fit. "
            f"{reason} Download the parts in one export, or give --from only the files to use."
        )
        raise refuse("--from", message)


def _separate_parts(first: ImportedTable, second: ImportedTable) -> Iterator[bool]:
    """For severities and then causes: whether each table has its own, and none of the other's."""
    if bool(first.labels("severity")) != bool(second.labels("severity")):
        return
    for column in CASE_DIMENSIONS:
        hierarchy = hierarchy_of(column)
        pairs = [(one, other) for one in first.labels(column) for other in second.labels(column)]
        yield bool(pairs) and not any(hierarchy.overlap(*pair) for pair in pairs)
