"""Age bands that a spreadsheet took for dates.

5-9 becomes 9 May or 5 September, and 10-14 becomes October 2014.
"""

import datetime
import re
from collections.abc import Collection, Iterable

from burden.dimensions import AgeBand

# How each month starts in English, French, German, Spanish, Portuguese, Italian and Dutch.
MONTHS = (
    "jan|ene|gen",
    "feb|fév|fev",
    "mar|mär|mrz|mrt",
    "apr|avr|abr",
    "may|mai|mag|mei",
    "jun|juin|giu",
    "jul|juil|lug",
    "aug|aoû|aou|ago",
    "sep|set",
    "oct|okt|out|ott",
    "nov",
    "dec|déc|dez|dic",
)
DAY_ZERO = datetime.date(1899, 12, 30)  # of a spreadsheet's serial numbers
TIME = r"[ t]0?0:00(:00)?$|\s12:00(:00)? am$"


def possible_bands(text: str) -> set[AgeBand]:
    """Every band that could have been typed to give this date. Text that is no date has none."""
    text = re.sub(TIME, "", text.casefold())
    if re.fullmatch(r"[0-9]{5}([.,]0+)?", text):
        text = (DAY_ZERO + datetime.timedelta(int(text[:5]))).isoformat()
    parts = [_number(part) for part in re.findall(r"[0-9]{1,4}|[^\W\d_]+", text[:40])]
    if len(parts) not in (2, 3) or None in parts or re.search(r"[^\w ./,-]", text):
        return set()
    numbers = [part for part in parts if part is not None]
    year = None
    if len(numbers) == 3:
        year = numbers.pop(0 if numbers[0] > 99 else 2)
    first = numbers[0] % 100
    second = numbers[1] % 100
    pairs = [(first, second), (second, first)]
    if year is not None:
        pairs += [(month, year % 100) for month, day in pairs if day == 1]
    return {AgeBand(start, last + 1) for start, last in pairs if 1 <= start <= 12 and start < last}


def _number(part: str) -> int | None:
    if part.isdecimal():
        return int(part)
    for month, names in enumerate(MONTHS, 1):
        if re.match(names, part):
            return month
    return None


def recovered(dates: Iterable[str], known: Collection[AgeBand]) -> dict[str, AgeBand]:
    """The dates with just one reading that starts where a band ends, and ends where one starts."""
    candidates = {text: _clear_of(known, possible_bands(text)) for text in dates}
    while True:
        all_bands = set(known).union(*candidates.values())
        starts = {band.start for band in all_bands}
        ends = {band.end for band in all_bands}
        fitting = {}
        for text, bands in candidates.items():
            fitting[text] = {band for band in bands if band.start in ends and band.end in starts}
        if fitting == candidates:
            return {text: bands.pop() for text, bands in fitting.items() if len(bands) == 1}
        candidates = fitting


def _clear_of(known: Collection[AgeBand], bands: set[AgeBand]) -> set[AgeBand]:
    """The bands that are among the known ones, or overlap none of them."""
    return {band for band in bands if band in known or not any(map(band.overlaps, known))}
