"""The output folder of `burden sensitivity`."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np

from burden.assumptions.dump import input_paths, snapshot
from burden.book.files import book_files
from burden.quantity.axes import Array
from burden.storage.folder import Published, publish
from burden.storage.manifest import STUDY, fingerprint, stale_outputs
from burden.tables.write import CsvTable, table_files
from burden.uncertainty.analysis import SensitivityAnalysis
from burden.uncertainty.grid import TwoWayGrid
from burden.uncertainty.report.book import sensitivity_report
from burden.uncertainty.simulation import Simulation

CsvRows = Iterator[tuple[object, ...]]
ONE_WAY = ("case", "measure", "year", "value")
PROBABILISTIC = ("measure", "place", "year", "mean", "low", "high")
TORNADO = ("key", "measure", "year", "base", "at_low", "at_high")
TWO_WAY = ("row_key", "row_value", "column_key", "column_value", "measure", "year", "value")


def write_sensitivity(analysis: SensitivityAnalysis, folder: Path, html: bool = False) -> Published:
    document = analysis.plan.results.study.document
    study = fingerprint(snapshot(document))
    stale = stale_outputs(folder, "run", study)
    simulation = analysis.simulation
    files = {
        **book_files("sensitivity", sensitivity_report(analysis, stale), html),
        **table_files(sensitivity_tables(analysis)),
    }
    record = {"draws": simulation.draws, "seed": simulation.seed, STUDY: study}
    paths = publish(folder, "sensitivity", files, input_paths(document), record)
    paths.warnings += tuple(stale)
    return paths


def sensitivity_tables(analysis: SensitivityAnalysis) -> dict[str, CsvTable]:
    simulation = analysis.simulation
    tables = {
        "one_way": CsvTable(ONE_WAY, _one_way_rows(analysis)),
        "tornado": CsvTable(TORNADO, _tornado_rows(analysis)),
        "probabilistic": CsvTable(PROBABILISTIC, _probabilistic_rows(simulation)),
    }
    if analysis.grid:
        tables["two_way"] = CsvTable(TWO_WAY, _two_way_rows(analysis.grid, simulation.years))
    return tables


def _by_measure_and_year(years: Sequence[int], *totals: Mapping[str, Array]) -> CsvRows:
    for measure in totals[0]:
        for i, year in enumerate(years):
            figures = [float(total[measure][i]) for total in totals]
            yield measure, year, *figures


def _one_way_rows(analysis: SensitivityAnalysis) -> CsvRows:
    for case, totals in analysis.cases.totals.items():
        for row in _by_measure_and_year(analysis.simulation.years, totals):
            yield case, *row


def _tornado_rows(analysis: SensitivityAnalysis) -> CsvRows:
    simulation = analysis.simulation
    base = dict(zip(simulation.measures, simulation.base[:, -1], strict=True))
    for bar in analysis.bars:
        for row in _by_measure_and_year(simulation.years, base, bar.at_low, bar.at_high):
            yield bar.stream, *row


def _probabilistic_rows(simulation: Simulation) -> CsvRows:
    summary = simulation.summary
    for measure, place, year, index in simulation.rows():
        figures = [float(array[index]) for array in (summary.mean, summary.low, summary.high)]
        yield measure, place, year, *figures


def _two_way_rows(grid: TwoWayGrid, years: Sequence[int]) -> CsvRows:
    rows = grid.rows
    columns = grid.columns
    for i, j in np.ndindex(len(rows.values), len(columns.values)):
        totals = {measure: values[i, j] for measure, values in grid.totals.items()}
        for row in _by_measure_and_year(years, totals):
            yield rows.key, rows.values[i], columns.key, columns.values[j], *row
