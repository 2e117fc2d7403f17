"""`burden.write`, and what the objects that it saves have in common."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from burden.api.arguments import PathLike, path_of, switch, warn, wrong_type
from burden.book.summary import Summarised
from burden.cost.results import Results
from burden.storage.folder import Published
from burden.tables.write import CsvTable

if TYPE_CHECKING:
    import pandas as pd


class Output(Summarised):
    """What a public function gives: a command's figures, ready to be shown or saved."""

    @property
    def notes(self) -> list[str]:
        """What a reader must know to quote the figures."""
        return list(self._summary().notes)

    def _write(self, folder: Path, html: bool) -> Published:
        raise NotImplementedError


def write(
    results: Results | Output, directory: PathLike, *, formulas: bool = False, html: bool = False
) -> list[Path]:
    """Write into a folder the files that the matching command would, and give their paths.

    `html` adds the web page. `formulas` adds model.xlsx to the results of `run`.
    """
    folder = path_of(directory, "directory")
    formulas = switch(formulas, "formulas")
    html = switch(html, "html")
    if isinstance(results, Results):
        from burden.cost.cases import one_way
        from burden.run_folder import Run, write_run

        cases = one_way(results.study)
        paths = write_run(Run(results, cases), folder, formulas, html)
        warn(cases.warnings)
    elif not isinstance(results, Output):
        raise wrong_type("results", "what burden.run or another analysis gives", results)
    elif formulas:
        raise wrong_type("with formulas=True, results", "what burden.run gives", results)
    else:
        paths = results._write(folder, html)
    warn(paths.warnings)
    return list(paths)


def frame_of(table: CsvTable) -> pd.DataFrame:
    """A figure that does not exist is NaN, even in a column that has no other."""
    import pandas as pd

    frame = pd.DataFrame(list(table.rows), columns=list(table.header))
    if frame.empty:
        return frame
    return frame.astype({name: float for name in frame if frame[name].isna().all()})


def optional_frame(tables: Mapping[str, CsvTable], name: str) -> pd.DataFrame | None:
    """None where the command would not write that file."""
    return frame_of(tables[name]) if name in tables else None
