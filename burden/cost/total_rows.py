"""A cause or severity that is a total of others in its table, and would count people twice."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from burden.assumptions.input_builder import InputBuilder
from burden.problems import InputError, Problem, refuse, some_of
from burden.quantity import Quantity
from burden.quantity.axes import Array
from burden.tables.rows import sheets
from burden.tables.sheet import RawSheet
from burden.tables.table import Table
from burden.tables.text import as_name

LEVELS = ("mild", "moderate", "severe", "profound", "blind")
OPEN_ENDED = re.compile(
    r"\b(?:or|and) (?:worse|more|above|over|higher|greater)\b|\bat least\b|\bplus$"
    rf"|(?:{'|'.join(LEVELS)}) ?\+$"
)
# An acuity with no lower limit, such as `<6/18`.
BELOW_AN_ACUITY = re.compile(r"[^\d]*(?:<|≤|worse than|less than|below) ?\d+/\d+[^\d]*")
JOINED = re.compile(r"\b(?:or|and|to|including)\b|[+&/]")


def cumulative_warnings(table: Table, rates: Mapping[str, Array]) -> Iterator[Problem]:
    """A name that reaches past one level, with rates that are never below those of the other."""
    spellings = table.spellings.get("severity", {})
    words = {label: spellings.get(label, label).casefold().replace("_", " ") for label in rates}
    for label, wider in rates.items():
        included = []
        for other, narrower in rates.items():
            could_hold = (wider >= narrower).all() and (wider > narrower).any()
            if could_hold and narrower.any() and _includes(words[label], words[other]):
                included.append(other)
        if included:
            message = (
                f"'{label}' looks cumulative: it seems to include {some_of(included)}, and then "
                "counts those people twice. Give each level only its own people, by subtracting "
                "the worse levels, and name it for that level alone."
            )
            yield Problem(table.where_first("severity", label), message)


def _includes(name: str, other: str) -> bool:
    levels = _levels_in(name)
    other_levels = _levels_in(other)
    if levels and other_levels and min(other_levels) < min(levels):
        return False
    if BELOW_AN_ACUITY.fullmatch(name):
        return bool(BELOW_AN_ACUITY.fullmatch(other)) or LEVELS[-1] in other
    if OPEN_ENDED.search(name):
        return bool(OPEN_ENDED.search(other) or other_levels) or _stage(other) > _stage(name) > 0
    if JOINED.search(name) and len(levels) > 1 and other_levels:
        return max(other_levels) <= max(levels)
    return False


def _levels_in(name: str) -> list[int]:
    return [rank for rank, level in enumerate(LEVELS) if level in name]


def _stage(name: str) -> int:
    """The number in a name such as `stage 3 or worse`."""
    number = re.search(r"(?<![\d/])\d+(?![\d/])", name)
    return int(number[0]) if number else 0


Parts = Mapping[str, Array]  # each cause's or severity's numbers, over the same cells

_KIND = r"(?:causes?|severit(?:y|ies)|levels?|grades?|stages?|types?|cases|conditions?|categories)"
_CONDITION = r"(?:(?:vision|visual|sight|hearing)_(?:loss|impairments?)|impairments?|vi)"
_WHOLE = r"(?:all|any|every|overall|combined|sum|(?:grand_|sub_?)?totals?)"
# Whole names only: `total blindness` and `all other causes` are parts.
TOTAL_NAME = re.compile(
    rf"{_WHOLE}(?:_of)?(?:_all|_the)?(?:_{_KIND})?(?:_of)?(?:_{_CONDITION})?"
    r"(?:_prevalence|_combined|_together|_total)?"
    rf"|{_KIND}_{_WHOLE}"
)
# Beside milder levels, these are the worst one.
WORST_LEVEL = re.compile(r"total_\w+_loss")
RELATIVE_ROUNDING = 0.005  # of one cell
OVERALL_ROUNDING = 0.02  # of all the cells together
DESCRIPTIVE_SECTIONS = ("labels", "report")


def counted_parts(
    builder: InputBuilder, table: Table, rates: Quantity, column: str, labels: Sequence[str]
) -> tuple[str, ...]:
    """Those of a column's causes or severities that are to be added up.

    One that is called a total is left out. One that only looks like a total gets a warning, since
    a part can equal the others by chance.
    """
    if len(labels) < 2:
        return tuple(labels)
    dimension = column if column in rates.axes else "group"  # as a cost study calls its causes
    parts = {label: rates.select(dimension, label).values.ravel() for label in labels}
    warnings = builder.findings.warnings
    others = {label: parts[label] for label in labels if not is_called_total(label, column)}
    if not others:
        others = parts
    left_out = []
    for label in labels:
        if label in others:
            continue
        where = table.where_first(column, label)
        if user := _what_refers_to(builder, table, label):
            message = (
                f"'{label}' is a total of the other rows, and counts people twice. It is kept "
                f"only because {user} names it. Remove it there, and its rows here."
            )
        else:
            left_out.append(label)
            message = _left_out_message(label, parts[label], others)
        warnings.append(Problem(where, message))

    cumulative = list(cumulative_warnings(table, others)) if column == "severity" else []
    warnings += cumulative or _sum_warnings(table, column, others)
    return tuple(label for label in labels if label not in left_out)


def without_totals(table: Table, **counted: Sequence[str]) -> Table:
    """The table with zeros in the rows that are left out. `counted` has each column's parts."""
    is_counted = np.ones(len(table.rows), dtype=bool)
    for column in counted.keys() & table.labels.keys():
        labels, codes = table.labels[column]
        is_counted &= np.array([label in counted[column] for label in labels])[codes]
    numbers = {name: values * is_counted for name, values in table.numbers.items()}
    return replace(table, numbers=numbers)


