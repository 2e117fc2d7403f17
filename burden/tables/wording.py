"""Words over a column of amounts that burden does not apply, and so must question."""

import re

from burden.tables.currencies import AT_PARITY, with_currencies_as
from burden.tables.headings import qualifier
from burden.tables.layout import ANY_UNIT, Field
from burden.tables.units import without_units

# Words beside a heading that cannot change what its numbers mean.
HARMLESS = re.compile(
    r"\b(?:in|of|at|x|a|per|people|persons?|population|total|numbers?|counts?|units|fractions?"
    r"|proportions?|share|rate|mid|years?|annual|hours?|\d{4}|0 ?(?:-|to) ?1)\b|\W"
)
AMOUNT_UNITS = ("money", "hours", "years", ANY_UNIT)
# What an amount may be called, beside the names of its own key.
NAMES_OF_AMOUNTS = (
    "value amount cost price spend spending expenditure budget wage pay earning income gdp mean "
    "average estimate annual annually yearly annum current constant ppp for an the each and case "
    "patient capita head care health male female men women"
)
PERIODS = {
    "hour": "hours?|hr|h|hourly",
    "day": "days?|daily",
    "week": "weeks?|wk|weekly",
    "fortnight": "fortnights?|fortnightly",
    "month": "months?|mo|mth|monthly",
    "quarter": "quarters?|qtr|quarterly",
    "year": "years?|yr|annum|annual|annually|yearly",
}
EACH = re.compile(r"\b(?:per|a|each) (?:person|patient|case|capita|head)\b")


def unknown_words(heading: str, field: Field, subject: str) -> str:
    """Those of an amount's whole heading, and those that follow the name of any other column."""
    if field.unit not in AMOUNT_UNITS:
        extra_words = qualifier(heading)
        return extra_words if HARMLESS.sub("", without_units(extra_words)) else ""
    own_names = _tidy(" ".join([NAMES_OF_AMOUNTS, subject, field.name, *field.aliases]))
    known = {word.removesuffix("s") for word in re.findall(r"\w+", own_names)}
    rest = without_units(with_currencies_as("$", heading))
    rest = HARMLESS.sub(" ", re.sub(AT_PARITY, " ", rest))
    return " ".join(word for word in rest.split() if word.removesuffix("s") not in known)


def other_measure(text: str, field: Field, subject: str) -> str:
    """How a text measures an amount otherwise than its key does, as by the month. Or nothing."""
    text = _tidy(text)
    own_names = _tidy(f"{field.name} {subject}")
    if field.unit not in ("money", "hours", "a year"):
        return ""
    if field.name in ("total", "cost") and (each := EACH.search(text)):
        return f"this says '{each[0]}', but the numbers are read as totals"
    if "per person" in own_names and re.match(r"total\b", text) and not EACH.search(text):
        return "this says 'total', but the numbers are read as each person's"
    if "treatment" in field.name:
        return ""
    own_period = "hour" if "hourly" in own_names else "year"
    for period, words in PERIODS.items():
        said = re.search(
            rf"(?:\b(?:per|an?|each|every) |/ ?|\b(?=\w+ly\b|annual))({words})\b", text
        )
        if said and period != own_period:
            return f"this says '{said[0]}', but the numbers are read as those of one {own_period}"
    return ""


def _tidy(text: str) -> str:
    return text[:1000].casefold().replace("_", " ")
