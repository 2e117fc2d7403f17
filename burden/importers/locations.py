"""Which of a download's locations are countries, and wanted."""

import re
from collections.abc import Collection

from burden.importers.request import ImportRequest
from burden.importers.summary import ImportSummary
from burden.problems import refuse, some_of
from burden.tables.countries import country_code, country_name

AGGREGATES = "Aggregates"
UNKNOWN = "Unknown names"
FIRST_UN_AGGREGATE = 900
# These words only choose the heading under which a location is reported.
# Whatever is not a country is left out.
AGGREGATE_WORDS = re.compile(
    r"\b(world|global|income|regions?|countries|economies|small states|situations|members|"
    r"dividend|union|area|classified|africa|asia|australasia|europe|americas?|caribbean|oceania|"
    r"pacific|mediterranean|sdi|ida|ibrd|oecd)\b",
    re.IGNORECASE,
)


class Locations:
    def __init__(self, request: ImportRequest, summary: ImportSummary) -> None:
        self.request = request
        self.summary = summary
        self.countries: set[str] = set()  # in the file, wanted or not
        self.others: dict[str, str] = {}  # each name that is not a country's, with the reason
        self._places: dict[tuple[str, str], str | None] = {}

    def place(self, name: str, code: str = "") -> str | None:
        """A wanted country's ISO code.

        The file's own code outranks the name: the UN's Micronesia is a region.
        """
        if (name, code) not in self._places:
            self._places[name, code] = self._identified(name, code.removesuffix(".0"))
        return self._places[name, code]

    def _identified(self, name: str, code: str) -> str | None:
        country = country_code(code or name)
        if country:
            self.countries.add(country)
            is_wanted = not self.request.places or country in self.request.places
            return country if is_wanted else None
        if name or code:
            has_aggregate_code = code.isdecimal() and int(code) >= FIRST_UN_AGGREGATE
            is_aggregate = has_aggregate_code or AGGREGATE_WORDS.search(name)
            self.others[name or code] = AGGREGATES if is_aggregate else UNKNOWN
        return None

    def check(self) -> None:
        """Refuse a file that has no countries, or lacks one that was asked for."""
        if not self.countries:
            if self.others:
                problem = f"it holds no countries, only {some_of(self.others, 6)}"
            else:
                problem = "it holds no figures"
            remedy = "Download it again with the countries that you need."
            if UNKNOWN in self.others.values():
                remedy += " If a name is a country's, give its code, as in --code place:Kenia=KEN"
            raise refuse(self.request.label, f"{problem}. {remedy}")
        absent = [place for place in self.request.places if place not in self.countries]
        has_enough = self.request.may_lack_places and len(absent) < len(self.request.places)
        if absent and not has_enough:
            problem = f"it has no rows for {list_countries(absent)}"
            remedy = f"Give --place from its countries: {list_countries(self.countries)}."
            raise refuse(self.request.label, f"{problem}. {remedy}")

    def report(self, taken: Collection[str], when: str = "") -> None:
        """Account for the countries that have figures, and for all the other locations."""
        lacking = set(self.request.places or self.countries).difference(taken)
        needs_all = self.request.places and not self.request.may_lack_places
        if lacking and (needs_all or not taken):
            problem = f"it has no usable figures for {list_countries(lacking)}{when}"
            remedy = "Choose another --year, or leave the country out."
            raise refuse(self.request.label, f"{problem}. {remedy}")
        self.summary.took_places(taken)
        lacking_names = sorted(map(country_name, lacking))
        self.summary.leave_out(f"Countries with no figures{when}", lacking_names)
        for name, reason in self.others.items():
            self.summary.leave_out(reason, [name])


def list_countries(places: Collection[str]) -> str:
    return some_of(sorted(map(country_name, places)))
