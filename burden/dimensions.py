"""What a figure may differ by: place, year, sex, age, severity and cause."""

import math
import re
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import NamedTuple

ALL = "all"  # the label, in any dimension, for all the others together
POPULATION_DIMENSIONS = ("place", "year", "sex", "age")
CASE_DIMENSIONS = ("severity", "cause")
# In assumptions, a key that could be a label of two is taken for the first.
DIMENSIONS = ("place", *CASE_DIMENSIONS, "year", "sex", "age")
SEXES = ("female", "male")

OLDEST = 150
AGE = r" ?([0-9]{1,3})(?:[.,]0+)? ?"
FILLER = re.compile(r"(?<![a-z])(?:age[ds]?|of|years?|yrs?|y|old|ans|años|anos|jahre)(?![a-z])\.?")
FORMS: tuple[tuple[str, Callable[..., tuple[int, float]]], ...] = (
    (AGE, lambda age: (age, age + 1)),
    (rf"{AGE}(?:--?|to|through|_|à|a|bis){AGE}", lambda first, last: (first, last + 1)),
    (rf"{AGE}(?:-|to) ?(?:<|under){AGE}", lambda first, end: (first, end)),
    (rf"\[{AGE}[-,;]{AGE}[)\[]", lambda first, end: (first, end)),
    (rf"(?:<|under|below|less than|_lt){AGE}", lambda end: (0, end)),
    (rf"(?:<=|≤){AGE}", lambda last: (0, last + 1)),
    (rf"{AGE}(?:and|or|&) (?:under|less|below|younger)", lambda last: (0, last + 1)),
    (
        rf"{AGE}(?:\+|plus|(?:and|or|&) (?:over|older|above|more|up))",
        lambda first: (first, math.inf),
    ),
    (rf"(?:>=|≥|_ge){AGE}", lambda first: (first, math.inf)),
    (rf"(?:>|over|above|more than){AGE}", lambda last: (last + 1, math.inf)),
)
COMPILED_FORMS = [(re.compile(pattern), ends) for pattern, ends in FORMS]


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
        if self.end == self.start + 1:
            return str(self.start)
        return f"{self.start}-{int(self.end) - 1}"

    def holds(self, other: "AgeBand") -> bool:
        return self.start <= other.start and other.end <= self.end

    def overlaps(self, other: "AgeBand") -> bool:
        return self.start < other.end and other.start < self.end


ALL_AGES = AgeBand(0, math.inf)


@lru_cache(maxsize=1024)
def parse_age(text: str) -> AgeBand:
    """Raises ValueError for text that is not an age band."""
    bare = re.sub(r"[‐‑‒–—―−~]", "-", text.casefold())
    bare = " ".join(FILLER.sub(" ", bare).split()).strip("'")
    for pattern, ends in COMPILED_FORMS:
        if match := pattern.fullmatch(bare):
            ages = map(int, match.groups())
            band = AgeBand(*ends(*ages))
            if band.start < band.end and band.start <= OLDEST:
                return band
    raise ValueError("expected an age band such as 60-64 or 100+")


def bands_of(labels: Iterable[object]) -> tuple[AgeBand, ...]:
    return tuple(parse_age(str(label)) for label in labels)
