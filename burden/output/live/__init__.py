"""The live workbook of `burden run --formulas`, and the study in one that has been edited."""

from dataclasses import replace
from pathlib import Path

from burden.model.results import Results
from burden.output.live.portable import origin_of
from burden.study.study import Study
from burden.tables.files import InputFile
from burden.workbook.live.write import model_bytes


def model_workbook(results: Results) -> bytes:
    """A study too large for a spreadsheet is refused."""
    return model_bytes(results, origin_of(results.study))


def study_of_workbook(file: InputFile | Path) -> Study:
    """The study with the workbook's edits. Its warnings say what else was changed there, such as a formula."""
    from burden.output.live.edited import read_edited

    edited = read_edited(file if isinstance(file, InputFile) else InputFile(Path(file).absolute()))
    return replace(edited.study, warnings=tuple(edited.warnings))
