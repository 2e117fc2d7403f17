"""The output folder of `burden incidence`."""

from functools import cache
from pathlib import Path

from burden.assumptions.dump import input_paths, snapshot
from burden.book.files import book_files
from burden.incidence.report.book import incidence_report
from burden.incidence.report.context import IncidenceContext
from burden.incidence.results import IncidenceResults
from burden.incidence.rows import FigureKey, Figures, rows_of
from burden.storage.folder import Published, publish
from burden.tables.write import CsvTable, csv_bytes, csv_cell, table_files

# A folder of its own keeps the copy of the inputs apart from that of `burden run`, which may share
# the output folder.
INPUTS = "incidence-inputs"
WORKBOOK = "incidence.xlsx"
DETAIL = "incidence_detail.csv"
DETAIL_COLUMNS = (*FigureKey._fields, "value")


def write_incidence(context: IncidenceContext, folder: Path, html: bool = False) -> Published:
    document = context.study.document
    files = {
        **book_files(Path(WORKBOOK).stem, incidence_report(context), html),
        **table_files(incidence_tables(context.results)),
        DETAIL: _detail_csv(context.figures),
    }
    files |= {f"{INPUTS}/{name}": content for name, content in snapshot(document).items()}
    return publish(folder, "incidence", files, input_paths(document))


def incidence_tables(results: IncidenceResults) -> dict[str, CsvTable]:
    by_age = ("cause", "sex", "age")
    by_sex = ("cause", "sex")
    cases = rows_of([results.cases, results.per_100000], by_age)
    risks = rows_of([results.cumulative, results.first_onset], by_sex)
    return {
        "incidence": CsvTable([*by_age, "cases", "per_100000"], cases),
        "lifetime_risk": CsvTable([*by_sex, "cumulative", "first_onset"], risks),
    }


def _detail_csv(figures: Figures) -> bytes:
    """As `csv_bytes` would write the rows, but faster, since each label is escaped only once."""
    escaped = cache(csv_cell)
    heading = csv_bytes(DETAIL_COLUMNS, [])
    lines = []
    for labels, value in figures.items():
        keys = ",".join(map(escaped, labels))
        lines.append(f"{keys},{csv_cell(value)}\n")
    return heading + "".join(lines).encode()
