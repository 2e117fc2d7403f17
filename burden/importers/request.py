"""What the user asks to take from a download."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from burden.problems import refuse, some_of, suggestion
from burden.tables.countries import country_code, country_names
from burden.tables.files import shown
from burden.tables.labels import parse_year
from burden.tables.units import StatedUnit, stated_unit, states_base_unit

Pairs = tuple[tuple[str, str], ...]


class Code(NamedTuple):
    column: str  # a heading, or a NAME of --column
    code: str
    meaning: str


@dataclass(frozen=True)
class ImportRequest:
    """An empty selection takes everything."""

    kind: str
    files: tuple[Path, ...]
    places: tuple[str, ...] = ()
    years: tuple[range, ...] = ()
    causes: tuple[str, ...] = ()
    severities: tuple[str, ...] = ()
    variant: str = ""
    market_rates: bool = False
    columns: Pairs = ()  # each NAME and HEADING
    where: Pairs = ()  # each HEADING and VALUE
    codes: tuple[Code, ...] = ()
    unit: StatedUnit | None = None
    intervals: bool = False
    or_earlier: bool = False  # an indicator may take a country's latest year before those asked for
    may_lack_places: bool = False  # some of those asked for are enough
    # For a study that inherits nothing, from a file that the user may not have meant for it.
    for_new_study: bool = False
    out: Path | None = None  # only for the commands that a message suggests

    @property
    def label(self) -> str:
        return some_of(map(shown, self.files), 3)

    @property
    def named_headings(self) -> list[str]:
        return [heading for _, heading in self.columns]

    @property
    def other_options(self) -> list[str]:
        """As they would be typed, all but --column."""
        words = [option("--where", "=".join(pair)) for pair in self.where]
        words += [option("--code", "{}:{}={}".format(*code)) for code in self.codes]
        words += [option("--place", place) for place in self.places]
        words += [option("--year", format_years(span)) for span in self.years]
        words += [option("--cause", cause) for cause in self.causes]
        words += [option("--severity", severity) for severity in self.severities]
        if self.unit:
            words.append(option("--unit", self.unit.words))
        if self.variant:
            words.append(option("--variant", self.variant))
        if self.market_rates:
            words.append("--market-rates")
        if self.intervals:
            words.append("--intervals")
        out = shown(self.out) if self.out else f"{self.kind}.csv"
        return [*words, option("--out", out)]

    def wants(self, year: int) -> bool:
        return not self.years or any(year in span for span in self.years)

    def check_years(self, found: Collection[int]) -> None:
        """Each year that was asked for must be in the file, as must some year of each span."""
        for span in self.years:
            if not any(year in span for year in found):
                remedy = f"Give --year from its years: {format_years(found)}."
                raise refuse(self.label, f"it has nothing for {format_years(span)}. {remedy}")

    def only_place(self, where: str) -> str:
        """The country of a file that does not name one."""
        if len(self.places) != 1 or self.for_new_study:
            remedy = "Give one, as in --place Kenya, or its column, with --column place=HEADING."
            raise refuse(where, f"the file does not say which country it is for. {remedy}")
        return self.places[0]

    def only_year(self, where: str) -> int:
        if len(self.years) != 1 or len(self.years[0]) != 1 or self.for_new_study:
            remedy = "Give one, as in --year 2020, or its column, with --column year=HEADING."
            raise refuse(where, f"the file does not say which year it is for. {remedy}")
        return self.years[0][0]


def typed(word: str) -> str:
    """Double quotes work in every shell, on Windows too."""
    return word if re.fullmatch(r"[\w.:=+/\\-]+", word) else f'"{word}"'


def option(name: str, value: str) -> str:
    return f"{name} {typed(value)}"


def parse_columns(texts: Sequence[str], dimensions: Sequence[str], figures: Sequence[str]) -> Pairs:
    """Figures may be in several columns, and a dimension only in one."""
    pairs: list[tuple[str, str]] = []
    for name, heading in _pairs(texts, "--column", "NAME=HEADING, as in year=Period"):
        name = name.casefold().replace("-", "_")
        if name not in (*dimensions, *figures):
            choices = some_of([*dimensions, *figures], 24)
            raise refuse("--column", f"unknown NAME '{name}'. Put one of {choices} before the =.")
        if name in dimensions and name in dict(pairs):
            raise refuse("--column", f"'{name}' is given two columns. Give one.")
        pairs.append((name, heading))
    return tuple(pairs)


def parse_where(texts: Sequence[str]) -> Pairs:
    return _pairs(texts, "--where", "HEADING=VALUE, as in Area=Total")


def parse_codes(texts: Sequence[str]) -> tuple[Code, ...]:
    codes = []
    for text in texts:
        match = re.fullmatch(r"([^:]+):(.*?[^<>]|)=(.+)", text)
        if not match:
            expected = "HEADING:CODE=MEANING, as in sex:1=male"
            raise refuse("--code", f"expected {expected}, found '{text}'.")
        codes.append(Code(*map(str.strip, match.groups())))
    return tuple(codes)


def parse_unit(text: str) -> StatedUnit | None:
    if not text:
        return None
    if unit := stated_unit(text):
        return unit
    if states_base_unit(text):
        return StatedUnit(text, 0)
    examples = 'people, thousands, fraction, % or "per 100,000"'
    raise refuse("--unit", f"expected a unit such as {examples}, found '{text}'.")


def _pairs(texts: Sequence[str], where: str, expected: str) -> Pairs:
    pairs = []
    for text in texts:
        before, sign, after = text.partition("=")
        if not sign or not before.strip():
            raise refuse(where, f"expected {expected}, found '{text}'.")
        pairs.append((before.strip(), after.strip()))
    return tuple(dict.fromkeys(pairs))


def parse_places(texts: Sequence[str]) -> tuple[str, ...]:
    codes = []
    for text in texts:
        code = country_code(text)
        if code is None:
            hint = suggestion(text, country_names())
            advice = hint if hint.startswith("Did") else "Give a country's name or its ISO code."
            raise refuse("--place", f"unknown country '{text}'. {advice}")
        codes.append(code)
    return tuple(dict.fromkeys(codes))


def parse_years(texts: Sequence[str]) -> tuple[range, ...]:
    years = []
    for text in chain.from_iterable(listed.split(",") for listed in texts):
        span = year_span(text)
        if not span:
            expected = "a year such as 2020, or a span such as 2010-2030"
            raise refuse("--year", f"expected {expected}, found '{text}'.")
        years.append(span)
    return tuple(dict.fromkeys(years))


def year_span(text: str) -> range:
    """`2020` or `2010-2030`, both ends included. Other text gives no years."""
    if match := re.fullmatch(r"([12][0-9]{3}) ?[-–] ?([12][0-9]{3})", text.strip()):
        return range(int(match[1]), int(match[2]) + 1)
    try:
        year = parse_year(text)
    except ValueError:
        return range(0)
    return range(year, year + 1)


def format_years(years: Iterable[int]) -> str:
    """Years in order, with each unbroken run written as `2010-2030`."""
    runs: list[list[int]] = []
    for year in sorted(set(years)):
        if runs and year == runs[-1][-1] + 1:
            runs[-1].append(year)
        else:
            runs.append([year])
    texts = [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
    if len(texts) > 8:
        texts = [*texts[:3], "...", *texts[-2:]]
    return ", ".join(texts)
