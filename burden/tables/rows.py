"""The rows of any table file. Its kind is told from its content, never from its name."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from typing import IO, TYPE_CHECKING, Any

from burden.problems import InputError, Problem, refuse, some_of, suggestion
from burden.tables.delimited import BLOCK, delimited_sheet
from burden.tables.delimiters import SAMPLED_LINES, packing_of
from burden.tables.files import MAX_BYTES, TOO_LARGE, InputFile
from burden.tables.formats import UNPACK, OtherFormatError, check_compound_file, check_zip
from burden.tables.sheet import NumberedRow, RawSheet

if TYPE_CHECKING:
    import zipfile

Progress = Callable[[float], None]
# The first bytes of each kind of file.
GZIP = b"\x1f\x8b"
ZIP = b"PK\x03\x04"
XLS = b"\xd0\xcf\x11\xe0"
MAX_MEMBERS = 100
EMPTY = "the table has no rows. Give a row of headings and then the data."


def sheets(file: InputFile, progress: Progress | None = None) -> list[RawSheet]:
    """Every sheet of a file, or the one that `file.sheet` names.

    `progress` counts up to `file.size`, in steps.
    """
    found = _sheets(_Source(file, file.label, progress))
    if file.sheet is None or (len(found) == 1 and not found[0].name):
        return found
    wanted = file.sheet.strip().casefold()
    named = [sheet for sheet in found if sheet.name.strip().casefold() == wanted]
    if not named:
        advice = suggestion(file.sheet, [sheet.name for sheet in found])
        message = f"{file.label} has no sheet '{file.sheet}'. {advice}"
        raise refuse(file.named_at or file.label, message)
    return named


def read_rows(file: InputFile, progress: Progress | None = None) -> Iterator[NumberedRow]:
    """The rows of a file that holds one table."""
    return only_sheet(file, filled_sheets(file, progress)).rows()


def filled_sheets(file: InputFile, progress: Progress | None = None) -> list[RawSheet]:
    found = [sheet for sheet in sheets(file, progress) if next(sheet.rows(), None)]
    if not found:
        raise refuse(file.label, EMPTY)
    return found


def only_sheet(file: InputFile, candidates: list[RawSheet]) -> RawSheet:
    """A hidden sheet counts only where no other would do."""
    visible = [sheet for sheet in candidates if not sheet.hidden] or candidates
    if len(visible) == 1:
        return visible[0]
    if file.named_at:
        example = f"{{path: {file.path.name}, sheet: '{visible[0].name}'}}"
        remedy = f"Name one beside the path, as in {example}."
    else:
        remedy = "Save the one that you mean as a file of its own."
    names = some_of(f"'{sheet.name}'" for sheet in visible)
    raise refuse(file.label, f"several sheets could be the table: {names}. {remedy}")


class _Source:
    """A file's bytes, and how much of them has been read."""

    def __init__(self, file: InputFile, label: str, progress: Progress | None = None) -> None:
        self.file = file
        self.label = label
        self.progress = progress
        self.reached = 0
        with file.open() as raw:
            self.start = raw.read(len(XLS))

    def reach(self, position: int) -> None:
        if self.progress and position > self.reached:
            self.progress(position - self.reached)
            self.reached = position

    @contextmanager
    def open(
        self, member: "zipfile.ZipInfo | None"
    ) -> Iterator[tuple[IO[bytes], Callable[[], None]]]:
        """The unpacked bytes, and a function that reports how far they have been read."""
        with self.file.open() as raw, ExitStack() as stack:
            stream: Any = raw
            if member or self.start.startswith(GZIP):
                import gzip
                import zipfile

                stack.enter_context(_unpacking(self.label))
                if member:
                    archive = zipfile.ZipFile(raw)
                    stream = archive.open(member)
                else:
                    stream = gzip.GzipFile(fileobj=raw)
            yield stack.enter_context(stream), lambda: self.reach(raw.tell())


@contextmanager
def _unpacking(label: str) -> Iterator[None]:
    import lzma
    import zipfile
    import zlib

    try:
        yield
    except InputError:
        raise
    except (
        OSError,
        EOFError,
        RuntimeError,
        ValueError,
        zipfile.BadZipFile,
        zlib.error,
        lzma.LZMAError,
    ):
        message = "this file is damaged, cut short or has a password. Download or save it again."
        raise refuse(label, message) from None


def _sheets(source: _Source, is_packed: bool = False) -> list[RawSheet]:
    if source.start == XLS:
        from burden.tables.excel import xls_sheets

        check_compound_file(source.label, source.file.content)
        return list(map(_with_lines_split, xls_sheets(source.file.content, source.label)))
    if source.start != ZIP:
        return _member(source, None, source.label)
    import zipfile

    with _unpacking(source.label), source.file.open() as raw:
        members = zipfile.ZipFile(raw).infolist()
    if sum(member.file_size for member in members) > MAX_BYTES:
        raise refuse(source.label, TOO_LARGE)
    names = {member.filename for member in members}
    if "[Content_Types].xml" in names and any(name.endswith("workbook.xml") for name in names):
        from burden.tables.excel import xlsx_sheets

        return list(map(_with_lines_split, xlsx_sheets(source.file.content, source.label)))
    check_zip(source.label, names)
    if is_packed:
        raise refuse(source.label, f"this is an archive within an archive. {UNPACK}")
    return _archive(source, members)


def _with_lines_split(sheet: RawSheet) -> RawSheet:
    """A spreadsheet that expects another delimiter puts each line of a CSV file in one cell."""

    def rows() -> Iterator[NumberedRow]:
        stream = sheet.rows()
        first_rows = list(islice(stream, SAMPLED_LINES))
        packing = packing_of([cells for _, cells in first_rows])
        every_row = chain(first_rows, stream)
        return packing.unpacked(every_row) if packing else every_row

    return replace(sheet, rows=rows)


def _archive(source: _Source, members: "list[zipfile.ZipInfo]") -> list[RawSheet]:
    members = [
        member
        for member in members
        if not member.is_dir() and not member.filename.startswith("__MACOSX")
    ]
    if len(members) > MAX_MEMBERS:
        message = f"this archive holds more than {MAX_MEMBERS} files."
        raise refuse(source.label, f"{message} Unpack the one that you need.")
    found = []
    unreadable: list[Problem] = []
    for member in members:
        try:
            inside = _member(source, member, f"{source.label}, {member.filename}")
        except OtherFormatError as error:
            unreadable += error.problems
            continue
        found += [replace(sheet, name=sheet.name or member.filename) for sheet in inside]
    if unreadable and not found:
        raise InputError(*unreadable)
    return found


def _member(source: _Source, member: "zipfile.ZipInfo | None", label: str) -> list[RawSheet]:
    opener = partial(source.open, member)
    with opener() as (stream, _):
        is_workbook = stream.read(len(XLS)) in (ZIP, XLS)
    if not is_workbook:
        return [delimited_sheet(label, opener)]
    with opener() as (stream, _):
        size_so_far = 0
        while stream.read(BLOCK):
            if size_so_far > MAX_BYTES:
                raise refuse(label, TOO_LARGE)
            size_so_far += BLOCK
    with opener() as (stream, _):
        content = stream.read()
    unpacked = InputFile(source.file.path, lambda _: content)
    return _sheets(_Source(unpacked, label), is_packed=True)
