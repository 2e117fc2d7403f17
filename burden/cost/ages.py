"""Age bands as quantities."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

from burden.dimensions import AgeBand
from burden.quantity import Grouping, Quantity, constant, maximum, minimum

# The open band has no width. This one serves only where a band must have a middle or an end.
OPEN_WIDTH = 5


class AgeSpan(NamedTuple):
    """The part of each band that lies between two ages."""

    start: Quantity
    end: Quantity
    share: Quantity


class Ages:
    def __init__(self, bands: Sequence[AgeBand]) -> None:
        self.bands = tuple(bands)
        self.axes = {"age": tuple(band.label for band in bands)}

    @cached_property
    def start(self) -> Quantity:
        starts = [band.start for band in self.bands]
        return constant(starts, self.axes, "First age of the band", "years")

    @cached_property
    def width(self) -> Quantity:
        widths = [OPEN_WIDTH if band.is_open else band.end - band.start for band in self.bands]
        return constant(widths, self.axes, "Width of the band", "years")

    @cached_property
    def middle(self) -> Quantity:
        return (self.start + self.width / 2).named("Age at the middle of the band", "years")

    @cached_property
    def is_open(self) -> Quantity:
        flags = [band.is_open for band in self.bands]
        return constant(flags, self.axes, "Is the last band", "1 or 0") > 0

    def span(self, first_age: Quantity, end_age: Quantity) -> AgeSpan:
        """From the first age up to, but not including, the second."""
        start = maximum(self.start, first_age)
        end = minimum(self.start + self.width, end_age)
        return AgeSpan(start, end, maximum(end - start, 0) / self.width)

    def grouped(
        self, groups: Sequence[AgeBand], into: str, test: Callable[[AgeBand, AgeBand], bool]
    ) -> Grouping:
        """For each of `groups`, those of these bands that pass `test(group, band)`."""
        members = {}
        for group in groups:
            members[group.label] = [band.label for band in self.bands if test(group, band)]
        return Grouping("age", into, members)
