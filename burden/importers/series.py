"""Which published series each KIND takes."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from burden.tables.units import StatedUnit

WORLD_BANK = "World Bank"
IMF = "IMF World Economic Outlook"
PRICE_YEAR = 2008  # of the studies that ship with burden
UNDATED = 0  # the year of a figure from a table that has none
MARKET_GDP = "gdp --market-rates"
PER_CENT = StatedUnit("per cent", -2)


class IndicatorSeries(NamedTuple):
    publisher: str
    name: str  # with its unit
    code: str

    def __str__(self) -> str:
        if self.name and self.code:
            return f"{self.name} [{self.code}]"
        return self.name or self.code


@dataclass(frozen=True)
class SeriesForm:
    """One acceptable series, known by its code or, in a download with no codes, by its name."""

    codes: tuple[str, ...]
    name: str  # a pattern
    unit: str = ""
    is_constant: bool = False  # in the prices of one base year
    at_market_rates: bool = False
    column: str = ""  # what it is, among price indices
    caution: str = ""

    def fits(self, series: IndicatorSeries) -> bool:
        if (series.code or series.name).upper().replace("_", ".") in self.codes:
            return True
        if series.code and series.publisher in (WORLD_BANK, IMF):
            return False
        name = " ".join(series.name.replace("_", " ").split())
        return bool(self.name and re.search(self.name, name, re.IGNORECASE))


@dataclass
class SeriesFigures:
    form: SeriesForm
    unit: StatedUnit | None  # None if the file does not say
    values: dict[tuple[str, int], float] = field(default_factory=dict)  # by place and year


@dataclass(frozen=True, kw_only=True)
class SeriesSubject:
    """What a KIND is a table of."""

    key: str
    what: str
    download: str
    columns: tuple[str, ...]  # the NAMEs that --column takes for its figures
    forms: tuple[SeriesForm, ...]  # the preferred one first


@dataclass(frozen=True, kw_only=True)
class Indicator(SeriesSubject):
    related: str  # a pattern for the names of its look-alikes
    unit: StatedUnit | None  # in which it is published
    power: int = 0  # of ten, for the unit that a study takes
    minimum: float
    maximum: float


PER_CAPITA = r"^(GDP|gross domestic product)\b(?!.*growth)(?=.*per capita)"
PPP = PER_CAPITA + r"(?=.*(PPP|purchasing.power))"
DOLLARS = PER_CAPITA + r"(?=.*(US\$|U\.?S\.? dollar))"
SHARE_OF = r"\(?(as )?(a )?(%|percentage|share) (of )?"
INDICATORS = {
    "gdp": Indicator(
        key="economy.gdp_per_capita",
        download="the World Bank's series NY.GDP.PCAP.PP.CD",
        columns=("gdp_per_capita",),
        what="GDP per capita at purchasing power parity (PPP)",
        forms=(
            SeriesForm(("NY.GDP.PCAP.PP.CD", "PPPPC"), PPP + ".*current", "international $"),
            SeriesForm(
                ("NY.GDP.PCAP.PP.KD", "NGDPRPPPPC"),
                PPP + ".*constant",
                "international $",
                is_constant=True,
            ),
            SeriesForm(
                ("NY.GDP.PCAP.CD", "NGDPDPC"), DOLLARS + ".*current", "US$", at_market_rates=True
            ),
            SeriesForm(
                ("NY.GDP.PCAP.KD",),
                DOLLARS + ".*constant",
                "US$",
                is_constant=True,
                at_market_rates=True,
            ),
            SeriesForm(
                (),
                r"^GDP per capita$",
                "international $",
                is_constant=True,
                caution="the file does not name its prices. Our World in Data gives this in "
                "constant international dollars: its page names their year.",
            ),
        ),
        related=r"^(GDP|GNI|gross domestic product)",
        unit=None,
        minimum=1e-6,
        maximum=1e15,
    ),
    "employment": Indicator(
        key="productivity.employment_ratio",
        download="the World Bank's series SL.EMP.TOTL.SP.ZS",
        columns=("employment_ratio",),
        what="the employment to population ratio of everyone aged 15 and over",
        forms=(
            SeriesForm(
                ("SL.EMP.TOTL.SP.ZS",),
                r"^employment.to.population ratio, 15\+, total(?!.*national)",
                "a fraction",
            ),
            SeriesForm(
                ("SL.EMP.TOTL.SP.NE.ZS",),
                r"^employment.to.population ratio, 15\+, total",
                "a fraction",
            ),
            SeriesForm(
                ("EMP.DWAP.SEX.AGE.RT", "EMP.2WAP.SEX.AGE.RT", "DF.EMP.DWAP.SEX.AGE.RT"),
                r"^employment(.to.population ratio| rate| ratio)( by sex and age)?"
                r"( -- ILO modelled[^(]*)?( \(%\))?$",
                "a fraction",
                caution="check that this employment rate is for everyone aged 15 and over. "
                "Some publishers give it for ages 15-64.",
            ),
        ),
        related=r"employment|labou?r force",
        unit=PER_CENT,
        minimum=0,
        maximum=1,
    ),
    "government-share": Indicator(
        key="deadweight_loss.government_share",
        download="the World Bank's series SH.XPD.GHED.CH.ZS",
        columns=("government_share",),
        what="the government's share of all health spending",
        forms=(
            SeriesForm(
                ("SH.XPD.GHED.CH.ZS", "GHED.GGHE-DCHE.SHA2011", "GGHED.CHE", "GOVERNMENT.SHARE"),
                rf"government health expenditure (\(GGHE-D\) )?{SHARE_OF}current health exp",
                "a fraction",
            ),
            SeriesForm(
                ("SH.XPD.PUBL",),
                r"health expenditure, public \(% of total health expenditure\)",
                "a fraction",
            ),
        ),
        related=r"health|government",
        unit=PER_CENT,
        minimum=0,
        maximum=1,
    ),
    "health-spending": Indicator(
        key="economy.health_spending",
        download="the World Bank's series SH.XPD.CHEX.GD.ZS",
        columns=("health_spending",),
        what="current health spending as a share of GDP",
        forms=(
            SeriesForm(
                ("SH.XPD.CHEX.GD.ZS", "GHED.CHEGDP.SHA2011", "CHE.GDP", "HEALTH.SPENDING"),
                rf"^current health expenditure (\(CHE\) )?{SHARE_OF}(GDP|gross domestic product)",
                "a fraction",
            ),
            SeriesForm(
                ("SH.XPD.TOTL.ZS",),
                r"^health expenditure, total \(% of GDP\)",
                "a fraction",
                caution="this older series counts capital spending as well as current.",
            ),
        ),
        related=r"health",
        unit=PER_CENT,
        minimum=1e-6,
        maximum=1,
    ),
    "care-index": Indicator(
        key="informal_care.care_index",
        download="the World Bank's series SH.MED.CMHW.P3",
        columns=("care_index",),
        what="community health workers for each 1,000 people",
        forms=(
            SeriesForm(
                ("SH.MED.CMHW.P3", "CARE.INDEX"),
                r"^community health workers (density )?\(per 10?[, ]?000",
                "workers per 1,000 people",
            ),
        ),
        related=r"per 1,?000",
        unit=StatedUnit("per 1,000", -3),
        power=-3,
        minimum=1e-6,
        maximum=1000,
    ),
}


GDP = r"^gross domestic product"
ACCOUNTS_RATE = "PA.NUS.ATLS"
PRICE_INDICES = SeriesSubject(
    key="inputs.price_indices",
    what="a GDP deflator, purchasing power parities or exchange rates",
    download="the World Bank's series NY.GDP.DEFL.ZS, PA.NUS.PPP and PA.NUS.ATLS",
    columns=("deflator", "deflator_growth", "ppp", "exchange_rate"),
    forms=(
        SeriesForm(
            ("NY.GDP.DEFL.ZS", "NY.GDP.DEFL.ZS.AD", "NGDP.D", "DEFLATOR"),
            rf"^(?!.*(%|change))(GDP deflator|{GDP}.*deflator)",
            column="deflator",
        ),
        SeriesForm(
            ("NY.GDP.DEFL.KD.ZG", "NY.GDP.DEFL.KD.ZG.AD"),
            r"^inflation, GDP deflator",
            column="deflator_growth",
        ),
        SeriesForm(
            ("PA.NUS.PPP", "PPPEX", "PPP"),
            r"^PPP conversion factor, GDP \(LCU|^implied PPP conversion rate",
            column="ppp",
        ),
        SeriesForm(
            ("PA.NUS.FCRF", "EXCHANGE.RATE"),
            r"^official exchange rate \(LCU per US\$",
            column="exchange_rate",
        ),
        # The rate behind the World Bank's own GDP, and so in the currency of its other series.
        SeriesForm((ACCOUNTS_RATE,), r"^DEC alternative conversion factor", column="exchange_rate"),
        SeriesForm(("NY.GDP.PCAP.PP.CD",), r"^GDP per capita, PPP \(current", column="gdp_at_ppp"),
        SeriesForm(("NY.GDP.PCAP.CD",), r"^GDP per capita \(current US", column="gdp_in_dollars"),
        SeriesForm(("NGDPPC",), rf"{GDP} per capita, current prices \(national", column="local_pc"),
        SeriesForm(("NGDPDPC",), rf"{GDP} per capita, current prices \(U\.S", column="dollars_pc"),
        SeriesForm(("NGDP",), rf"{GDP}, current prices \(national", column="local"),
        SeriesForm(("NGDPD",), rf"{GDP}, current prices \(U\.S", column="dollars"),
    ),
)
# The IMF gives no exchange rate, but each of these ratios is one. The first has more digits.
IMPLIED_RATES = (("local_pc", "dollars_pc"), ("local", "dollars"))


def _count(name: str, what: str, gbd_measure: str, heading: str) -> SeriesSubject:
    pattern = (
        rf"^(number of )?({heading})( rate| count| number)?( ?$| ?\((?!period|cohort)|,? per )"
    )
    return SeriesSubject(
        key=f"counts.{name}",
        what=what,
        download=f"the measure {gbd_measure} by age from IHME's GBD results tool",
        columns=(name, "number", "rate", "female", "male"),
        forms=(SeriesForm((), pattern),),
    )


# What `burden import count` takes, by --measure. Past the command line, each is a KIND.
COUNTS = {
    "deaths": _count("deaths", "deaths", "Deaths", "deaths"),
    "new_cases": _count("new_cases", "new cases", "Incidence", "(new|incident) cases|incidence"),
    "yld": _count("yld", "years lived with disability", "YLDs", "ylds?"),
    "yll": _count("yll", "years of life lost", "YLLs", "ylls?"),
    "dalys": _count("dalys", "DALYs", "DALYs", "dalys?"),
}
OF_A_CONDITION = ("prevalence", *COUNTS)  # the KINDs that may differ by cause and severity
SUBJECTS: dict[str, SeriesSubject] = {
    "population": SeriesSubject(
        key="inputs.population",
        what="population by age",
        download="population by age and sex from UN World Population Prospects or Eurostat",
        columns=("population", "female", "male"),
        forms=(
            SeriesForm(
                ("DEMO.PJAN", "DEMO.PJANGROUP", "DEMO.PJANBROAD", "DEMO.R.PJANGROUP"),
                r"^(?!.*(%|\b(per ?cent|share|densit|growth|change|ratio|rate|structure)))"
                r"(annual |average )?population( ?$| ?\(| size| by| on| aged| - | \d| (fe)?male)",
            ),
        ),
    ),
    "mortality": SeriesSubject(
        key="inputs.mortality",
        what="a life table with death rates",
        download="a life table from UN World Population Prospects or the WHO's "
        "Global Health Observatory",
        columns=("death_rate", "female", "male"),
        forms=(
            SeriesForm(
                ("LIFE.0000000029", "DEATHRATE"),
                r"^(n?mx\b|(age.specific |central )?(death|mortality) rates?( ?$| ?\(| m\()"
                r"|life tables? \(period)(?!.*cohort)",
            ),
        ),
    ),
    **INDICATORS,
    "price-indices": PRICE_INDICES,
    "prevalence": SeriesSubject(
        key="inputs.prevalence",
        what="prevalence",
        download="prevalence rates by age from IHME's GBD results tool",
        columns=("prevalence", "people", "female", "male"),
        forms=(SeriesForm((), r"^prevalence( rate)?( ?$| ?\(| per | %)"),),
    ),
    **COUNTS,
}
KINDS = tuple(kind for kind in SUBJECTS if kind not in COUNTS)


def import_command(kind: str) -> str:
    return f"burden import count --measure {kind}" if kind in COUNTS else f"burden import {kind}"


def form_of(series: IndicatorSeries, kind: str) -> SeriesForm | None:
    return next((form for form in SUBJECTS[kind].forms if form.fits(series)), None)


def stated_form(kind: str, name: str, at_market_rates: bool = False) -> SeriesForm:
    """The form of figures that the user says are of this KIND."""
    forms = SUBJECTS[kind].forms
    if kind == "price-indices":
        return next(form for form in forms if form.column == name)
    if kind == "gdp":
        wanted = ("constant" in name.casefold(), at_market_rates)
        return next(form for form in forms if (form.is_constant, form.at_market_rates) == wanted)
    return forms[0]


def kinds_of(series: IndicatorSeries) -> list[str]:
    """Not the counts, since a publisher's series of deaths is seldom one condition's."""
    return [kind for kind in KINDS if form_of(series, kind)]


def supplied_kinds(found: Iterable[IndicatorSeries]) -> set[str]:
    """The KINDs that one of these series is enough for, with `MARKET_GDP` for GDP in US$."""
    kinds = set()
    for series in set(found):
        for kind in kinds_of(series):
            form = form_of(series, kind)
            if form and form.column in ("", *PRICE_INDICES.columns):
                kinds.add(MARKET_GDP if form.at_market_rates else kind)
    return kinds
