"""One spelling for headings, names, identifiers, sexes and ages, however they were typed.

No message here quotes a cell.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from burden.dimensions import AgeBand, parse_age
from burden.problems import refuse
from burden.tables.labels import parse_sex
from burden.tables.numbers import TO_ASCII
from burden.tables.text import as_name

ROUNDED_BY_EXCEL = re.compile(r"\d[.,]\d+e\+\d+")
WITH_THOUSANDS = re.compile(r"([1-9]\d{0,2}([,.'])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,]0+)?")
WITH_DECIMAL_ZEROS = re.compile(r"(\d+)[.,]0+")
SEPARATOR = re.compile(r"(?<=[^\W_])[ ./_‐‑‒—-]+(?=[^\W_])")
NEEDLESS_SPACE = re.compile(r"(?<!\d) | (?!\d)")
# Short identifiers run together by chance: member 1 of household 12 is not person 121.
SHORTEST_JOINED = 6

Parsed = TypeVar("Parsed")
HEADINGS = {
    "initials": "initials, iniciais, iniciales",
    "name": "name, full name, patient name, nome, nome completo, nombre completo",
    "first_name": (
        "first name, first names, given name, given names, forename, forenames, primeiro nome, "
        "prenom"
    ),
    "last_name": (
        "last name, surname, family name, apelido, sobrenome, ultimo nome, apellido, apellidos, nom"
    ),
    "birth_date": (
        "birth date, date of birth, dob, born, birthday, data de nascimento, data nascimento, "
        "fecha de nacimiento, date de naissance"
    ),
    "death_date": (
        "death date, date of death, dod, died, died on, date died, date deceased, deceased date, "
        "data de obito, data do obito, fecha de defuncion, fecha de fallecimiento, date de deces"
    ),
    "sex": "sex, gender, sexo, sexe, genero",
    "age": "age, ages, age group, age band, idade, edad",
}
MISSING = frozenset(
    {"", "-", "--", "?", ".", "..", "n/a", "#n/a", "null", "nan", "unknown", "not known", "missing"}
)
TITLES = frozenset({"mr", "mrs", "ms", "miss", "dr", "dra", "prof", "sr", "sra", "jr"})
SEX_WORDS = {
    "female": "2, femenino, mulher",  # 1 and 2 are ISO 5218's codes
    "male": "1, homem, h",
    "other": "x, other, non-binary, nonbinary, intersex",
}
_PLAIN_LETTERS = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "ı": "i", "æ": "ae", "œ": "oe", "þ": "th"}
)
_ACCENTS = re.compile("[\u0300-\u036f]")
_JOINERS = re.compile("['’‘`´‐‑–-]")


def identifier(cell: str) -> str:
    """Without separators, but for a space between groups of digits. Empty if it cannot be read."""
    text = normalise(cell)
    if text in MISSING or cell == "NA" or ROUNDED_BY_EXCEL.fullmatch(text):
        return ""
    if text.isascii() and text.isalnum():
        return text
    text = text.translate(TO_ASCII).removeprefix("'")
    if number := WITH_THOUSANDS.fullmatch(text) or WITH_DECIMAL_ZEROS.fullmatch(text):
        return re.sub(r"\D", "", number[1])
    return NEEDLESS_SPACE.sub("", SEPARATOR.sub(" ", text))


def ungrouped(text: str) -> str:
    return text.replace(" ", "")


def joined_spellings(identifiers: Iterable[str]) -> dict[str, str]:
    """The identifiers whose groups of digits can be joined, each with its joined spelling.

    `400 000 7919` is `4000007919`. But `2019 1 23` beside `2019 12 3` shows that groups matter.
    """
    groupings = defaultdict(set)
    for text in identifiers:
        if " " in text:
            groupings[ungrouped(text)].add(text)
    return {
        texts.pop(): joined
        for joined, texts in groupings.items()
        if len(texts) == 1 and len(joined) >= SHORTEST_JOINED
    }


def normalise(text: str) -> str:
    """Without case, accents or extra spaces."""
    text = text.casefold()
    if not text.isascii():
        text = _ACCENTS.sub("", unicodedata.normalize("NFKD", text)).translate(_PLAIN_LETTERS)
    return " ".join(text.split())


def heading_key(heading: str) -> str:
    return as_name(normalise(heading)).replace("_", "")


def _by_spelling(spellings: dict[str, str], simplify: Callable[[str], str]) -> dict[str, str]:
    """Turns a table of meanings and their spellings round, to look a spelling up."""
    meanings = {}
    for meaning, text in spellings.items():
        for spelling in text.split(", "):
            meanings[simplify(spelling)] = meaning
    return meanings


_MEANINGS = _by_spelling(HEADINGS, heading_key)
_SEXES = _by_spelling(SEX_WORDS, normalise)


def meaning_of(heading: str) -> str:
    """One of `HEADINGS`, or else the heading in a form that ignores its spelling.

    A remark in brackets is ignored.
    """
    without_remark = re.sub(r"\(.*\)", "", heading)
    return _MEANINGS.get(heading_key(without_remark), heading_key(heading))


def parse_each(parse: Callable[[str], Parsed], cells: Sequence[str]) -> list[Parsed]:
    """A cell that is repeated is parsed once."""
    parsed = {cell: parse(cell) for cell in set(cells)}
    return [parsed[cell] for cell in cells]


def words_of(name: str) -> tuple[str, ...]:
    """In speaking order, so that `Surname, Given` is turned round.

    A hyphen or an apostrophe does not end a word.
    """
    is_plain = name.isascii() and name.isalnum()
    text = name.lower() if is_plain else normalise(_JOINERS.sub("", name))
    if text in MISSING or text == "anonymous":
        return ()
    if text.isalnum():
        return (text,) if text[0].isalpha() else ()
    surname, _, given = text.partition(",")
    words = [word for word in re.split(r"[\s.,]+", f"{given} {surname}") if word[:1].isalpha()]
    return tuple(word for word in words if word not in TITLES) or tuple(words)


def sexes(cells: Sequence[str], where: str) -> list[str]:
    """`female`, `male`, `other`, `all`, or nothing where it cannot be read."""
    present = {normalise(cell) for cell in set(cells)}
    if {"0", "1"} <= present and "2" not in present:
        raise refuse(where, "sex is coded 0 and 1, which could be either way round. Write F and M.")
    words = _SEXES
    if "h" in present and "f" not in present:  # homem and mulher
        words = {**_SEXES, "m": "female"}

    def parse(cell: str) -> str:
        try:
            return words.get(normalise(cell)) or parse_sex(cell)
        except ValueError:
            return ""

    return parse_each(parse, cells)


def age_of(cell: str) -> AgeBand | None:
    """An age in years, whole or not, or a band."""
    try:
        return parse_age(re.sub(r"^(\d+)[.,]\d+$", r"\1", cell))
    except ValueError:
        return None
