"""Words and tables for the terminal.

They are printed as plain text, so that users' words are never markup.
"""

import io
import os
import re
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from burden.book.text import sheet_lines
from burden.problems import InputError, Problem

if TYPE_CHECKING:
    from burden.book.contents import Sheet
    from burden.book.summary import Summary

MAX_MISTAKES = 100
QUIET_SECONDS = 2.0  # work that is over sooner shows no progress
TICK_SECONDS = 0.25
CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def set_up_streams() -> None:
    """Output to a file or a pipe is UTF-8, unless PYTHONIOENCODING names another encoding.

    Windows would use a code page there, which lacks most scripts.
    """
    is_chosen = bool(os.environ.get("PYTHONIOENCODING"))
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if is_chosen or stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def say(text: str = "") -> None:
    print(CONTROL_CHARACTERS.sub("?", text), flush=True)


def complain(text: str) -> None:
    print(CONTROL_CHARACTERS.sub("?", text), file=sys.stderr, flush=True)


def show_errors(error: InputError) -> None:
    for problem in error.problems[:MAX_MISTAKES]:
        complain(f"Error: {problem}")
    if len(error.problems) > MAX_MISTAKES:
        complain("There are more mistakes. Mend these, and try again.")


def warn(warnings: Iterable[Problem]) -> None:
    for warning in dict.fromkeys(warnings):
        complain(f"Warning: {warning}")


def show_sheet(sheet: "Sheet", most_rows: int | None = None) -> None:
    for line in sheet_lines(sheet, most_rows):
        say(line)
    say()


def show_summary(summary: "Summary") -> None:
    for sheet in summary.sheets:
        show_sheet(sheet)
    for finding in summary.findings:
        say(finding)
    for note in summary.notes:
        complain(f"Note: {note}")


def show_files(paths: Iterable[Path]) -> None:
    """The copies of the input tables go unmentioned."""
    from burden.tables.files import shown

    warn(getattr(paths, "warnings", ()))
    for path in paths:
        if path.parent.name != "tables" or path.name == "assumptions.yaml":
            say(f"Wrote {shown(path)}")


def open_page(paths: Iterable[Path]) -> None:
    """Show the last web page among the files in the user's browser."""
    import webbrowser

    *_, page = (path for path in paths if path.suffix == ".html")
    if not webbrowser.open(page.resolve().as_uri()):
        complain(f"Note: no browser could be started. Open {page.name} in yours.")


@contextmanager
def progress(description: str, total: float | None = None) -> Iterator[Callable[[float], None]]:
    """Gives a function to call with each amount done. The bar shows only on a terminal.

    With no total, it shows only that work is going on.
    """
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress, RenderableColumn
    from rich.spinner import Spinner

    # The spinner turns through any work that comes before or after what the bar measures.
    columns = (RenderableColumn(Spinner("line")), *Progress.get_default_columns())
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(escape(CONTROL_CHARACTERS.sub("?", description)), total=total)
        yield lambda amount: bar.advance(task, amount)


class Stopwatch:
    """Progress for work whose length is not known: the step in hand, and the seconds so far."""

    def __init__(self) -> None:
        self.started = time.monotonic()

    @contextmanager
    def step(self, description: str) -> Iterator[None]:
        """The line shows only on a terminal, and is wiped when the step ends."""
        if not sys.stderr.isatty():
            yield
            return
        is_done = threading.Event()
        ticker = threading.Thread(target=self._tick, args=(description, is_done), daemon=True)
        ticker.start()
        try:
            yield
        finally:
            is_done.set()
            ticker.join()

    def _tick(self, description: str, is_done: threading.Event) -> None:
        line = ""
        while not is_done.wait(TICK_SECONDS):
            seconds = time.monotonic() - self.started
            if seconds >= QUIET_SECONDS:
                line = f"{description}... {seconds:.0f} s"
                print(f"\r{line}", end="", file=sys.stderr, flush=True)
        if line:
            print(f"\r{' ' * len(line)}\r", end="", file=sys.stderr, flush=True)
