"""The mark between a table's cells, even where a spreadsheet has put each line in one cell."""

import csv
import itertools
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from burden.tables.sheet import NumberedRow

DELIMITERS = ",\t;|"
SAMPLED_LINES = 200
MOST_ROWS = 0.6
FIGURE = re.compile(r"[-\d., ]*\d[\d., eE%-]*")
QUOTED = '"(?:[^"]|"")*+"'


def delimiter_of(sample: str) -> str:
    """The one that leaves the most cells free of the others, a decimal comma aside."""
    if declared := re.match(r'"?sep=(.)', sample, re.IGNORECASE):
        return declared[1] if declared[1] in DELIMITERS else ","
    lines = _first_lines(sample)
    text = "".join(lines)
    candidates = [mark for mark in DELIMITERS if mark in text]
    if len(candidates) <= 1:
        return candidates[0] if candidates else ","
    return max(candidates, key=lambda mark: _count_clean_cells(lines, mark, candidates))


def _count_clean_cells(lines: list[str], delimiter: str, candidates: list[str]) -> int:
    """How many cells hold none of the other candidates, when the lines are split at this one."""
    rivals = [mark for mark in candidates if mark != delimiter]
    patterns = [r"(?<!\d),|,(?!\d)" if mark == "," else re.escape(mark) for mark in rivals]
    any_rival = re.compile("|".join(patterns))
    count = 0
    for line in lines:
        cells = next(csv.reader([line[:20_000]], delimiter=delimiter, skipinitialspace=True))
        if len(cells) > 1:
            count += sum(not any_rival.search(cell.strip()) for cell in cells if cell)
    return count


@dataclass(frozen=True)
class Packing:
    """How a table's lines lie in the first column of a sheet."""

    delimiter: str
    width: int
    outer: str  # at which the spreadsheet split a line into further cells

    def unpacked(self, rows: Iterable[NumberedRow]) -> Iterator[NumberedRow]:
        for number, packed in rows:
            cells = list(map(str.strip, self.split(_line_of(packed, self.outer))))
            if any(cells):
                yield number, cells

    def split(self, line: str) -> list[str]:
        """The spreadsheet takes the quotation marks off a line's first cell."""
        cells = split_line(line, self.delimiter)
        first, quote, _ = line.partition(f'{self.delimiter}"')
        excess = len(cells) - self.width
        if quote and excess > 0 and first.count(self.delimiter) == excess:
            return [first, *cells[excess + 1 :]]
        return cells


def packing_of(rows: Sequence[list[str]], outer: str = ";") -> Packing | None:
    """None unless these first rows are lone cells that split into the rows of a table."""
    lone_cells = [cells[0] for cells in rows if not any(cells[1:])]
    if len(rows) < 2 or len(lone_cells) < MOST_ROWS * len(rows):
        return None
    delimiter = delimiter_of("\n".join(lone_cells))
    lines = [split_line(line, delimiter) for line in lone_cells]
    widths = [len(cells) for cells in lines]
    width = max(set(widths), key=lambda width: (width * widths.count(width), width))
    data = [cells for cells in lines if len(cells) == width][1:]
    with_figures = sum(any(map(FIGURE.fullmatch, cells)) for cells in data)
    if width < 2 or with_figures < max(1, len(lines) / 4, MOST_ROWS * len(data)):
        return None
    if widths[0] == 1 and (width == 2 or not any(map(str.isalpha, "".join(lone_cells[1:])))):
        return None  # one column, of figures such as 1,234,567
    packing = Packing(delimiter, width, outer)
    for cells in rows:
        is_split_line = delimiter != outer and len(packing.split(_line_of(cells, outer))) == width
        if any(cells[1:]) and not is_split_line:
            return None  # an ordinary table, among many notes
    return packing


def _line_of(cells: list[str], outer: str) -> str:
    last = max((index for index, cell in enumerate(cells) if cell), default=0)
    return outer.join(cells[: last + 1])


def split_line(line: str, delimiter: str) -> list[str]:
    one_line = " ".join(line.splitlines())
    return next(csv.reader([one_line], delimiter=delimiter, skipinitialspace=True), [])


def _first_lines(sample: str) -> list[str]:
    return list(itertools.islice(filter(str.strip, sample.split("\n")), SAMPLED_LINES))


def packing_in_text(sample: str) -> Packing | None:
    """None unless most lines are one cell, which the spreadsheet quoted or padded."""
    lines = _first_lines(sample)
    whole_lines = lines[:-1] if len(lines) > 2 else lines  # the sample may cut the last
    for outer in ";,\t":
        bare = f'[^"{outer}]*+'
        empty_cell = f'(?:{outer} ?(?:"")?)'
        saved_cell = re.compile(f"{QUOTED}{empty_cell}*|{bare}{empty_cell}+")
        if sum(map(bool, map(saved_cell.fullmatch, lines))) <= len(lines) / 2:
            continue
        any_row = re.compile(f"(?:{QUOTED}|{bare})(?:{outer}(?:{QUOTED}|{bare}))*+")
        if all(map(any_row.fullmatch, whole_lines)):
            rows = filter(any, csv.reader(whole_lines, delimiter=outer, skipinitialspace=True))
            if packing := packing_of(list(rows), outer):
                return packing
    return None
