"""Write the manual's practice downloads: invented figures in GBD's and the World Bank's layouts.

Run `python tools/build_practice_files.py`.
"""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from pathlib import Path

from burden.starter.sites import SERIES_NAMES

ROOT = Path(__file__).resolve().parent.parent
NOTICE = "# INVENTED figures, for practice only. They are not {}'s. Do not quote them.\n"
YEAR = 2023
YEARS = range(2019, YEAR + 1)

GBD_HEADINGS = (
    *("measure", "location", "sex", "age", "cause", "rei"),
    *("metric", "year", "val", "upper", "lower"),
)
AGES = ["<5 years", *(f"{age}-{age + 4} years" for age in range(5, 95, 5)), "95+ years"]
SEXES = {"Male": 0.9, "Female": 1.1}
LEVELS = ("Moderate vision loss", "Severe vision loss", "Blindness")
# Each level's rate per 100,000 at ages 60-64, and the factor from one age group to the next.
CAUSES = {
    "Cataract": ((5000, 900, 1400), 1.35),
    "Glaucoma": ((400, 100, 400), 1.35),
    "Refraction disorders": ((4000, 400, 200), 1.15),
}
# For a condition that kills: each measure's rate per 100,000 at ages 60-64. GBD's start at 15.
CANCER_RATES = {
    "Prevalence": 60,
    "Incidence": 40,
    "Deaths": 30,
    "YLDs (Years Lived with Disability)": 9,
}
CANCER_FACTOR = 1.5

BANK_HEADINGS = ("Country Name", "Country Code", "Series Name", "Series Code")
COUNTRIES = {"KEN": "Kenya", "USA": "United States"}
FIGURES = {
    ("KEN", "NY.GDP.PCAP.PP.CD"): (4000, 4250, 4500, 4750, 5000),
    ("KEN", "SL.EMP.TOTL.SP.ZS"): (60, 60, 60, 60, 60),
    ("KEN", "SH.XPD.CHEX.GD.ZS"): (5, 5, 5, 5, 5),
    ("KEN", "NY.GDP.DEFL.ZS"): (100, 105, 110, 115, 120),
    ("KEN", "PA.NUS.PPP"): (46, 47, 48, 49, 50),
    ("KEN", "PA.NUS.ATLS"): (100, 105, 110, 115, 120),
    ("USA", "NY.GDP.DEFL.ZS"): (100, 102, 104, 106, 108),
}


def rate_and_interval(rate_at_60: float, factor: float, age: str) -> list[str]:
    """The rate rises with age until 80."""
    groups_from_60 = min(AGES.index(age), AGES.index("80-84 years")) - AGES.index("60-64 years")
    rate = rate_at_60 * factor**groups_from_60
    return [f"{rate * share:.1f}" for share in (1, 1.2, 0.8)]


def vision_rows() -> Iterator[Sequence[object]]:
    yield GBD_HEADINGS
    for cause, level, sex, age in product(CAUSES, LEVELS, SEXES, AGES):
        rates_at_60, factor = CAUSES[cause]
        figures = rate_and_interval(rates_at_60[LEVELS.index(level)] * SEXES[sex], factor, age)
        yield ("Prevalence", "Kenya", sex, age, cause, level, "Rate", YEAR, *figures)


def cancer_rows() -> Iterator[Sequence[object]]:
    yield [heading for heading in GBD_HEADINGS if heading != "rei"]
    adults = AGES[AGES.index("15-19 years") :]
    for measure, sex, age in product(CANCER_RATES, SEXES, adults):
        figures = rate_and_interval(CANCER_RATES[measure], CANCER_FACTOR, age)
        yield (measure, "Kenya", sex, age, "Stomach cancer", "Rate", YEAR, *figures)


def world_bank_rows() -> Iterator[Sequence[object]]:
    yield (*BANK_HEADINGS, *(f"{year} [YR{year}]" for year in YEARS))
    for (country, series), figures in FIGURES.items():
        yield (COUNTRIES[country], country, SERIES_NAMES[series], series, *figures)


def labelled_csv(publisher: str, rows: Iterable[Sequence[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return NOTICE.format(publisher) + text.getvalue()


def generated() -> dict[str, str]:
    return {
        "inputs/practice/invented-gbd.csv": labelled_csv("GBD", vision_rows()),
        # Not inside practice/, from which `init --from` would take a second condition.
        "inputs/practice-cancer/invented-gbd.csv": labelled_csv("GBD", cancer_rows()),
        "inputs/practice/invented-world-bank.csv": labelled_csv(
            "the World Bank", world_bank_rows()
        ),
    }


if __name__ == "__main__":
    for name, text in generated().items():
        (ROOT / name).write_bytes(text.encode())
