"""The mean and 95% interval of many results at once, without keeping all their draws."""

import math
from dataclasses import dataclass

import numpy as np

from burden.problems import refuse
from burden.quantity.axes import Array

MOST_DRAWS = 1_000_000
TAIL = 0.025
LEAST_ROOM = 1024  # for new draws, between one sorting-out and the next


@dataclass(frozen=True)
class Summary:
    """Each has one value for each result. An error is the standard error that comes of taking only so many draws."""

    mean: Array
    low: Array
    high: Array
    deviation: Array
    mean_error: Array
    low_error: Array
    high_error: Array


def check_draws(draws: int) -> None:
    if not 1 <= draws <= MOST_DRAWS:
        raise refuse("--draws", f"expected from 1 to {MOST_DRAWS:,}, found {draws:,}. 10,000 is enough for most uses.")


def _rank_error(draws: int) -> float:
    """The standard deviation of the number of draws that fall below the true 2.5th percentile."""
    return math.sqrt(draws * TAIL * (1 - TAIL))


def _tail_length(draws: int) -> int:
    return math.ceil((draws - 1) * TAIL + 2 * _rank_error(draws)) + 2


def numbers_kept(draws: int) -> int:
    """How many numbers a Tally holds for each result."""
    return min(draws, 2 * _tail_length(draws) + max(_tail_length(draws), LEAST_ROOM))


class Tally:
    """Only the lowest and highest few per cent of the draws can decide the interval, so only they are kept.

    The percentiles are exactly those of all the draws, interpolated as Excel's PERCENTILE.INC does.
    """

    def __init__(self, shape: tuple[int, ...], draws: int) -> None:
        self.draws, self.tail, self.filled = draws, _tail_length(draws), 0
        self.kept = np.empty((*shape, numbers_kept(draws)))
        # The sums are of distances from the first draw, which keeps their digits and leaves a fixed result exact.
        self.first, self.total, self.squares = np.zeros(shape), np.zeros(shape), np.zeros(shape)

    def add(self, values: Array) -> None:
        """`values` has the draws along its last dimension."""
        if not self.filled:
            self.first = values[..., 0].copy()
        distances = values - self.first[..., None]
        self.total += distances.sum(axis=-1)
        self.squares += np.vecdot(distances, distances)
        while values.shape[-1]:
            if self.filled == self.kept.shape[-1]:
                self._drop_the_middle()
            count = min(values.shape[-1], self.kept.shape[-1] - self.filled)
            self.kept[..., self.filled : self.filled + count] = values[..., :count]
            self.filled, values = self.filled + count, values[..., count:]

    def _drop_the_middle(self) -> None:
        self.kept.sort()  # as fast as two partitions, since NumPy's sort uses vector instructions
        self.kept[..., self.tail : 2 * self.tail] = self.kept[..., -self.tail :]
        self.filled = 2 * self.tail

    def summary(self) -> Summary:
        kept, draws = self.kept[..., : self.filled], self.draws
        kept.sort()
        low, low_error = self._percentile(kept)
        high, high_error = self._percentile(kept[..., ::-1])
        spread = np.fmax(self.squares - self.total**2 / draws, 0)
        deviation = np.sqrt(spread / (draws - 1)) if draws > 1 else spread * math.nan
        mean = self.first + self.total / draws
        return Summary(mean, low, high, deviation, deviation / math.sqrt(draws), low_error, high_error)

    def _percentile(self, from_the_end: Array) -> tuple[Array, Array]:
        """The value 2.5% of the way in. Its error comes from the values two standard errors of rank to each side."""
        rank, reach = (self.draws - 1) * TAIL, 2 * _rank_error(self.draws)

        def at(position: float) -> Array:
            before, after = (from_the_end[..., end(position)] for end in (math.floor, math.ceil))
            return np.asarray(before + (after - before) * (position % 1))

        value = at(rank)
        return value, abs(at(rank + reach) - at(rank - reach)) / 4 if reach <= rank else value * math.nan
