"""Many studies through the equations in one batch, each as one draw."""

from collections.abc import Mapping, Sequence

import numpy as np

from burden.cost.model import Model
from burden.cost.study import Study
from burden.quantity import Given, Quantity, given, stack
from burden.quantity.axes import Array, aligned
from burden.quantity.graph import same_values

Inputs = Mapping[str, Quantity]
# A batch holds arrays by place, age and draw, so it takes fewer draws as places grow.
PLACE_DRAWS_A_PASS = 20_000


def totals_of(studies: Sequence[Study]) -> list[dict[str, Array]]:
    """For each study, each measure by year over all places and causes."""
    totals: list[dict[str, Array]] = [{} for _ in studies]
    for batch in _batches(studies):
        inputs = stacked([studies[index].inputs for index in batch])
        model = Model(inputs, studies[batch[0]].structure)
        for measure, values in totals_by_draw(model, len(batch)).items():
            for draw, index in enumerate(batch):
                totals[index][measure] = values[:, draw]
    return totals


def _batches(studies: Sequence[Study]) -> list[list[int]]:
    """The studies' indices, in groups that can be computed together."""
    batches: list[list[int]] = []
    for index, study in enumerate(studies):
        for batch in batches:
            has_room = len(batch) * len(study.structure.places) < PLACE_DRAWS_A_PASS
            if has_room and same_formulas(studies[batch[0]], study):
                batch.append(index)
                break
        else:
            batches.append([index])
    return batches


def totals_by_draw(model: Model, draws: int) -> dict[str, Array]:
    """Each measure by year and draw, over all places and causes."""
    shape = (len(model.structure.years), draws)
    totals = {}
    for name, measure in model.overall.items():
        total = measure.sum("place")
        values = aligned(total.values, total.axes, ("year", "draw"))
        totals[name] = np.broadcast_to(values, shape)
    return totals


def same_formulas(first: Study, second: Study) -> bool:
    """Whether two studies differ only in the values of their inputs."""
    if first.structure != second.structure or first.inputs.keys() != second.inputs.keys():
        return False
    for key, quantity in first.inputs.items():
        other_axes = second.inputs[key].axes
        for dimension, labels in quantity.axes.items():
            if dimension in other_axes and labels != other_axes[dimension]:
                return False
    return True


def stacked(all_inputs: Sequence[Inputs]) -> dict[str, Quantity]:
    """One set of inputs, in which those that differ gain the `draw` dimension."""
    combined = {}
    for key in all_inputs[0]:
        versions = [inputs[key] for inputs in all_inputs]
        combined[key] = along_draws(versions, key)
    return combined


def along_draws(versions: Sequence[Quantity], key: str) -> Quantity:
    first = versions[0]
    if all(same_values(first, version) for version in versions[1:]):
        return first
    joined = stack("draw", dict(enumerate(versions)))
    origin = first.detail if first.op == "given" else Given(key)
    return given(joined.values, joined.axes, origin, first.name, first.unit)
