"""`burden.load` and `burden.run`."""

from pathlib import Path

from burden.api.arguments import PathLike, path_of, warn
from burden.book.summary import Summarised, Summary
from burden.bundle import bundled
from burden.cost.results import Results as PlainResults
from burden.cost.study import Study, load_study


class Results(PlainResults, Summarised):
    """The results of a study. Only `frame` and `study` are public."""

    def _heading(self) -> str:
        return f"Results of {self.study!r}"

    def _summary(self) -> Summary:
        from burden.cost.report.book import run_summary

        return run_summary(self)


StudyLike = Study | Results | PathLike


def load(path: PathLike | None = None) -> Study:
    """Read an assumptions file and its tables, or the bundled 2010 study.

    Bad input raises InputError.
    """
    if path is None:
        return load_study(bundled("assumptions/base.yaml"))
    return load_study(path_of(path, "path", "the path of an assumptions file"))


def run(study: StudyLike) -> Results:
    """Work out a study's results. What the command line would warn of becomes a Python warning."""
    results = results_of(study)
    warn(results.warnings)
    return results


def study_or_path(source: object, name: str = "study") -> Study | Path:
    if isinstance(source, PlainResults):
        return source.study
    if isinstance(source, Study):
        return source
    expected = "a Study, its Results or the path of an assumptions file"
    return path_of(source, name, expected).absolute()


def results_of(source: object) -> Results:
    if isinstance(source, Results):
        return source
    study = study_or_path(source)
    return Results(load_study(study) if isinstance(study, Path) else study)
