"""The currencies that a label, a heading or a cell names, such as `US$`, `KES` or `shillings`."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from burden.tables.countries import country_code

INTERNATIONAL = "international"  # stands in for a country, as the home of the international dollar
US_DOLLAR = "USA ECU SLV PAN TLS LBR ZWE PRI MHL FSM PLW"
EURO = (
    "AND AUT BEL BGR CYP DEU ESP EST FIN FRA GRC HRV IRL ITA LTU LUX LVA MCO MLT MNE NLD PRT SMR "
    "SVK SVN VAT XKX"
)
WEST_AFRICAN_FRANC = "BEN BFA CIV GNB MLI NER SEN TGO"
CENTRAL_AFRICAN_FRANC = "CAF CMR COG GAB GNQ TCD"
FRANC = f"{WEST_AFRICAN_FRANC} {CENTRAL_AFRICAN_FRANC}"
CARIBBEAN_DOLLAR = "ATG DMA GRD KNA LCA VCT"
PESO = "ARG CHL COL CUB DOM MEX URY"
ANY_DOLLAR = (
    f"{INTERNATIONAL} {US_DOLLAR} {CARIBBEAN_DOLLAR} {PESO} AUS BHS BLZ BMU BRA BRB BRN CAN CPV "
    "FJI GUY HKG JAM KIR MAC NAM NIC NRU NZL SGP SLB SUR TON TTO TUV TWN WSM"
)
US = r"(?:usd|u\.?s\.? ?(?:\$|dollars?)|\$ ?us)"
AT_PARITY = r"(?:ppp|purchasing.power.parity)"
# Each pattern with the countries whose money it may mean. Of two that start together, the first.
CURRENCIES = {
    r"(?:int'?l?\.?|international|i)[ -]?(?:\$|dollars?)": INTERNATIONAL,
    US: US_DOLLAR,
    r"au?\$": "AUS KIR NRU TUV",
    r"ca?\$": "CAN NIC",
    r"nz\$": "NZL",
    r"r\$": "BRA",
    r"\$|dollars?": ANY_DOLLAR,
    r"£|pounds?|sterling": "GBR EGY LBN SDN SSD SYR",
    r"€|euros?|eur": EURO,
    r"¥|yen|yuan|rmb": "JPN CHN",
    r"₹|rupees?|rs": "IND LKA MUS NPL PAK SYC",
    r"₦|naira": "NGA",
    r"₩": "KOR PRK",
    r"kshs?|kenyan? shillings?": "KEN",
    r"ushs?|ugandan? shillings?": "UGA",
    r"tshs?|tanzanian? shillings?": "TZA",
    r"shillings?": "KEN SOM TZA UGA",
    r"rand|zar": "ZAF LSO NAM SWZ",
    r"pesos?": f"{PESO} PHL",
    r"f?cfa": FRANC,
    r"xof": WEST_AFRICAN_FRANC,
    r"xaf": CENTRAL_AFRICAN_FRANC,
    r"xcd": CARIBBEAN_DOLLAR,
}
# ISO 4217 codes that start with their country's two letters. Those that are words are left out.
CODES = (
    "AED AFN AOA ARS AUD AWG AZN BAM BBD BDT BGN BHD BIF BMD BND BRL BSD BTN BWP BYN BZD CAD CDF "
    "CHF CLP CNY COP CRC CVE CZK DJF DKK DOP DZD EGP ERN ETB FJD FKP GBP GHS GIP GMD GNF GTQ GYD "
    "HKD HNL HRK HTG HUF IDR ILS INR IQD IRR ISK JMD JOD JPY KES KGS KHR KMF KPW KRW KWD KYD KZT "
    "LAK LBP LKR LRD LSL LYD MDL MGA MKD MMK MNT MOP MRU MUR MVR MWK MXN MYR MZN NAD NGN NIO NOK "
    "NPR NZD OMR PAB PGK PHP PKR PLN PYG QAR RON RSD RWF SAR SBD SCR SDG SEK SGD SHP SLE SLL SRD "
    "SSP STN SVC SYP SZL THB TJS TMT TND TTD TWD TZS UAH UGX UYU UZS VED VES VND VUV WST YER ZMW "
    "ZWG ZWL "
)
LETTER = r"[^\W\d_]"
# A sign may touch a word, as in `£m`.
NAMED = re.compile(
    rf"(?:(?<!{LETTER})|(?!{LETTER}))"
    rf"(?:{'|'.join(f'({pattern})' for pattern in CURRENCIES)}|{'|'.join(CODES.split())})"
    rf"(?:(?!{LETTER})|(?<!{LETTER}))",
    re.IGNORECASE,
)
PRICE_YEAR = re.compile(
    r"\b((?:19|20)\d\d)(?:[/-]\d\d)? (?:constant )?(?:prices|\$)", re.IGNORECASE
)


class Currency(NamedTuple):
    words: str
    countries: frozenset[str]  # whose money it may be


def currencies_in(text: str) -> list[Currency]:
    """Beside `PPP`, a US dollar is an international one."""
    found = []
    for match, countries in _matches(text):
        if "USA" in countries and re.search(AT_PARITY, text, re.IGNORECASE):
            countries = frozenset([INTERNATIONAL])
        found.append(Currency(match[0], countries))
    return found


def price_year(text: str) -> str:
    """That of `2019 prices` or `2019 US$`. Empty if there is none."""
    match = PRICE_YEAR.search(with_currencies_as("$", text).replace("_", " "))
    return match[1] if match else ""


def with_currencies_as(sign: str, text: str) -> str:
    for match, _ in reversed(list(_matches(text))):
        text = text[: match.start()] + sign + text[match.end() :]
    return text


def _matches(text: str) -> Iterator[tuple[re.Match[str], frozenset[str]]]:
    for match in NAMED.finditer(text[:1000]):
        if match.lastindex:
            yield match, frozenset(list(CURRENCIES.values())[match.lastindex - 1].split())
        elif country := country_code(match[0][:2].upper()):
            yield match, frozenset([country])
