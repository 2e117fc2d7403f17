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
from burden.tables.currencies import INTERNATIONAL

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
        if key in (CURRENCY, SYMBOL):
            if mistake := currency_mistake(text, prices):
                yield Problem(setting.where, mistake)
        elif is_note and names_other_money(text, prices):
            message = f"this note is about other money, and the study is in {prices.currency}."
            yield Problem(setting.where, f"{message} Remove it: burden writes one from 'prices'.")
