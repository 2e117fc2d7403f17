"""`burden run --watch`: running again whenever an input is saved."""

import contextlib
import time
from pathlib import Path

from burden.cli.diff_summary import show_diff
from burden.cli.runs import Runs
from burden.cli.terminal import open_page, say, show_errors
from burden.comparison.compare import Diff
from burden.comparison.cost import cost_run
from burden.comparison.run import ComparedRun
from burden.problems import InputError

# Polling works alike on every system, on network drives, and with editors that save by replacing
# the file.
POLL_SECONDS = 0.05

Stamp = tuple[int, int, int] | None


def _stamp(path: Path) -> Stamp:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino


class Watcher:
    """Watches every file that the last run tried to read, even one that was missing."""

    def __init__(self, runs: Runs, opens_page: bool = False) -> None:
        self.runs = runs
        self.opens_page = opens_page
        self.stamps: dict[Path, Stamp] = {}
        self.last: dict[str, ComparedRun] = {}

    def _read(self, path: Path) -> bytes:
        # Stamped before reading, so that a save during the run is noticed.
        self.stamps.setdefault(path, _stamp(path))
        return path.read_bytes()

    def rerun(self) -> None:
        self.stamps = {}
        started = time.perf_counter()
        try:
            runs, written = self.runs.run(self._read)
        except InputError as error:
            show_errors(error)
            say("The last good outputs are kept. Mend this and save again.")
            return
        sides = {name: cost_run(run.results, name) for name, run in runs.items()}
        if not self.last:
            self.runs.show(runs, written)
            if self.opens_page:
                open_page(written)
        for name, before in self.last.items():
            say(f"--- {name}, since the last run ---")
            show_diff(Diff(before, sides[name]), brief=True)
        if self.last:
            self.runs.show_intervals(runs)
        self.last = sides
        seconds = time.perf_counter() - started
        say(f"Ran in {seconds:.2f} s. Watching {len(self.stamps)} files; Ctrl+C stops.")

    def wait_for_save(self) -> None:
        """Wait for a change and then for stillness, since an editor may write a file in pieces."""
        earlier = self.stamps
        while True:
            time.sleep(POLL_SECONDS)
            now = {path: _stamp(path) for path in self.stamps}
            if now != self.stamps and now == earlier:
                return
            earlier = now


def watch_and_rerun(runs: Runs, opens_page: bool) -> None:
    watcher = Watcher(runs, opens_page)
    with contextlib.suppress(KeyboardInterrupt):
        while True:
            watcher.rerun()
            watcher.wait_for_save()
