"""Units in a heading, a title or a footnote, such as `(thousands)`, `(%)` or `per 100,000`."""

import re
from typing import NamedTuple

from burden.tables.currencies import with_currencies_as
from burden.tables.layout import ANY_UNIT, Field

THOUSANDS = (
    "thousands?|['’]?000['’]?s?|1[,. ]?000['’]?s?|(?<=[($])k|thous|ths|tsd|tausend"
    "|milliers|milhares"
)
POWERS = {
    "hundreds?": 2,
    THOUSANDS: 3,
    r"(?<=en )miles|(?<=\()miles": 3,
    "lakhs?|100[,. ]?000s?|100k": 5,
    "millions?|millionen|millones|mn|mio|mln|1[,. ]?000[,. ]?000s?": 6,
    "crores?": 7,
    "billions?|bn": 9,
    "trillions?": 12,
}
AMOUNT = "|".join([*reversed(POWERS), r"10(?:\^[2-9]|,?000)", "10 000", "100"])
END = r"(?![^\W_]|[,.]\d)"
PER = re.compile(
    rf"(?:\b(?:per|pour|por|pro|for each) ?|(?<!\d)/ ?)(?:1 |one )?({AMOUNT}|mille){END}|‰"
)
PERCENT = re.compile(r"%|\b(?:per ?cent(?:age)?s?|pct)\b")
MULTIPLE = re.compile(rf"(?:(?<![\w,.'’])|(?<=\bx))({AMOUNT}){END}")
# In a sentence, a number or a word such as `millions` is a unit only where one is announced.
ANNOUNCED = re.compile(
    rf"(?:[(\[:;]|[,.](?= )|\b(?:in|en|em)|\bx|×|[$£€]| [-–]|^) ?"
    rf"(?!1[0, .]+[a-z]|1[0,.]+$)({AMOUNT}){END}"
)
QUANTITY = re.compile(
    r"(?<![\d,.])\d{1,3}(?:[.,]\d+)? ?(?:%|per ?cent\b|thousand\b|million\b|billion\b)"
)
BASE = re.compile(r"\b(?:people|persons?|numbers?|counts?|units|fractions?|proportions?)\b")
# Beside a currency, or alone in brackets over money. Elsewhere `m` may be metres or males.
SHORT_FORMS = {
    "thousand": "k|th",
    "million": "m|mm|mil|mill|mns",
    "billion": "b|bil|bill|bln|bns|mrd|milliards?",
    "trillion": "tn|trn",
    "crore": "cr",
    "lakh": "lacs?",
}
MULTIPLE_WORD = rf"(?:{'|'.join(POWERS)}){END}"


class StatedUnit(NamedTuple):
    words: str
    power: int  # of ten, by which the numbers are to be multiplied

    def shift_for(self, field: Field) -> int | None:
        """The power of ten that gives the field's own unit, or None if this unit cannot apply."""
        is_rate = self.power < 0
        if own := stated_unit(field.unit):
            return self.power - own.power if is_rate else None
        return self.power if is_rate == field.is_fraction or field.unit == ANY_UNIT else None


def stated_unit(text: str, in_sentence: bool = False) -> StatedUnit | None:
    return next(iter(stated_units(text, in_sentence)), None)


def stated_units(text: str, in_sentence: bool = False) -> list[StatedUnit]:
    text = _tidy(text)
    units = [StatedUnit(match[0], -_power(match[1] or "1000")) for match in PER.finditer(text)]
    text = QUANTITY.sub(" ", PER.sub(" ", text))
    units += [StatedUnit(match[0], -2) for match in PERCENT.finditer(text)]
    multiple = ANNOUNCED if in_sentence else MULTIPLE
    for match in multiple.finditer(text):
        if match[1] != "100":
            units.append(StatedUnit(match[1], _power(match[1])))
    return units


def without_units(text: str) -> str:
    text = _tidy(text)
    for unit in (PER, PERCENT, MULTIPLE):
        text = unit.sub(" ", text)
    return text


def spelt_out(text: str, is_money: bool = True) -> str:
    """With each multiple of money in full and announced: `Cost £m` is `cost $, million`."""
    text = _tidy(with_currencies_as("$", re.sub(r"(?<=\b[A-Z]{3})(?=(?:m|k|bn)\b)", " ", text)))
    text = text.replace("(b)", "(note b)")  # of a footnote, or a part of a table
    for word, short in SHORT_FORMS.items():
        text = re.sub(
            rf"\$[ ,(]*(?:in )?(?:{short}){END}|(?<![\w'’])(?:{short}) ?\$", f"$ {word}", text
        )
        if is_money:
            text = re.sub(rf"([(\[]|, ?|\bin )(?:{short})\.?(?=[)\],]|$)", rf"\1{word}", text)
    text = re.sub(rf"\$ ?({MULTIPLE_WORD})", r"$, \1", text)
    after_a_word = rf"(?<=[^\W\d_])(?<!\bper)(?<!\bone)(?<!\ba) ({MULTIPLE_WORD})"
    before = r"(?: of)? ?\$|\.?[)\]]" if is_money else r"(?: of)? ?\$"
    return re.sub(rf"{after_a_word}(?={before})", r", \1", text)


def is_bare_unit(cell: str) -> bool:
    """Whether a cell says nothing but a unit. A figure such as `1,000` may be data."""
    other_words = re.sub(r"\b(?:in|of|people|persons|population)\b|\W", "", without_units(cell))
    is_figure = re.fullmatch(r"[\d,._ ]+", cell)
    return bool(stated_unit(cell)) and not other_words and not is_figure


def states_base_unit(text: str) -> bool:
    return bool(BASE.search(_tidy(text)))


def _tidy(text: str) -> str:
    text = text[:1000].casefold()
    text = text.replace("_", " ").replace("³", "^3").replace("⁶", "^6")
    return " ".join(text.split())


def _power(amount: str) -> int:
    if amount.startswith("10^"):
        return int(amount[3:])
    for words, power in POWERS.items():
        if re.fullmatch(words, amount):
            return power
    return amount.count("0") or 3  # such as `mille`, or the `k` of `(k)`