def check_shares(builder: InputBuilder, table: Table, column: str, shares: Quantity) -> None:
    """A total is 100% beside others that sum to 100%. A half, equal to the rest, is ordinary."""
    labels = [str(label) for label in shares.axes[column]]
    summed = shares.sum(column).values
    is_excessive = (summed > 1 + OVERALL_ROUNDING).any()
    for label in labels if len(labels) > 1 else ():
        where = table.where_first(column, label)
        has_its_name = is_called_total(label, column)
        own = shares.select(column, label).values
        is_whole = np.allclose([own, summed - own], 1, atol=OVERALL_ROUNDING)
        if is_excessive and (has_its_name or is_whole):
            message = f"'{label}' is a total of the other shares, and would count people twice."
            raise refuse(where, f"{message} Remove it.")
        if has_its_name:
            message = (
                f"'{label}' is the name of a total, but it takes its own share of the cases. "
                "If it is a total, remove it and make the others sum to 100%. If not, rename it."
            )
            builder.findings.warn(where, message)


def is_called_total(label: str, column: str) -> bool:
    if column == "severity" and WORST_LEVEL.fullmatch(label):
        return False
    return bool(TOTAL_NAME.fullmatch(label))


def _what_refers_to(builder: InputBuilder, table: Table, label: str) -> str:
    """A key or another table that names the label, and so would fail without it."""
    builder.is_reusable = False
    for key, setting in builder.document.settings.items():
        listed = setting.value if isinstance(setting.value, list | tuple) else ()
        names = [as_name(str(name)) for name in (*key[1:], *listed)]
        if label in names and key[0] not in DESCRIPTIVE_SECTIONS:
            return ".".join(key)
    for other in builder.document.tables.values():
        with suppress(InputError):  # a mistake is reported when the table is read for its values
            for sheet in sheets(other.file):
                if sheet.label != table.label and label in _names_in(sheet):
                    return sheet.label
    return ""


def _names_in(sheet: RawSheet) -> set[str]:
    cells: set[str] = set()
    for _, row in sheet.rows():
        cells.update(row)
    return set(map(as_name, cells))


def _left_out_message(label: str, total: Array, others: Parts) -> str:
    message = f"'{label}' is a total, so it is left out: burden adds up the other rows itself."
    if _is_sum(total, list(others.values())):
        return f"{message} Remove its rows."
    summed = sum(part.sum() for part in others.values())
    comparison = "They do not add up to it."
    if total.any() and abs(summed / total.sum() - 1) > OVERALL_ROUNDING:
        comparison = f"They come to {summed / total.sum():.0%} of it."
    return (
        f"{message} {comparison} Remove its rows, and give any cases that the others lack as "
        "'other'. If it is no total, rename it."
    )


def _sum_warnings(table: Table, column: str, parts: Parts) -> Iterator[Problem]:
    for label, values in parts.items():
        others = {other: part for other, part in parts.items() if other != label and part.any()}
        if terms := terms_of(values, others):
            message = (
                f"'{label}' equals the sum of {some_of(terms)} in every row. If it is their total, "
                "it counts people twice: remove its rows."
            )
            yield Problem(table.where_first(column, label), message)


def terms_of(total: Array, others: Parts) -> list[str]:
    """Two or more that add up to it: all the others, or some if the cells rule out chance."""
    if len(others) < 2:
        return []
    if _is_sum(total, list(others.values())):
        return list(others)
    matrix = np.stack(list(others.values()), axis=1)
    weights, _, rank, _ = np.linalg.lstsq(matrix, total, rcond=1e-9)
    terms = [label for label, weight in zip(others, weights, strict=True) if weight > 0.5]
    is_telling = rank == len(others)
    if is_telling and len(terms) > 1 and _is_sum(total, [others[label] for label in terms]):
        return terms
    return []


def _is_sum(total: Array, terms: Sequence[Array]) -> bool:
    """To within the rounding of a published table."""
    gaps = abs(np.sum(terms, axis=0) - total)
    if not total.any() or gaps.sum() > OVERALL_ROUNDING * total.sum():
        return False
    rounding = _last_place(np.concatenate([total, *terms])) * (len(terms) + 1) / 2
    return bool((gaps <= np.maximum(rounding, RELATIVE_ROUNDING * total)).all())


def _last_place(numbers: Array) -> float:
    """The unit of the last decimal that any of them has."""
    for decimals in range(9):
        if np.allclose(numbers, numbers.round(decimals), rtol=0, atol=1e-12):
            return 10.0**-decimals
    return 0
