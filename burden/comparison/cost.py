"""A cost study as a side of a diff, and the totals of many coalitions of changes to it.

Most changes alter only the values of some input cells. Changes that alter different cells can be
combined cell by cell. So a study is built for each change, not for each coalition, and the
coalitions go through the equations as draws.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from itertools import chain, compress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from burden.assumptions.document import Document
from burden.assumptions.flat import flat_assumptions
from burden.comparison.figures import Figures
from burden.comparison.run import (
    Coalition,
    Coalitions,
    ComparedRun,
    DocumentOf,
    Headline,
    HeadlineFigure,
    Outcome,
    StudyKind,
)
from burden.cost.batch import (
    PLACE_DRAWS_A_PASS,
    along_draws,
    same_formulas,
    totals_by_draw,
    totals_of,
)
from burden.cost.measures import DEATHS, PREVALENCE, TOTALS, Measure
from burden.cost.model import Model
from burden.cost.results import ROW_ORDER, Results
from burden.cost.schema import DESCRIPTIVE_KEYS
from burden.cost.stages.programme import PROGRAMME
from burden.cost.study import Study, build_study
from burden.dimensions import ALL
from burden.quantity import Quantity, given
from burden.quantity.axes import Array

# The largest group of overlapping changes that is tried in every combination.
MAX_OVERLAPPING = 6

StudyOf = Callable[[Coalition], Study]


class ProbedInput(NamedTuple):
    """An input, and the changes that were seen to alter each of its cells."""

    quantity: Quantity  # with a draw for each probe, unless it is the same in all of them
    altered_by: NDArray[np.bool_]  # by cell and player


def coalition_totals(
    document_of: DocumentOf, coalitions: Coalitions, headlines: Sequence[Headline]
) -> Array:
    """The headlines of each coalition, with 0 for any that it lacks."""
    start = build_study(document_of(frozenset()))

    @cache
    def study_of(coalition: Coalition) -> Study:
        return build_study(document_of(coalition), like=start)

    def on_top_of(taken: Coalition, more: Coalition) -> Study:
        return study_of(taken | more)

    everyone = frozenset(range(coalitions.shape[1]))

    def keeps_formulas(player: int) -> bool:
        if not same_formulas(start, study_of(frozenset([player]))):
            return False
        return same_formulas(study_of(everyone), study_of(everyone - {player}))

    structural = [player for player in sorted(everyone) if not keeps_formulas(player)]
    numerical = everyone - set(structural)
    worth = np.zeros((len(coalitions), len(headlines)))
    for taken, rows in _rows_by_subset(coalitions, structural).items():
        totals = _totals(partial(on_top_of, taken), numerical, coalitions[rows])
        for column, (measure, year) in enumerate(headlines):
            if measure in totals:
                year_index = start.structure.years.index(int(year))
                worth[rows, column] = totals[measure][year_index]
    return worth


def _rows_by_subset(coalitions: Coalitions, players: Sequence[int]) -> dict[Coalition, list[int]]:
    """The rows of `coalitions`, grouped by which of `players` they hold."""
    rows: dict[Coalition, list[int]] = {}
    for row, is_member in enumerate(coalitions[:, list(players)].tolist()):
        subset = frozenset(compress(players, is_member))
        rows.setdefault(subset, []).append(row)
    return rows


def _totals(study_of: StudyOf, players: Coalition, coalitions: Coalitions) -> dict[str, Array]:
    """Each measure by year and coalition."""
    start = study_of(frozenset())
    order = sorted(players)
    # Each change is tried first and last, since another change may hide its effect at one end.
    alone = [frozenset([player]) for player in order]
    all_but_one = [players - {player} for player in order]
    probes = [frozenset[int](), players, *alone, *all_but_one]
    if not all(same_formulas(start, study_of(probe)) for probe in probes):
        return _totals_study_by_study(study_of, order, coalitions)

    probed = {}
    for key in start.inputs:
        versions = [study_of(probe).inputs[key] for probe in probes]
        probed[key] = _probed_input(versions, key)

    batch_size = max(PLACE_DRAWS_A_PASS // len(start.structure.places), 1)
    batch_totals = []
    for first in range(0, len(coalitions), batch_size):
        batch = coalitions[first : first + batch_size]
        inputs = {key: _input_draws(study_of, key, order, probed[key], batch) for key in probed}
        model = Model(inputs, start.structure)
        batch_totals.append(totals_by_draw(model, len(batch)))

    totals = {}
    for measure in batch_totals[0]:
        totals[measure] = np.concatenate([part[measure] for part in batch_totals], axis=1)
    return totals


def _totals_study_by_study(
    study_of: StudyOf, players: Sequence[int], coalitions: Coalitions
) -> dict[str, Array]:
    """As `_totals`, by building every coalition's study, for when their formulas differ."""
    studies = []
    for row in coalitions:
        coalition = frozenset(player for player in players if row[player])
        studies.append(study_of(coalition))
    by_study = totals_of(studies)
    zeros = np.zeros(len(study_of(frozenset()).structure.years))
    totals = {}
    for measure in set(chain.from_iterable(by_study)):
        totals[measure] = np.stack([one.get(measure, zeros) for one in by_study], axis=1)
    return totals


