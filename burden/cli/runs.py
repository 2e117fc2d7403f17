"""Running the studies named on the command line."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

from burden.cli.options import output_folder
from burden.cli.terminal import Stopwatch, complain, say, show_files, show_sheet, show_summary, warn
from burden.cost.results import Results
from burden.run_folder import Run, run_files, write_run
from burden.storage.folder import Published
from burden.tables.files import InputFile, Reader


@dataclass(frozen=True)
class Runs:
    paths: Sequence[Path]
    sets: Sequence[str]
    out: Path | None
    formulas: bool
    html: bool = False
    draws: int | None = None

    def run(self, read: Reader | None = None) -> tuple[dict[str, Run], list[Path]]:
        """Nothing is written unless every study is valid."""
        files = [InputFile(path, read or Path.read_bytes) for path in self.paths]
        stopwatch = Stopwatch()
        with stopwatch.step("Reading and running"):
            runs = run_files(files, self.sets, self.draws)
            warnings = list(chain.from_iterable(run.warnings for run in runs.values()))
        warn(warnings)
        with stopwatch.step("Writing the files"):
            written = self._write(runs)
        warn(chain.from_iterable(paths.warnings for paths in written))
        return runs, list(chain.from_iterable(written))

    def _write(self, runs: Mapping[str, Run]) -> list[Published]:
        written = []
        for name, run in runs.items():
            folder = output_folder(self.out, name)
            if self.out and len(runs) > 1:
                folder = self.out / name
            written.append(write_run(run, folder, self.formulas, self.html))
        if len(runs) > 1:
            from burden.comparison.files import write_comparison

            folder = output_folder(self.out, "comparison")
            written.append(write_comparison(_results_of(runs), folder, self.html))
        return written

    def show(self, runs: Mapping[str, Run], written: Sequence[Path]) -> None:
        if len(runs) == 1:
            (run,) = runs.values()
            show_summary(run.summary)
        else:
            self._show_several(_results_of(runs))
            self.show_intervals(runs)
        show_files(written)

    def show_intervals(self, runs: Mapping[str, Run]) -> None:
        """For where the terminal has shown a comparison in place of each study's own summary."""
        for name, run in runs.items():
            if run.intervals:
                say(f"--- {name}, with intervals ---")
                show_summary(run.summary._replace(notes=run.intervals.notes))

    def _show_several(self, runs: Mapping[str, Results]) -> None:
        from burden.comparison.report.side_by_side import main_measures_side_by_side

        show_sheet(main_measures_side_by_side(runs))
        caveats: dict[str, list[str]] = {}
        for name, results in runs.items():
            for caveat in results.caveats:
                caveats.setdefault(caveat, []).append(name)
        for caveat, names in caveats.items():
            complain(f"Note ({', '.join(names)}): {caveat}")


def _results_of(runs: Mapping[str, Run]) -> dict[str, Results]:
    return {name: run.results for name, run in runs.items()}
