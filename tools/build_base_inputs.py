"""Rebuild the base study's tables in inputs/.

Run `python tools/build_base_inputs.py`; see inputs/README.md.
"""

import itertools
from collections import defaultdict
from decimal import Decimal

import numpy as np
import pycountry
from un_data import (
    AGES,
    ROOT,
    by_sex_and_age,
    death_rates,
    member_states,
    midway,
    read_csv,
    series,
    write,
)

from burden.assumptions.document import load_document
from burden.cost.method_2010 import WhoRates, rates_by_severity
from burden.cost.schema import cost_schema
from burden.quantity import constant
from burden.tables.files import InputFile

YEARS = (2010, 2015, 2020)
BANDS = {"0-14": slice(0, 3), "15-49": slice(3, 10), "50+": slice(10, None)}
LIFE_TABLE_YEAR = 2006
PRINTED = {
    (row["table"], row["row"], row["column"]): Decimal(row["value"])
    for row in read_csv(ROOT / "inputs/published/global-cost-2010.csv")
}
SUBREGIONS = sorted({row["subregion"] for row in member_states()})


def countries_of(subregion: str) -> list[str]:
    counted = (
        row["iso3"]
        for row in member_states()
        if row["subregion"] == subregion and row["counted"] == "yes"
    )
    return [code for code in counted if code in series("population")]


def uncalibrated(subregion: str, year: int) -> np.ndarray:
    if year not in (2010, 2020):
        return midway(uncalibrated(subregion, 2010), uncalibrated(subregion, 2020))
    return sum(series("population")[code][year] for code in countries_of(subregion))


def rate_of_any_severity(subregion: str) -> np.ndarray:
    document = load_document(InputFile(ROOT / "assumptions/base.yaml"), cost_schema())
    moderate_share = document.assumptions.prevalence.moderate_share_of_low_vision.value
    mild_ratio = document.assumptions.prevalence.mild_to_moderate_ratio.value
    rates = np.empty(len(AGES))
    for band, ages in BANDS.items():
        blindness = float(PRINTED["2.3", subregion, f"blindness {band}"]) / 100
        low_vision = float(PRINTED["2.3", subregion, f"low_vision {band}"]) / 100
        who = WhoRates(constant(blindness), constant(low_vision))
        by_severity = rates_by_severity(who, constant(moderate_share), constant(mild_ratio))
        rates[ages] = by_severity.values.sum()
    return rates


def calibrated(subregion: str, year: int) -> np.ndarray:
    """Scale the under-50s and over-50s to match Tables 2.1 (population) and 2.12 (prevalence)."""
    people = uncalibrated(subregion, year)
    rates = rate_of_any_severity(subregion)
    is_older = np.arange(len(AGES)) >= BANDS["50+"].start
    parts = [people * ~is_older, people * is_older]
    targets = [float(PRINTED[table, subregion, str(year)]) * 1000 for table in ("2.1", "2.12")]
    populations = [part.sum() for part in parts]
    cases = [(part * rates).sum() for part in parts]
    factors = np.linalg.solve([populations, cases], targets)
    return factors[0] * parts[0] + factors[1] * parts[1]


def demography() -> None:
    people = []
    deaths = []
    for subregion in SUBREGIONS:
        for year in YEARS:
            for sex, age, count in by_sex_and_age(calibrated(subregion, year)):
                people.append((subregion, year, sex, age, round(count)))
        countries = countries_of(subregion)
        weights = np.array([series("population")[code][2010] for code in countries])
        rates = np.array([death_rates(code, LIFE_TABLE_YEAR) for code in countries])
        mean = (rates * weights).sum(0) / weights.sum(0)
        for sex, age, rate in by_sex_and_age(mean):
            deaths.append((subregion, sex, age, float(f"{rate:.6g}")))
    write("population.csv", "place,year,sex,age,population", people)
    write("mortality.csv", "place,sex,age,death_rate", deaths)


def fraction(table: str, place: str, column: str) -> Decimal:
    return PRINTED[table, place, column] / 100


def by_subregion(table: str, columns: list[str]) -> list[tuple[object, ...]]:
    rows = []
    for place in SUBREGIONS:
        fractions = [float(fraction(table, place, column)) for column in columns]
        rows.append((place, *fractions))
    return rows


def prevalence() -> None:
    rows = []
    for place, band in itertools.product(SUBREGIONS, BANDS):
        best_corrected = []
        ure = []
        for column in (f"blindness {band}", f"low_vision {band}"):
            without_ure = fraction("2.2", place, column)
            best_corrected.append(float(without_ure))
            ure.append(float(fraction("2.3", place, column) - without_ure))
        rows.append((place, band, *best_corrected, *ure))
    write("who-prevalence.csv", "place,age,blindness,low_vision,ure_blindness,ure_low_vision", rows)

    *causes, _total = [
        column for table, place, column in PRINTED if (table, place) == ("2.7", SUBREGIONS[0])
    ]
    write("cause-shares.csv", ",".join(["place", *causes]), by_subregion("2.7", causes))
    all_ages = by_subregion("2.2", ["blindness all ages", "low_vision all ages"])
    write("evidence/all-age-rates.csv", "place,blindness,low_vision", all_ages)


def cost_studies() -> None:
    rows = []
    for country in ("AUS", "CAN", "GBR", "JPN", "USA"):
        region = next(row["subregion"] for row in member_states() if row["iso3"] == country)
        share = series("population")[country][2010].sum() / uncalibrated(region, 2010).sum()
        people = int(PRINTED["3.2", country, "people"] * 1000)
        cost = int(PRINTED["3.2", country, "cost_per_person"])
        gdp = int(PRINTED["3.2", country, "gdp_per_capita"])
        rows.append((country, region, people, cost, gdp, round(float(share), 4)))
    header = "country,region,people,cost_per_person,gdp_per_capita,population_share"
    write("cost-studies.csv", header, rows)


def places() -> None:
    """Every ISO 3166 country, so that none is taken for a misspelling, with any subregion."""
    names = {
        country.alpha_3: getattr(country, "common_name", country.name)
        for country in pycountry.countries
    }
    regions = {row["iso3"]: row["subregion"] for row in member_states()}
    names = {row["iso3"]: row["country"] for row in member_states()} | names
    sizes = {
        code: round(float(f"{by_year[2020].sum():.2g}"))
        for code, by_year in series("population").items()
    }
    rows = [(code, names[code], regions.get(code), sizes.get(code)) for code in sorted(names)]
    write("places.csv", "place,name,region,population", rows)
    listed = defaultdict(list)
    for row in member_states():
        remark = "" if row["counted"] == "yes" else " (not counted)"
        listed[row["subregion"]].append(row["country"] + remark)
    strata = read_csv(ROOT / "inputs/published/subregion-strata.csv")
    rows = [(*row.values(), ", ".join(listed[row["WHO subregion"]])) for row in strata]
    write("evidence/subregions.csv", ",".join([*strata[0], "Member states"]), rows)


if __name__ == "__main__":
    places()
    prevalence()
    cost_studies()
    demography()
