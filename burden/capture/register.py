"""One file of people.

Its cells, and even its headings, may be names or birth dates, so no message quotes them.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

from burden.capture.dates import Dates, age_on, read_dates
from burden.capture.request import CaptureRequest
from burden.capture.spelling import (
    age_of,
    identifier,
    meaning_of,
    normalise,
    parse_each,
    sexes,
    words_of,
)
from burden.dimensions import OLDEST, AgeBand
from burden.problems import InputError, refuse
from burden.tables.read import TextTable


@dataclass(eq=False)
class Register:
    name: str
    table: TextTable
    request: CaptureRequest
    _dates: dict[str, Dates] = field(default_factory=dict)

    def columns_for(self, meaning: str) -> list[int]:
        """A heading that --column names wins over the usual ones."""
        headings = [meaning_of(heading) for heading in self.table.header]
        named = {meaning_of(heading): meaning_of(holds) for holds, heading in self.request.column}
        found = [index for index, heading in enumerate(headings) if named.get(heading) == meaning]
        if not found and meaning not in named:
            found = [index for index, heading in enumerate(headings) if heading == meaning]
        return found

    def _column(self, meaning: str) -> int | None:
        found = self.columns_for(meaning)
        if len(found) > 1:
            message = (
                f"columns {found[0] + 1} and {found[1] + 1} could both be '{meaning}'. "
                f"Rename one of them, or choose with --column {meaning}=HEADING."
            )
            raise refuse(self.table.file.label, message)
        return found[0] if found else None

    def has(self, meaning: str) -> bool:
        return self._column(meaning) is not None

    def cells(self, meaning: str) -> Sequence[str]:
        index = self._column(meaning)
        if index is None:
            raise self.lacks(meaning)
        return self.table.columns[index]

    def lacks(self, meaning: str) -> InputError:
        remedy = (
            f"Give a column that heading, name it with --column {meaning}=HEADING, "
            "or choose others with --match."
        )
        return refuse(self.table.file.label, f"no column is headed '{meaning}'. {remedy}")

    def where(self, record: int, meaning: str) -> str:
        return f"{self.table.file.label}, row {self.table.rows[record]}, column '{meaning}'"

    def dates(self, meaning: str) -> Dates:
        if meaning not in self._dates:
            orders = self.request.dates
            order = orders.get(self.name.casefold(), orders.get(""))
            self._dates[meaning] = self._read_dates(meaning, order)
        return self._dates[meaning]

    def _read_dates(self, meaning: str, order: str | None) -> Dates:
        return read_dates(
            self.cells(meaning),
            where=lambda record: self.where(record, meaning),
            order=order,
            latest=self._latest_date(meaning),
        )

    def after_the_day(self, meaning: str) -> list[bool | None]:
        """Whether each date is after --on, or None where there is no date.

        The order of day and month is asked for only if it changes an answer.
        """
        day = self.request.on
        assert day is not None

        def compared(dates: Dates) -> list[bool | None]:
            return [found > day if found else None for found in dates.days]

        try:
            return compared(self.dates(meaning))
        except InputError:
            day_first = compared(self._read_dates(meaning, "day-first"))
            if day_first != compared(self._read_dates(meaning, "month-first")):
                raise
            return day_first

    def _latest_date(self, meaning: str) -> date | None:
        """It settles the century of two-digit years."""
        day = self.request.on
        if meaning == "birth_date":
            return day
        if meaning == "death_date" and day:
            # A register of deaths may run on past the day.
            return date(min(day.year + 30, 9999), 1, 1)
        return None

    def is_date(self, meaning: str) -> bool:
        index = self._column(meaning)
        if meaning in ("birth_date", "death_date"):
            return True
        if index is None:
            return False
        heading = normalise(self.table.header[index])
        return bool(re.search(r"(?<![a-z])date(?![a-z])", heading))

    def sexes(self) -> list[str]:
        found = sexes(self.cells("sex"), self.where(0, "sex"))
        return [sex if sex != "all" else "" for sex in found]

    def ages(self) -> list[AgeBand | None]:
        """From birth dates when the day is given, and otherwise from a column of ages."""
        day = self.request.on
        if day and self.has("birth_date"):
            days = self.dates("birth_date").days
            years = {born: age_on(day, born) for born in set(days) if born}
            bands = {born: AgeBand(age, age + 1) for born, age in years.items() if age <= OLDEST}
            return [bands.get(born) if born else None for born in days]
        if self.has("birth_date") and not self.has("age"):
            raise refuse(
                "--ages",
                "ages depend on the day that prevalence refers to. Add it, as in --on 2009-09-30.",
            )
        return parse_each(age_of, self.cells("age"))

    def key_part(self, meaning: str, short_years: bool) -> list[str]:
        """One part of each record's key, or nothing where it cannot be read."""
        if self.is_date(meaning):
            days = self.dates(meaning).days
            start = 2 if short_years else 0  # without the century
            texts = {day: day.isoformat()[start:] if day else "" for day in set(days)}
            return [texts[day] for day in days]
        if meaning == "sex":
            return self.sexes()
        if meaning == "initials":
            return self._initials()
        if meaning == "name":
            return ["".join(words) for words in self._whole_names(meaning)]
        if meaning in ("first_name", "last_name"):
            return parse_each(lambda cell: "".join(words_of(cell)), self.cells(meaning))
        return parse_each(identifier, self.cells(meaning))

    def _initials(self) -> list[str]:
        """Of the first name and of the last word of the surname."""
        if self.has("initials"):
            letters = parse_each(_letters, self.cells("initials"))
            return [found[0] + found[-1] if len(found) > 1 else "" for found in letters]
        names = self._whole_names("name")
        return [words[0][0] + words[-1][0] if len(words) > 1 else "" for words in names]

    def _whole_names(self, wanted: str) -> list[tuple[str, ...]]:
        """The words of each record's name.

        Beside a column of surnames, `name` is the first name, and beside one of first names it is
        the surname.
        """
        present = [meaning for meaning in ("first_name", "name", "last_name") if self.has(meaning)]
        if present == ["name"]:
            return parse_each(words_of, self.cells("name"))
        if not present:
            raise self.lacks(wanted)
        if present == ["first_name"]:
            raise self.lacks("last_name")
        if present == ["last_name"]:
            raise self.lacks("first_name")
        given = parse_each(words_of, self.cells(present[0]))
        surnames = parse_each(words_of, self.cells(present[-1]))
        return [
            first + last if first and last else ()
            for first, last in zip(given, surnames, strict=True)
        ]


def _letters(cell: str) -> str:
    return "".join(filter(str.isalpha, identifier(cell)))
