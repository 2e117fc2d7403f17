"""Choosing one option: the efficient frontier, and the best at each value of a DALY."""

import itertools
import math
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

import numpy as np

from burden.quantity.axes import Array

Status = Literal["efficient", "dominated", "extended dominated"]
STATUS_ORDER = ("efficient", "extended dominated", "dominated")
# Half a programme costs half as much and averts half as much. Rounding must not break such a tie.
ROUNDING = 1e-9
STEPS = 20
ROUND_NUMBERS = (1, 2, 4, 5, 10)


class Option(NamedTuple):
    name: str
    net_cost: float
    dalys_averted: float


class Standing(NamedTuple):
    option: Option
    status: Status
    icer: float | None  # for an efficient option, against the next cheaper efficient one


def frontier(options: Sequence[Option]) -> list[Standing]:
    """The efficient options from the cheapest, and then the others, whatever their given order."""
    ordered = sorted(options, key=lambda option: (option.net_cost, option.name))
    undominated = [each for each in ordered if not any(_dominates(x, each) for x in ordered)]
    efficient = [each for each in undominated if not _is_beaten_by_a_mix(each, undominated)]

    standings = []
    for option in ordered:
        if option in efficient:
            cheaper = _averting_fewer(option, efficient)
            icer = _icer(cheaper[-1], option) if cheaper else None
            standings.append(Standing(option, "efficient", icer))
        elif option in undominated:
            standings.append(Standing(option, "extended dominated", None))
        else:
            standings.append(Standing(option, "dominated", None))
    return sorted(standings, key=lambda standing: STATUS_ORDER.index(standing.status))


def _exceeds(first: float, second: float) -> bool:
    return first - second > ROUNDING * max(abs(first), abs(second))


def _dominates(one: Option, other: Option) -> bool:
    """Whether it is better in one respect, and no worse in the other."""
    if _exceeds(one.net_cost, other.net_cost) or _exceeds(other.dalys_averted, one.dalys_averted):
        return False
    is_cheaper = _exceeds(other.net_cost, one.net_cost)
    return is_cheaper or _exceeds(one.dalys_averted, other.dalys_averted)


def _is_beaten_by_a_mix(option: Option, others: Sequence[Option]) -> bool:
    """Whether DALYs cost more on the way to it than they do beyond it."""
    larger = [other for other in others if _exceeds(other.dalys_averted, option.dalys_averted)]
    pairs = itertools.product(_averting_fewer(option, others), larger)
    return any(_exceeds(_icer(less, option), _icer(option, more)) for less, more in pairs)


def _averting_fewer(option: Option, others: Iterable[Option]) -> list[Option]:
    return [other for other in others if _exceeds(option.dalys_averted, other.dalys_averted)]


def _icer(smaller: Option, larger: Option) -> float:
    return (larger.net_cost - smaller.net_cost) / (larger.dalys_averted - smaller.dalys_averted)


class Choice(NamedTuple):
    value_of_a_daly: float
    chance_best: tuple[float, ...]  # of each option
    evpi: float  # the expected value of perfect information


def values_of_a_daly(to_cover: Sequence[float]) -> list[float]:
    """Equal steps from 0 to a round number that is at least as large as all of these."""
    largest = max([*to_cover, 1])
    power = 10 ** math.floor(math.log10(largest))
    top = next(power * number for number in ROUND_NUMBERS if power * number >= largest)
    return [top * step / STEPS for step in range(STEPS + 1)]


def choice_at(value_of_a_daly: float, net_cost: Array, dalys_averted: Array) -> Choice:
    """The arrays are by option and draw. Options that tie in a draw share it."""
    net_benefit = value_of_a_daly * dalys_averted - net_cost
    best = net_benefit.max(axis=0)
    loss = best - net_benefit
    is_best = loss <= ROUNDING * abs(best)
    chances = (is_best / is_best.sum(axis=0)).mean(axis=1)
    evpi = float(np.min(loss.mean(axis=1)))
    return Choice(value_of_a_daly, tuple(chances.tolist()), evpi)
