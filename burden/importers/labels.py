"""Publishers' words and codes for sexes and ages, such as `SEX_FMLE` and `Y_GE85`."""

import html
import math
import re
from collections.abc import Iterable
from functools import cache

from burden.dimensions import ALL_AGES, SEXES, AgeBand, parse_age
from burden.importers.request import year_span
from burden.tables.age_dates import recovered
from burden.tables.labels import parse_sex
from burden.tables.text import as_name


@cache
def sex_of(text: str) -> str | None:
    try:
        return parse_sex(text)
    except ValueError:
        return None


@cache
def band_of(text: str) -> AgeBand | None:
    """The WHO writes `&lt;1 year`."""
    try:
        return parse_age(html.unescape(text))
    except ValueError:
        return None


def bands_in(texts: Iterable[str]) -> dict[str, AgeBand]:
    """The labels that are ages, with any that a spreadsheet took for dates and that fit in."""
    labels = set(texts)
    bands = {text: band for text in labels if (band := band_of(text))}
    return bands | recovered(labels - set(bands), set(bands.values()))


@cache
def band_from(start: str, width: str) -> AgeBand | None:
    """The UN's first age and width. The open band's width is -1."""
    if not (re.fullmatch(r"[0-9]{1,3}", start) and re.fullmatch(r"[-−]1|[1-9][0-9]?", width)):
        return None
    end = int(start) + int(width) if width.isdecimal() else math.inf
    return AgeBand(int(start), end)


# These two are markers, not ranges. The first starts wherever the other bands end.
OLDEST_AGES = AgeBand(-1, math.inf)
UNKNOWN_AGE = AgeBand(-1, 0)
AGE_WORDS = {
    **dict.fromkeys(("total", "t", "all", "all_ages", "allage", "yearsall"), ALL_AGES),
    **dict.fromkeys(("y_open", "open_ended_age_class"), OLDEST_AGES),
    **dict.fromkeys(("unk", "unknown", "u", "not_stated"), UNKNOWN_AGE),
    "years00_01": AgeBand(0, 1),  # the WHO's next band is 01-04
}
AGE_PREFIX = re.compile(r"^(AGEGROUP_|AGE_[A-Z0-9]+_(?=Y|TOTAL)|from )", re.IGNORECASE)
AGE_IN_HEADING = re.compile(
    r"(?<!\d)\d{1,3} ?(?:(?:-|–|_|to) ?\d{1,3}(?!\d)|\+|plus)|under.\d{1,2}\b", re.IGNORECASE
)
YEAR_IN_HEADING = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)|(?<!\d)2100(?!\d)")
# 1 and 2 are as in ISO/IEC 5218. Censuses often number both sexes together 0, 3 or 9.
NUMBERED_SEXES = {"1": "male", "2": "female", "0": "all", "3": "all", "9": "all"}
WHO_SEXES = {"mle": "male", "fmle": "female"}


def readings_of(text: str) -> list[str]:
    """A cell, and each half of one such as `F:Females` or `Sex: Total`."""
    before, _, after = text.partition(":")
    return [part.strip() for part in (text, before, after) if part]


@cache
def sex_from(text: str) -> str | None:
    for part in readings_of(text):
        code = as_name(part).removeprefix("sex_")
        if sex := WHO_SEXES.get(code) or sex_of(code):
            return sex
    return None


@cache
def band_from_code(text: str) -> AgeBand | None:
    for part in readings_of(text):
        code = AGE_PREFIX.sub("", part)
        if as_name(code) in AGE_WORDS:
            return AGE_WORDS[as_name(code)]
        code = re.sub(r"^(?:AGE|Y)(?=LT|GE)", "_", code)
        code = re.sub(r"(?<=\d)T(?=\d)", "-", code)
        if band := band_of(code):
            return band
    return None


def is_label(heading: str) -> bool:
    """Whether a heading is nothing but a year, a sex or an age."""
    year = heading.partition(" [")[0]
    return bool(len(year_span(year)) == 1 or sex_from(heading) or band_of(heading))


def labels_in(heading: str) -> dict[str, str]:
    """The year, sex and age that a heading such as `POP2019` or `Males 0-4` gives its column."""
    labels = {}
    if year := YEAR_IN_HEADING.search(heading):
        labels["year"] = year[0]
    if sex := _sex_in(heading):
        labels["sex"] = sex
    if age := re.search(r"\bAge: (.+?)(?: - |$)", heading):
        labels["age"] = age[1]
    elif band_of(heading):
        labels["age"] = heading
    elif age := AGE_IN_HEADING.search(heading):
        labels["age"] = age[0]
    return labels


def _sex_in(heading: str) -> str:
    if stated := re.search(r"\bSex: (.+?)(?: - |$)", heading):
        return stated[1]
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)
    spaced = re.sub(r"\(m\)|\bm\(", " ", spaced)  # millions, or the death rate m(x,n)
    sexes = {sex_from(word) for word in re.findall(r"[^\W\d_]+", spaced)}
    single = [sex for sex in SEXES if sex in sexes]
    if len(single) == 1:
        return single[0]
    return "all" if sexes - {None} else ""


def longest_chains(bands: Iterable[AgeBand], start: float) -> dict[float, tuple[AgeBand, ...]]:
    """For each age that they reach from `start`, the most bands that join end to end."""
    chains: dict[float, tuple[AgeBand, ...]] = {start: ()}
    for band in sorted(bands):
        if band.start in chains and len(chains[band.start]) >= len(chains.get(band.end, ())):
            chains[band.end] = (*chains[band.start], band)
    return chains
