"""The output folder of `burden capture`."""

import math
from collections.abc import Sequence
from pathlib import Path

from burden.book.files import book_files
from burden.capture.analysis import CaptureAnalysis
from burden.capture.prevalence import STUDY_TABLE, StudyRate
from burden.capture.records import RecordRemark
from burden.capture.report.book import capture_book
from burden.capture.report.models import standings
from burden.storage.folder import Published, publish
from burden.tables.write import CsvTable, table_files

FIGURES = ("estimate", "se", "low", "high", "deviance", "df", "aic", "bic", "p", "effective_df")
MODEL_COLUMNS = ("model", *FIGURES, "family", "interval", "standing", "note")


def write_capture(analysis: CaptureAnalysis, folder: Path, html: bool = False) -> Published:
    files = {
        **book_files("capture", capture_book(analysis), html),
        **table_files(capture_tables(analysis)),
    }
    return publish(folder, "capture", files, [file.path for file in analysis.request.inputs])


def capture_tables(analysis: CaptureAnalysis) -> dict[str, CsvTable]:
    tables = {"models": _models_table(analysis)}
    if analysis.prevalence and analysis.prevalence.for_study:
        rates = analysis.prevalence.for_study
        tables[Path(STUDY_TABLE).stem] = _prevalence_table(rates, analysis.request.severity)
    if analysis.records.tallies:
        tables["records"] = CsvTable(RecordRemark._fields, analysis.records.remarks)
    return tables


def _models_table(analysis: CaptureAnalysis) -> CsvTable:
    """A figure that does not exist is an empty cell."""
    standing = standings(analysis)
    rows = []
    for model in analysis.estimates:
        fit = model.fit
        figures = [model.total, model.se, model.low, model.high]
        figures += [fit.deviance, fit.df, fit.aic, fit.bic, fit.p, fit.effective_df]
        cells = [None if math.isnan(figure) else float(figure) for figure in figures]
        words = [model.family, model.interval, standing.get(model.model), model.remarks]
        rows.append([model.model, *cells, *words])
    return CsvTable(MODEL_COLUMNS, rows)


def _prevalence_table(rates: Sequence[StudyRate], severity: str | None) -> CsvTable:
    records = [
        {
            "sex": rate.sex,
            "age": rate.band.label,
            "severity": severity,
            "prevalence": rate.prevalence,
        }
        for rate in rates
    ]
    header = [column for column, value in records[0].items() if value is not None]
    rows = []
    for record in records:
        rows.append([record[column] for column in header])
    return CsvTable(header, rows)
