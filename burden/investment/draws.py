"""Every scenario's figures over the same draws."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from burden.investment import figures
from burden.investment.appraisal import years_to_pay_back
from burden.investment.batches import Batch, Evaluator, ready_to_draw
from burden.investment.decision import Choice, choice_at
from burden.investment.figures import Figure
from burden.investment.flows import Flows
from burden.investment.tornado import Tornado, tornado
from burden.problems import Problem, refuse
from burden.quantity import Quantity
from burden.quantity.axes import Array
from burden.uncertainty.difference import shared_plans
from burden.uncertainty.factoring import EveryValue, factored
from burden.uncertainty.sampler import Sampler
from burden.uncertainty.summary import SEED, TAIL


class Interval(NamedTuple):
    mean: float
    low: float  # the 2.5th percentile
    high: float  # the 97.5th


@dataclass(frozen=True)
class Uncertainty:
    """For all places together. A ratio that some draw lacks has no interval."""

    draws: int
    intervals: Mapping[str, Mapping[Figure, Interval]]  # by scenario
    payback: Mapping[str, tuple[float, float]]  # 95% intervals. Infinity is beyond the horizon
    chance_of_net_saving: Mapping[str, float]  # by scenario, if the study has costs
    choices: Sequence[Choice]  # whose options are the base, and then each scenario
    tornadoes: Mapping[str, Tornado | None]  # by scenario
    notes: Sequence[str]
    warnings: Sequence[Problem]


def simulate(
    scenarios: Mapping[str, Flows],
    draws: int,
    values_of_a_daly: Sequence[float],
    advance: Callable[[float], None] | None = None,
) -> Uncertainty:
    """In a draw, a key takes the same percentile of its distribution in every study."""
    base = next(iter(scenarios.values())).base
    shared = shared_plans(base, [flows.scenario for flows in scenarios.values()])
    samplers = [Sampler(plan, SEED) for plan in shared.plans]
    total = base.structure.total
    years = base.structure.years
    roots: list[Quantity] = []
    for flows in scenarios.values():
        roots += [root.select("place", total) for root in (flows.net_cost, *flows.totals.values())]
        if flows.net_savings:
            discounted = flows.net_savings.sum("place") * flows.discount
            roots += [discounted.select("year", year) for year in years]
    rows = iter(_drawn(ready_to_draw(roots, shared.plans), samplers, draws, advance))

    intervals = {}
    payback = {}
    chance_of_net_saving = {}
    net_cost = np.zeros((1 + len(scenarios), draws))
    dalys_averted = np.zeros_like(net_cost)
    for option, (name, flows) in enumerate(scenarios.items(), 1):
        net_cost[option] = next(rows)
        drawn = {figure: next(rows) for figure in flows.totals}
        dalys_averted[option] = drawn.get(figures.DALYS_AVERTED, 0)
        if not np.isfinite(net_cost[option] + dalys_averted[option]).all():
            message = "some values within the ranges give no finite result. Narrow the ranges."
            raise refuse(flows.scenario.study.document.files[-1].label, message)
        intervals[name] = _intervals(drawn)
        if flows.savings is not None:
            chance_of_net_saving[name] = float(np.mean(net_cost[option] < 0))
            waits = years_to_pay_back(np.cumsum([next(rows) for _ in years], axis=0))
            early, late = years[0] + np.quantile(waits, [TAIL, 1 - TAIL], method="inverted_cdf")
            payback[name] = (float(early), float(late))

    warnings: list[Problem] = []
    for sampler in samplers:
        warnings += [*sampler.plan.warnings, *sampler.warnings]
    choices = [choice_at(value, net_cost, dalys_averted) for value in values_of_a_daly]
    base_plan, *plans = shared.plans
    tornadoes = {
        name: tornado(flows, [base_plan, plan])
        for (name, flows), plan in zip(scenarios.items(), plans, strict=True)
    }
    notes = shared.notes()
    return Uncertainty(
        draws, intervals, payback, chance_of_net_saving, choices, tornadoes, notes, warnings
    )


def _drawn(
    roots: Sequence[Quantity],
    samplers: Sequence[Sampler],
    draws: int,
    advance: Callable[[float], None] | None,
) -> Array:
    """By root and draw."""
    all_draws: dict[Quantity, EveryValue] = {}
    leaves: list[Quantity] = []
    for sampler in samplers:
        for key, every_value in sampler.all_draws(draws).items():
            leaves.append(sampler.plan.ranges[key].leaf)
            all_draws[leaves[-1]] = every_value
    evaluator = Evaluator(factored(roots, all_draws), leaves)

    def batches() -> Iterator[Batch]:
        of_samplers = (sampler.batches(draws, evaluator.batch_size) for sampler in samplers)
        for together in zip(*of_samplers, strict=True):
            yield together[0][0], [each for _, values in together for each in values.values()]

    outcomes = []
    for outcome in evaluator.outcomes(batches()):
        outcomes.append(outcome)
        if advance:
            advance(outcome.shape[1])
    return np.hstack(outcomes)


def _intervals(drawn: Mapping[Figure, Array]) -> dict[Figure, Interval]:
    intervals = {}
    for figure, values in drawn.items():
        if np.isfinite(values).all():
            low, high = np.quantile(values, [TAIL, 1 - TAIL]).tolist()
            intervals[figure] = Interval(float(values.mean()), low, high)
    return intervals
