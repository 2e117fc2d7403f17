"""What the user asked for: each option of `burden capture`, and how it is read as it was typed."""

import itertools
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple, get_args

from burden.capture.choice import Rule
from burden.capture.estimate import IntervalMethod
from burden.capture.loglinear import Search
from burden.dimensions import AgeBand, parse_age
from burden.problems import refuse, suggestion
from burden.tables.files import InputFile

DEFAULT_KEY = ("initials", "birth_date", "sex")
People = InputFile | float | None


def flag_of(name: str) -> str:
    return "--list" if name == "lists" else f"--{name.replace('_', '-')}"


def split_values(texts: Iterable[str]) -> list[str]:
    """An option may be repeated, or give several values with commas between."""
    values = []
    for text in texts:
        values += [part.strip() for part in text.split(",") if part.strip()]
    return values


def index_of(name: str, names: Sequence[str], option: str) -> int:
    for index, candidate in enumerate(names):
        if candidate.casefold() == name.strip().casefold():
            return index
    raise refuse(option, f"there is no list '{name.strip()}'. {suggestion(name, names)}")


def parse_bands(texts: Iterable[str]) -> tuple[AgeBand, ...]:
    bands = []
    for text in split_values(texts):
        try:
            bands.append(parse_age(text))
        except ValueError:
            message = f"'{text}' is not an age band. Write bands such as 0-14,15-49,50+."
            raise refuse("--ages", message) from None
    for earlier, later in itertools.pairwise(sorted(bands)):
        if earlier.end != later.start:
            message = (
                f"{later.label} does not start where {earlier.label} ends. "
                "Write bands such as 0-14,15-49,50+."
            )
            raise refuse("--ages", message)
    return tuple(sorted(bands))


def parse_by(texts: Sequence[str]) -> tuple[str, ...] | None:
    names = {name.casefold() for name in split_values(texts)}
    if not names:
        return None
    if names == {"none"}:
        return ()
    if names - {"age", "sex"}:
        message = "strata can be by age, by sex or by both. Write age, sex, age,sex or none."
        raise refuse("--by", message)
    return tuple(sorted(names))


def parse_pairs(texts: Iterable[str], option: str, example: str) -> list[tuple[str, str]]:
    found = []
    for text in texts:
        name, _, value = (part.strip() for part in text.partition("="))
        if not name or not value:
            raise refuse(
                option,
                f"'{text}' needs a name, an equals sign and a value, as in {option} {example}.",
            )
        found.append((name, value))
    return found


def parse_columns(texts: Iterable[str]) -> list[tuple[str, str]]:
    return parse_pairs(texts, "--column", "birth_date=Geburtsdatum")


def parse_merges(texts: Iterable[str]) -> dict[str, list[str]]:
    merges: dict[str, list[str]] = {}
    for name, value in parse_pairs(texts, "--merge", "hospitals=north+south"):
        merges.setdefault(name, []).extend(re.split(r"[+,]", value))
    return merges


def parse_date_orders(texts: Iterable[str]) -> dict[str, str]:
    orders = {}
    for text in texts:
        name, _, order = (part.strip().casefold() for part in text.rpartition("="))
        if order not in ("day-first", "month-first"):
            raise refuse(
                "--dates",
                f"found '{text}'. Write day-first or month-first, or LIST=day-first for one list.",
            )
        orders[name] = order
    return orders


def parse_day(text: str) -> date:
    try:
        return date.fromisoformat(text.strip())
    except ValueError:
        message = "this is not a date. Write year, month and day, as in 2009-09-30."
        raise refuse("--on", message) from None


def parse_choice(choices: Any, option: str, text: str) -> str:
    if text not in get_args(choices):
        raise refuse(option, f"there is no choice '{text}'. {suggestion(text, get_args(choices))}")
    return str(text)


def parse_search(text: str) -> str | None:
    return parse_choice(Search, "--search", text) if text else None


