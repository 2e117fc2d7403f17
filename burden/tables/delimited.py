"""Text with commas, semicolons, tabs or bars between its cells."""

import codecs
import csv
import io
import itertools
import re
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from typing import IO

import numpy as np

from burden.problems import refuse
from burden.tables.delimiters import delimiter_of, packing_in_text, split_line
from burden.tables.files import MAX_BYTES, TOO_LARGE
from burden.tables.formats import OtherFormatError, check_bytes, check_text, zero_byte_error
from burden.tables.grid import CellGrid, as_grid
from burden.tables.sheet import MAX_COLUMNS, MAX_ROWS, TOO_LONG, NumberedRow, RawSheet
from burden.tables.text import Encoding, visible
from burden.tables.write import FORMULA_START

Opener = Callable[[], AbstractContextManager[tuple[IO[bytes], Callable[[], None]]]]
BLOCK = 1 << 20
FIRST_BLOCK = 1 << 14
PANDAS_FROM = 20_000_000  # bytes. For a smaller file, loading pandas costs more than it saves
END = "\0"  # a last line of our own, which an unclosed quote swallows
CODE_FENCE = "```"  # round a table that was copied from a chat or a Markdown page
PROTECTED = re.compile(r"'\s*[-=+@\t]")
ONE_LINE = "a line runs on for a megabyte, so this is not a table of rows. Save the data as CSV."
UNCLOSED = (
    'a quotation mark (") opens a cell here and is not closed in this row. Close it, or remove it.'
)


