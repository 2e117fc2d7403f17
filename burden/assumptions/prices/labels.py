"""What a study's money is called, and the labels and tables that call it something else."""

import re
from collections.abc import Iterator
from typing import Any

from burden.assumptions.document import Document
from burden.assumptions.fields import Prices
from burden.assumptions.prices.layers import (
    CURRENCY,
    DOLLAR,
    SYMBOL,
    currency_mistake,
    issuer,
    names_other_money,
)
from burden.problems import Problem
from burden.tables.currencies import INTERNATIONAL, currencies_in, price_year
from burden.tables.read import MoneyTable

SYMBOLS = {INTERNATIONAL: "Int$", DOLLAR: "US$"}
EXPLANATIONS = {
    INTERNATIONAL: "An international dollar (Int$) buys what a US dollar buys in the United "
    "States. It is not a US dollar at the exchange rate.",
    DOLLAR: "These are US dollars at market exchange rates.",
}
MONEY_NOTE = "Money"
ABOUT_MONEY = re.compile(r"money|currency|prices?", re.IGNORECASE)


def symbol_of(document: Document[Any]) -> str:
    """The symbol that the study gives, or that of its dollars. Otherwise it is empty."""
    assumptions = document.assumptions
    if assumptions.labels.currency_symbol or not assumptions.prices:
        return assumptions.labels.currency_symbol or ""
    return "" if CURRENCY in document.settings else SYMBOLS.get(issuer(assumptions.prices), "")


def notes_of(document: Document[Any]) -> dict[str, str]:
    """The study's notes for readers, with one about its money unless it has its own."""
    notes = dict(document.assumptions.report.notes)
    if prices := document.assumptions.prices:
        explanation = EXPLANATIONS.get(issuer(prices), "")
        notes.setdefault(MONEY_NOTE, f"Money is in {prices.currency}. {explanation}".strip())
    return notes


def contradictions(document: Document[Any], prices: Prices) -> Iterator[Problem]:
    """The study's label, symbol and notes about money, where they name other money."""
    for key, setting in document.settings.items():
        text = str(setting.value)
        is_note = key[:2] == ("report", "notes") and ABOUT_MONEY.fullmatch(key[-1])
        if key == CURRENCY and _is_of_the_2010_method(document, prices):
            continue
        if key in (CURRENCY, SYMBOL):
            if mistake := currency_mistake(text, prices):
                yield Problem(setting.where, mistake)
        elif is_note and names_other_money(text, prices):
            message = f"this note is about other money, and the study is in {prices.currency}."
            yield Problem(setting.where, f"{message} Remove it: burden writes one from 'prices'.")


def _is_of_the_2010_method(document: Document[Any], prices: Prices) -> bool:
    """That report labels its dollars US$, though they are at purchasing power parity."""
    label = document.setting(CURRENCY)
    is_inherited = document.setting("prices.place").layer.follows(label.layer)
    return is_inherited and label.value == "2008 US$" and prices.currency == "2008 international $"


def other_currencies(document: Document[Any], key: str, table: MoneyTable) -> Iterator[Problem]:
    """A table's headings, titles and cells that name other money than it is read in."""
    file = document.tables[key]
    study = getattr(document.assumptions, "prices", None)
    prices = file.prices or (None if file.currency else study)
    if prices and study and not prices.basis:
        prices = prices.model_copy(update={"basis": study.basis})
    label = prices.currency if prices else file.currency or document.assumptions.currency
    labelled = currencies_in(label)
    for where, text in table.currencies.items():
        named = currencies_in(text)
        if prices:
            is_other = names_other_money(text, prices)
        else:
            is_other = bool(named and labelled and not named[0].countries & labelled[0].countries)
        year = price_year(text)
        if is_other or (year and re.search(r"\d{4}", label) and year not in label):
            words = named[0].words if is_other else year
            message = f"this says '{words}', but the numbers are read as {label}."
            remedy = "Give the table's 'prices' beside its path to have it converted."
            yield Problem(where, f"{message} {remedy} If they are right, correct these words.")
