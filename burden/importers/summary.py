"""The table that an import made, and what the user is told was taken and left out."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from burden.dimensions import AgeBand
from burden.importers.series import SeriesForm
from burden.problems import some_of
from burden.tables.countries import country_name


@dataclass
class ImportSummary:
    source: str = ""  # the publisher and the data set, for the study's record
    taken: dict[str, str] = field(default_factory=dict)
    left_out: dict[str, dict[str, None]] = field(default_factory=dict)  # names, by reason
    warnings: dict[str, None] = field(default_factory=dict)
    settings: dict[str, object] = field(default_factory=dict)  # other keys that the table needs
    cleared: tuple[str, ...] = ()  # keys of the shipped studies that do not fit it
    condition: str = ""  # a name that covers all of a prevalence table, if the file has one
    first_age: int = 0  # below which the download says nothing, though there may be people or cases
    form: SeriesForm | None = None  # of an indicator's series
    years: dict[str, int] = field(default_factory=dict)  # of an indicator's figure in each place
    base_year: int | None = None  # of constant prices
    # The people behind a prevalence table's rates, by place, year and sex, where its counts tell.
    populations: dict[tuple[str, int, str], dict[AgeBand, float]] = field(default_factory=dict)

    def leave_out(self, reason: str, names: Iterable[str]) -> None:
        for name in names:
            self.left_out.setdefault(reason, {})[name] = None

    def warn(self, message: str) -> None:
        self.warnings[message] = None

    def starts_at(self, age: int) -> None:
        self.first_age = age
        self.warn(
            f"it has no figures under age {age}, so the table serves only a study of people aged "
            f"{age} and over, whose population starts there. For all ages, add the younger ones."
        )

    def took_places(self, places: Collection[str]) -> None:
        count = f"{len(places):,}: " if len(places) > 1 else ""
        countries = [f"{country_name(code)} ({code})" for code in sorted(places)]
        self.taken["Countries"] = count + some_of(countries, 4)


@dataclass(frozen=True)
class Imported:
    key: str  # the assumption that names the table
    content: bytes
    summary: ImportSummary
