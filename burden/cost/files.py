"""The CSV files of a run."""

import hashlib
import itertools
import math

import numpy as np

from burden.cost.ratios import CostRatios, Ratios
from burden.cost.results import COLUMNS, Results
from burden.quantity import Quantity, join
from burden.quantity.axes import aligned, shape
from burden.tables.write import FLOAT_FORMAT, csv_bytes, csv_cell

RESULTS_CSV = "results.csv"
RESULTS = "results"  # the manifest's key for `results_fingerprint`


def csv_files(results: Results) -> dict[str, bytes]:
    files = {
        RESULTS_CSV: results_csv(results),
        "ratios.csv": ratios_csv(results),
        "payers.csv": payers_csv(results),
    }
    if results.fraction:
        files["fractions.csv"] = fractions_csv(results, results.fraction)
    return files


def results_csv(results: Results) -> bytes:
    """As `csv_bytes` would write the rows, but faster, with one template for each measure."""
    parts = [csv_bytes(COLUMNS, [])]
    for name, labels, values in results.blocks():
        axes = [map(_literal, axis) for axis in ([name], *labels)]
        line_end = f",{FLOAT_FORMAT},{_literal(results.units[name])}\n"
        template = line_end.join([*map(",".join, itertools.product(*axes)), ""])
        numbers = values.ravel() + 0.0  # which has no negative zero
        parts.append((template % tuple(numbers.tolist())).encode())
    return b"".join(parts)


def results_fingerprint(results: Results, csv_sha256: str) -> str:
    """It ties a results.csv to the figures that it was written from.

    Where a later run gives the same fingerprint, it need not read the file to know what is in it.
    """
    digest = hashlib.sha256(csv_sha256.encode())
    for name, labels, values in results.blocks():
        digest.update(ascii((name, labels, results.units[name])).encode())
        digest.update(values.tobytes())
    return digest.hexdigest()


def _literal(label: object) -> str:
    """A cell, as part of a template for the % operator."""
    return csv_cell(label).replace("%", "%%")


def ratios_csv(results: Results) -> bytes:
    """A ratio with no denominator is empty."""
    structure = results.structure
    taken = {*structure.places, structure.total}
    ratios = Ratios(results, [region for region in results.regions if region not in taken])
    rows = []
    for cost in results.costs:
        cells = itertools.product(*ratios.cases.axes.values())
        columns = [ratio.values.ravel().tolist() for ratio in ratios.of(cost.key)]
        for cell, *values in zip(cells, *columns, strict=True):
            rows.append([cost.key, *cell, *map(_if_finite, values)])
    return csv_bytes(("measure", "place", "year", *CostRatios._fields), rows)


def _if_finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def payers_csv(results: Results) -> bytes:
    rows = []
    for cost, by_payer in results.payers.items():
        for payer, amount in by_payer.items():
            with_total = join("place", amount, (results.structure.total, amount.sum("place")))
            cells = itertools.product(*with_total.axes.values())
            for cell, value in zip(cells, with_total.values.ravel().tolist(), strict=True):
                rows.append([cost, payer, *cell, value])
    return csv_bytes(("measure", "payer", "place", "year", "value"), rows)


def fractions_csv(results: Results, fraction: Quantity) -> bytes:
    axes = {"cause": results.structure.causes, **results.inputs["inputs.population"].axes}
    values = np.broadcast_to(aligned(fraction.values, fraction.axes, axes), shape(axes))
    cells = zip(itertools.product(*axes.values()), values.ravel().tolist(), strict=True)
    return csv_bytes((*axes, "fraction"), [[*labels, value] for labels, value in cells])
