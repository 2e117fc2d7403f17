"""Age bands."""

import math
import re
from collections.abc import Iterable
from typing import NamedTuple


class AgeBand(NamedTuple):
    """Ages from `start` up to but not including `end`, which is infinite for an open band."""

    start: int
    end: float

    @property
    def is_open(self) -> bool:
        return math.isinf(self.end)

    @property
    def label(self) -> str:
        if self.is_open:
            return f"{self.start}+"
        return str(self.start) if self.end == self.start + 1 else f"{self.start}-{int(self.end) - 1}"

    def holds(self, other: "AgeBand") -> bool:
        return self.start <= other.start and other.end <= self.end

    def overlaps(self, other: "AgeBand") -> bool:
        return self.start < other.end and other.start < self.end


def parse_age(text: str) -> AgeBand:
    """Raises ValueError for text that is not an age band."""
    match = re.fullmatch(r"(\d{1,3})(?:(\+)|-(\d{1,3}))?", text.strip())
    if not match or int(match[3] or match[1]) < int(match[1]):
        raise ValueError("expected an age band such as 60-64 or 100+")
    return AgeBand(int(match[1]), math.inf if match[2] else int(match[3] or match[1]) + 1)


def bands_of(labels: Iterable[object]) -> tuple[AgeBand, ...]:
    return tuple(parse_age(str(label)) for label in labels)