def delimited_sheet(label: str, opener: Opener) -> RawSheet:
    """`opener` gives the bytes, and a function to call as they are read."""
    encoding, size = _scan(opener, label)
    with opener() as (stream, _):
        text = io.TextIOWrapper(stream, encoding.name, encoding.errors)
        sample = visible(text.read(BLOCK // 8))
    check_text(label, sample)
    packing = packing_in_text(sample)
    delimiter = packing.delimiter if packing else delimiter_of(sample)

    def rows() -> Iterator[NumberedRow]:
        if packing:
            return packing.unpacked(_RowReader(opener, encoding, packing.outer, label).rows())
        return _RowReader(opener, encoding, delimiter, label).rows()

    def rows_and_grids() -> Iterator[NumberedRow | CellGrid]:
        if packing:
            return rows()
        return _RowReader(opener, encoding, delimiter, label).rows_and_grids(size >= PANDAS_FROM)

    warnings = encoding.warnings(label)
    return RawSheet("", label, rows, delimiter, warnings=warnings, rows_and_grids=rows_and_grids)


def _scan(opener: Opener, label: str) -> tuple[Encoding, int]:
    """Find the encoding and size in one quick pass, and refuse a file beyond the limits."""
    size = line_feeds = carriage_returns = 0
    with opener() as (stream, _):
        block = stream.read(BLOCK)
        check_bytes(label, block)
        encoding = Encoding(block)
        wide_decoder = None
        if not encoding.name.startswith("utf-8"):
            wide_decoder = codecs.getincrementaldecoder(encoding.name)("replace")
        while block:
            size += len(block)
            narrow = wide_decoder.decode(block).encode() if wide_decoder else block
            if b"\0" in narrow:
                raise zero_byte_error(label, narrow, line_feeds)
            line_feeds += _count(narrow, "\n")
            carriage_returns += _count(narrow, "\r")
            if size > MAX_BYTES:
                raise refuse(label, TOO_LARGE)
            if max(line_feeds, carriage_returns) > MAX_ROWS + 1:
                raise refuse(label, TOO_LONG)
            is_one_line = len(block) == BLOCK and b"\n" not in narrow and b"\r" not in narrow
            if is_one_line:
                check_text(label, narrow[: BLOCK // 8].decode(errors="replace"))
                raise OtherFormatError(label, ONE_LINE)
            encoding.feed(block)
            block = stream.read(BLOCK)
    return encoding, size


def _count(block: bytes, character: str) -> int:
    """Several times quicker than `bytes.count`."""
    return int(np.count_nonzero(np.frombuffer(block, np.uint8) == ord(character)))


class _RowReader:
    def __init__(self, opener: Opener, encoding: Encoding, delimiter: str, label: str) -> None:
        self.opener = opener
        self.encoding = encoding
        self.delimiter = delimiter
        self.label = label
        self.has_protected = False  # whether the text being parsed may need `unprotected`
        self.rows_read = 0  # blank ones too
        self.width = 0  # of the last row that had several cells

    def rows(self) -> Iterator[NumberedRow]:
        blocks = self.blocks(BLOCK // 8)
        return itertools.chain.from_iterable(self.parsed(block, blocks) for block in blocks)

    def rows_and_grids(self, with_pandas: bool) -> Iterator[NumberedRow | CellGrid]:
        blocks = self.blocks(BLOCK)
        for block in blocks:
            if grid := self.grid(block, with_pandas):
                self.rows_read += len(grid)
                self.width = grid.width
                yield grid
            else:
                yield from self.parsed(block, blocks)

    def blocks(self, largest: int) -> Iterator[str]:
        """Whole lines. The blocks start short, since often only the first rows are wanted."""
        size = FIRST_BLOCK
        with self.opener() as (stream, report):
            text = io.TextIOWrapper(stream, self.encoding.name, self.encoding.errors)
            while block := text.read(size):
                block = visible(block + text.readline())
                report()
                yield block
                size = min(2 * size, largest)
        yield END

    def grid(self, block: str, with_pandas: bool) -> CellGrid | None:
        """None if `parsed` might pass over a row, or change a cell."""
        has_fence = CODE_FENCE[0] in block and CODE_FENCE in block
        if not self.rows_read or has_fence or _may_be_protected(block):
            return None
        return as_grid(block, self.delimiter, self.rows_read + 1, with_pandas)

    def parsed(self, block: str, later_blocks: Iterator[str]) -> Iterator[NumberedRow]:
        """The rows of a block, and of later ones for as long as a quoted cell runs on into them."""
        number = self.rows_read
        lines_read = 0  # by the end of the last whole row

        def texts() -> Iterator[io.StringIO]:
            self.has_protected = False
            lines_given = 0
            for text in itertools.chain([block], later_blocks):
                self.has_protected |= _may_be_protected(text)
                yield io.StringIO(text)
                lines_given += text.count("\n") + (not text.endswith("\n"))
                if lines_given == lines_read:
                    return

        lines = itertools.chain.from_iterable(texts())
        reader = csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True)
        try:
            for number, raw in enumerate(reader, self.rows_read + 1):
                lines_read += 1
                if reader.line_num != lines_read:
                    lines_read = reader.line_num
                    self.check_multiline(number, raw)
                if len(raw) > MAX_COLUMNS:
                    message = f"a table may have {MAX_COLUMNS:,} columns at most."
                    raise refuse(f"{self.label}, row {number}", message)
                if len(raw) > 1:
                    self.width = len(raw)
                cells = list(map(str.strip, self.unquoted(raw[0]) if len(raw) == 1 else raw))
                if not any(cells) or cells[0] == END or cells[0].startswith(CODE_FENCE):
                    continue
                if number == 1 and cells[0].lower().startswith("sep="):
                    continue
                if self.has_protected:
                    cells = list(map(unprotected, cells))
                yield number, cells
        except csv.Error:
            where = f"{self.label}, row {number + 1}"
            raise refuse(where, f"a cell is too long, or {UNCLOSED}") from None
        self.rows_read = number

    def unquoted(self, cell: str) -> list[str]:
        """A spreadsheet that holds each line in one cell quotes only those with quotation marks."""
        if f'{self.delimiter}"' in cell:
            cells = split_line(cell, self.delimiter)
            if len(cells) == self.width:
                return cells
        return [cell]

    def check_multiline(self, number: int, cells: list[str]) -> None:
        """A cell may hold several lines, but not what look like whole rows of the table."""
        for cell in cells:
            if cell.endswith(END) or self.holds_rows(cell, len(cells)):
                raise refuse(f"{self.label}, row {number}", UNCLOSED)

    def holds_rows(self, cell: str, width: int) -> bool:
        """Whether a cell's later lines are as wide as the table, and have a number among them."""
        lines = cell.split("\n")[1:]
        if width <= 1 or any(line.count(self.delimiter) < width - 1 for line in lines if line):
            return False
        return bool(re.search(rf"{re.escape(self.delimiter)}\d", "".join(lines)))


def _may_be_protected(text: str) -> bool:
    """A search for one character is many times quicker than the search that it may save."""
    has_formula = "=" in text and '="' in text
    return has_formula or ("'" in text and bool(PROTECTED.search(text)))


def unprotected(cell: str) -> str:
    """Undo the two ways of making a spreadsheet keep text as text: `'=text` and `="036"`."""
    if cell.startswith("'") and FORMULA_START.match(cell):
        return cell[1:].strip()
    return cell[2:-1] if re.fullmatch(r'="[^"]*"', cell) else cell