def parse_people(option: str, text: InputFile | str) -> InputFile | float:
    """A number of people, or a table of them. People are whole, so a mark groups thousands."""
    if isinstance(text, InputFile):
        return text
    bare = text.strip()
    if re.fullmatch(r"[1-9]\d{0,2}([,._ ])\d{3}(\1\d{3})*", bare):
        bare = re.sub(r"\D", "", bare)
    if not re.fullmatch(r"[-+]?[\d.,]+(e\+?\d+)?( ?(m|k|million|thousand))?", bare, re.IGNORECASE):
        return InputFile(Path(text))
    is_plain_number = re.fullmatch(r"\d+(\.\d+)?(e\+?\d{1,2})?", bare, re.IGNORECASE)
    if not is_plain_number or not 1 <= float(bare) <= 1e12:
        raise refuse(
            option,
            f"found '{text}'. Write the number of people in full, as in 2250000, or name a table.",
        )
    return float(bare)


# What is typed for an option. "people" is a number or a table, and "choice" cannot be None.
Form = Literal["choice", "text", "texts", "switch", "whole number", "table", "people"]


class Option(NamedTuple):
    form: Form
    parse: Callable[[Any], object] = lambda typed: typed


@dataclass(frozen=True)
class CaptureRequest:
    """A field with an `Option` is a flag of the command and an argument of `capture_recapture`.

    They are in the order that the run record lists them.
    """

    files: Sequence[InputFile]
    names: Sequence[str] = ()  # of the lists of people, in place of their files' names
    flags: Sequence[tuple[str, str]] = ()  # each that was given, with its value, for the run record

    interval: Annotated[
        IntervalMethod, Option("choice", partial(parse_choice, IntervalMethod, "--interval"))
    ] = "profile"
    choose: Annotated[Rule, Option("choice", partial(parse_choice, Rule, "--choose"))] = "simplest"
    model: Annotated[str | None, Option("text")] = None
    search: Annotated[Search | None, Option("text", parse_search)] = None
    lists: Annotated[Sequence[str], Option("texts", split_values)] = ()
    merge: Annotated[Mapping[str, Sequence[str]], Option("texts", parse_merges)] = field(
        default_factory=dict
    )
    match: Annotated[Sequence[str], Option("texts", split_values)] = ()
    # What a column holds, and its heading.
    column: Annotated[Sequence[tuple[str, str]], Option("texts", parse_columns)] = ()
    # By list, or under "" for any.
    dates: Annotated[Mapping[str, str], Option("texts", parse_date_orders)] = field(
        default_factory=dict
    )
    deaths: Annotated[InputFile | None, Option("table")] = None
    on: Annotated[date | None, Option("text", parse_day)] = None
    ages: Annotated[Sequence[AgeBand], Option("texts", parse_bands)] = ()
    by: Annotated[Sequence[str] | None, Option("texts", parse_by)] = None
    pool: Annotated[bool, Option("switch")] = False
    population: Annotated[People, Option("people", partial(parse_people, "--population"))] = None
    place: Annotated[str | None, Option("text")] = None
    year: Annotated[int | None, Option("whole number")] = None
    standard: Annotated[InputFile | None, Option("table")] = None
    extrapolate: Annotated[People, Option("people", partial(parse_people, "--extrapolate"))] = None
    severity: Annotated[str | None, Option("text", lambda text: text or None)] = None
    zero_elsewhere: Annotated[bool, Option("switch")] = False

    @property
    def inputs(self) -> list[InputFile]:
        options = [getattr(self, name) for name in OPTIONS]
        return [*self.files, *(file for file in options if isinstance(file, InputFile))]


OPTIONS: dict[str, Option] = {
    name: hint.__metadata__[0]
    for name, hint in CaptureRequest.__annotations__.items()
    if hasattr(hint, "__metadata__")
}


def request_of(
    files: Sequence[InputFile], typed: Mapping[str, object], names: Sequence[str] = ()
) -> CaptureRequest:
    """`typed` has every option, as on the command line. One that is None keeps its default."""
    parsed: dict[str, Any] = {}
    flags = []
    for name, option in OPTIONS.items():
        value = typed[name]
        if isinstance(value, Path):
            value = InputFile(value)
        if value is not None:
            parsed[name] = option.parse(value)
        if value:
            flags.append((flag_of(name), _as_recorded(value, option)))
    return CaptureRequest(files, names, flags, **parsed)


def _as_recorded(value: object, option: Option) -> str:
    """The run record names no folders."""
    if isinstance(value, InputFile):
        return value.path.name
    if isinstance(value, list | tuple):
        return "; ".join(value)
    if option.form == "people":
        return Path(str(value)).name
    return "yes" if value is True else str(value)
