"""What to tick on each publisher's site."""

from collections.abc import Iterable

from burden.importers.series import SUBJECTS

SERIES_NAMES = {
    "NY.GDP.PCAP.PP.CD": "GDP per capita, PPP (current international $)",
    "SL.EMP.TOTL.SP.ZS": "Employment to population ratio, 15+, total (%) (modeled ILO estimate)",
    "SH.XPD.CHEX.GD.ZS": "Current health expenditure (% of GDP)",
    "NY.GDP.DEFL.ZS": "GDP deflator (base year varies by country)",
    "PA.NUS.PPP": "PPP conversion factor, GDP (LCU per international $)",
    "PA.NUS.ATLS": "DEC alternative conversion factor (LCU per US$)",
}
VISION_LEVELS = "Presbyopia, Moderate vision loss, Severe vision loss and Blindness"
BY_IMPAIRMENT = (
    "GBD Estimate: Impairment",
    f"Impairment: under Blindness and vision loss, {VISION_LEVELS}",
    "Cause: select all, or only All causes if you need no results by cause",
    "Measure: Prevalence",
)
BY_CAUSE = (
    "GBD Estimate: Cause of death or injury",
    "Cause: the condition",
    "Measure: Prevalence, Incidence, Deaths, YLDs and YLLs",
)


def series_of(kind: str) -> str:
    """The code of the World Bank's preferred series for an indicator."""
    return SUBJECTS[kind].forms[0].codes[0]


def gbd_steps(countries: str, subject: Iterable[str], year: int | None = None) -> str:
    return _steps(
        "At https://vizhub.healthdata.org/gbd-results (it needs a free account), choose",
        *subject,
        "Metric: Number and Rate",
        f"Location: {countries}",
        "Age: All ages, <5 years, and each five-year group from 5-9 years to 95+ years",
        "Sex: Male and Female",
        f"Year: {year}, or the latest before it" if year else "Year: the latest",
        "Download, with names",
    )


def any_gbd_steps(countries: str, year: int | None) -> str:
    steps = gbd_steps(countries, BY_IMPAIRMENT, year)
    return f"{steps}\nThat is for vision loss. For another condition: {'; '.join(BY_CAUSE)}."


def world_bank_steps(countries: str, codes: Iterable[str]) -> str:
    return _steps(
        "At https://databank.worldbank.org/source/world-development-indicators, choose",
        f"Country: {countries}, the United States, and any other whose costs you will quote",
        *(f"Series: {SERIES_NAMES[code]} [{code}]" for code in codes),
        "Time: every year from 2000",
        "Download options: CSV or Excel",
    )


def un_steps() -> str:
    return (
        "At https://population.un.org/wpp, download the CSV file of population on 1 July by "
        "five-year age group and sex, medium variant (PopulationByAge5GroupSex_Medium)."
    )


def _steps(site: str, *steps: str) -> str:
    return "\n  ".join([f"{site}:", *steps])