def _probed_input(versions: Sequence[Quantity], key: str) -> ProbedInput:
    """`versions` are the input with no change, with all, with each alone, and without each."""
    quantity = along_draws(versions, key)
    players = len(versions) // 2 - 1
    if "draw" not in quantity.axes:
        return ProbedInput(quantity, np.zeros((0, players), dtype=bool))
    values = np.nan_to_num(quantity.values.reshape(-1, len(versions)), nan=-np.inf)
    with_none, with_all, alone, all_but_one = np.split(values, [1, 2, 2 + players], axis=1)
    altered_by = (alone != with_none) | (all_but_one != with_all)
    return ProbedInput(quantity, _with_overlaps(altered_by))


def _with_overlaps(altered_by: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Where a few changes overlap, take each of them to alter all their cells.

    The probes can miss a cell: a share averted everywhere can be hidden at one end by a place's
    own share, and at the other by its region's.
    """
    active = np.flatnonzero(altered_by.any(axis=0))
    cells = altered_by[:, active].astype(float)
    linked = cells.T @ cells > 0
    for _ in range(MAX_OVERLAPPING):
        linked = linked.astype(float) @ linked > 0
    linked &= linked.sum(axis=0) <= MAX_OVERLAPPING
    widened = altered_by.copy()
    widened[:, active] |= cells @ linked > 0
    return widened


def _input_draws(
    study_of: StudyOf, key: str, order: Sequence[int], probed: ProbedInput, coalitions: Coalitions
) -> Quantity:
    """An input with a draw for each coalition.

    Each cell comes from the study that has just those of the coalition's changes that alter it.
    """
    quantity, altered_by = probed
    if "draw" not in quantity.axes:
        return quantity
    axes = {name: labels for name, labels in quantity.axes.items() if name != "draw"}
    zeros = given(np.zeros(quantity.values.shape[:-1]), axes, quantity.detail, "")
    values = np.empty((len(altered_by), len(coalitions)))
    patterns, pattern_of_cell = np.unique(altered_by, axis=0, return_inverse=True)
    for index, pattern in enumerate(patterns):
        cells = np.flatnonzero(pattern_of_cell.ravel() == index)
        players = list(compress(order, pattern))
        for taken, rows in _rows_by_subset(coalitions, players).items():
            broadcast = study_of(taken).inputs[key] + zeros
            values[cells[:, None], np.array(rows)] = broadcast.values.ravel()[cells, None]
    draws = values.reshape(*zeros.values.shape, len(coalitions))
    draw_axes = {**axes, "draw": range(len(coalitions))}
    return given(draws, draw_axes, quantity.detail, quantity.name, quantity.unit)


class Costs(StudyKind):
    name = "cost"
    columns = ("measure", *ROW_ORDER)
    charted = tuple(measure.key for measure in (*TOTALS, PREVALENCE, DEATHS))
    descriptive = DESCRIPTIVE_KEYS

    def outcome(self, document: Document[Any]) -> Outcome:
        return outcome_of(Results(build_study(document)))

    def notes_on(self, key: str) -> list[str]:
        section, *inner = key.split(".")
        if section == "costs" and inner[1:2] == ["payers"]:
            return ["Who pays is not compared here. See each study's payers.csv."]
        if section == PROGRAMME:
            return ["A programme's cost is not compared here: 'burden invest' counts it."]
        return []

    def totals(
        self, document_of: DocumentOf, coalitions: Coalitions, headlines: Sequence[Headline]
    ) -> Array:
        return coalition_totals(document_of, coalitions, headlines)


COSTS = Costs()


def cost_run(results: Results, label: str) -> ComparedRun:
    study = results.study
    return ComparedRun(
        label,
        COSTS,
        outcome=outcome_of(results),
        places=study.structure.places,
        assumptions=flat_assumptions(study.document, study.numbers),
        hashes={key: table.file.sha256 for key, table in study.document.tables.items()},
        document=study.document,
        tables=study.tables,
        scope=results.scope,
        warnings=lambda: results.warnings,
    )


def outcome_of(results: Results) -> Outcome:
    blocks = results.blocks()
    parts = [Figures.of_array([[name], *labels], values) for name, labels, values in blocks]
    figures = Figures.joined(parts)
    return with_headlines(figures, results.structure.total, results.units, results.declared)


def with_headlines(
    figures: Figures, total: str, units: Mapping[str, str], declared: Mapping[str, Measure]
) -> Outcome:
    """The headlines are every measure for all places, causes and severities."""
    _, causes, severities, places, _ = figures.columns
    is_headline = causes.is_among([ALL]) & severities.is_among([ALL]) & places.is_among([total])
    headlines = {}
    for (label, *_, year), value in figures.where(is_headline).items():
        measure = str(label)
        name = declared[measure].label if measure in declared else measure
        headlines[Headline(measure, year)] = HeadlineFigure(name, units[measure], value)
    return Outcome(figures, headlines)
