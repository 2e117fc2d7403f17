"""A programme against a simulation of people, each with an age, who die, lapse and are treated.

It shares no algebra with the product: not even the life table, which is simulated too.
"""

import numpy as np
import pytest
from pytest import approx
from support import save

import burden
from burden.investment import figures
from burden.investment.case import investment_case

STARTS = np.array([0, 5, 15, 40, 60, 75])
BANDS = ["0-4", "5-14", "15-39", "40-59", "60-74", "75+"]
DEATH_RATE = np.array([0.02, 0.002, 0.004, 0.015, 0.05, 0.18])
WEIGHT = np.array([0.1, 0.1, 0.2, 0.2, 0.3, 0.4])
CARE = np.array([50, 80, 300, 400, 600, 900])
RELATIVE_RISK = 4
ETIOLOGICAL = 0.6
MONEY_RATE = 0.04
HEALTH_RATE = 0.015
YEARS = range(2026, 2032)
# The study's deaths for each case
FATALITY = (1 - np.exp(-DEATH_RATE)) * (RELATIVE_RISK - 1) * ETIOLOGICAL
OTHER_DEATHS = DEATH_RATE * (1 + (RELATIVE_RISK - 1) * (1 - ETIOLOGICAL))
CASES = 150_000  # in each band


def by_band(values):
    return (
        "{" + ", ".join(f"{band}: {each}" for band, each in zip(BANDS, values, strict=True)) + "}"
    )


def case_of(programme, prevalence=0.01):
    people = [f"A,{year},all,{band},{CASES / prevalence}" for year in YEARS for band in BANDS]
    save("people.csv", "\n".join(["place,year,sex,age,population", *people]))
    save("rates.csv", f"age,prevalence\n0+,{prevalence}")
    rates = [f"all,all,{band},{rate}" for band, rate in zip(BANDS, DEATH_RATE, strict=True)]
    save("deaths.csv", "\n".join(["place,sex,age,death_rate", *rates]))
    base = f"""
    years: [{YEARS[0]}, {YEARS[-1]}]
    currency: EUR
    discount_rate: {MONEY_RATE}
    health_discount_rate: {HEALTH_RATE}
    inputs: {{population: people.csv, prevalence: rates.csv, mortality: deaths.csv}}
    disability_weights: {by_band(WEIGHT)}
    mortality: {{relative_risk: {RELATIVE_RISK}, etiological_fraction: {ETIOLOGICAL}}}
    costs: {{care: {{group: direct, per_person: {by_band(CARE)}}}}}
    """
    base = burden.load(save("base.yaml", base.replace("\n    ", "\n")))
    plan = burden.load(save("plan.yaml", f"extends: base.yaml\nprogramme: {programme}"))
    return investment_case(base, [plan], lifetime=True).scenarios["plan"]


def band_of(ages):
    return np.searchsorted(STARTS, ages, side="right") - 1


def years_left(random, death_rate, people=100_000):
    """For those at the middle of each band, from a death in continuous time."""
    ends = [*STARTS[1:], np.inf]
    lives = []
    for first in range(len(BANDS)):
        age = STARTS[first] + min((ends[first] - STARTS[first]) / 2, 100)
        age = STARTS[first] if first == len(BANDS) - 1 else age
        lived = np.zeros(people)
        alive = np.ones(people, bool)
        for band in range(first, len(BANDS)):
            wait = random.exponential(1 / death_rate[band], people)
            lived += alive * np.minimum(wait, ends[band] - age)
            alive &= wait > ends[band] - age
            age = ends[band]
        lives.append(lived)
    return np.array(lives)


def yll_of_an_averted_death(random, effect):
    """A death's YLL, scaled by the life of someone who is still ill over that of anyone."""

    def discounted(years):
        return (1 - (1 + HEALTH_RATE) ** -years).mean(axis=1) / np.log(1 + HEALTH_RATE)

    healthy = years_left(random, DEATH_RATE)
    ill = years_left(random, DEATH_RATE + FATALITY * (1 - effect))
    yll = (1 - (1 + HEALTH_RATE) ** -healthy.mean(axis=1)) / HEALTH_RATE
    return yll * discounted(ill) / discounted(healthy)


def ages_in(random, band, count):
    last = band == len(BANDS) - 1
    return random.integers(STARTS[band], STARTS[band] + 1 if last else STARTS[band + 1], count)


class Item:
    """The ages of those whom it covers, and whether it worked for each."""

    def __init__(self, success, lasts, on_yld, on_care, on_deaths):
        self.success, self.lasts = success, lasts
        self.effects = np.array([on_yld, on_care, on_deaths])
        self.ages = np.zeros(0, int)
        self.worked = np.zeros(0, bool)

    def covered(self):
        return np.bincount(band_of(self.ages), minlength=len(BANDS))

    def treat(self, random, by_band, year):
        for band, count in enumerate(np.rint(by_band).astype(int)):
            self.ages = np.append(self.ages, ages_in(random, band, count))
            self.worked = np.append(self.worked, random.random(count) < self.success(year))

    def live_a_year(self, random):
        bands = band_of(self.ages)
        dies_otherwise = random.exponential(1 / OTHER_DEATHS[bands]) < 1
        would_have_died = random.random(len(bands)) < FATALITY[bands]
        lapses = random.random(len(bands)) < 1 / self.lasts
        stays = ~(dies_otherwise | would_have_died | lapses)
        self.ages, self.worked = self.ages[stays] + 1, self.worked[stays]


def simulated(random, items, new_treatments):
    """Each year's treatments, savings and DALYs averted, until no one is covered."""
    yll = [yll_of_an_averted_death(random, item.effects[2]) for item in items]
    full_yll = yll_of_an_averted_death(random, 1)
    population = np.concatenate([ages_in(random, band, CASES) for band in range(len(BANDS))])
    rows = []
    for year in range(YEARS[0], YEARS[0] + 130):
        cases = np.full(len(BANDS), CASES)
        treatments = 0
        if year in YEARS:
            for item, new in zip(items, new_treatments, strict=True):
                count = new(year, item.covered())
                item.treat(random, count, year)
                treatments += count.sum()
        else:
            survives = random.exponential(1 / DEATH_RATE[band_of(population)]) > 1
            population = np.append(population[survives] + 1, np.zeros(CASES // 5, int))
            cases = np.bincount(band_of(population))

        savings = dalys = 0
        for band in range(len(BANDS)):
            # Each item's patients are any of the band's cases, whatever else they are given.
            left = np.ones((3, cases[band]))
            for item, years in zip(items, yll, strict=True):
                count = item.worked[band_of(item.ages) == band].sum()
                who = random.choice(cases[band], count, replace=False)
                removed = item.effects * [1, 1, years[band] / full_yll[band]]
                left[:, who] *= 1 - removed[:, None]
            disability, care, deaths = (1 - left).sum(axis=1)
            savings += care * CARE[band]
            dalys += disability * WEIGHT[band] + deaths * FATALITY[band] * full_yll[band]
        rows.append((treatments, savings, dalys))
        for item in items:
            item.live_a_year(random)
        if year >= YEARS[-1] and not any(len(item.ages) for item in items):
            break
    return np.array(rows).T


@pytest.fixture
def random():
    return np.random.default_rng(1)


def test_two_overlapping_items_for_a_lethal_cause(random):
    programme = """
      surgery:
        treated: {15+: {2027: 40000, 2030: 100000}}
        success: {2026: 50%, 2031: 100%}
        effect: 70%
        cost_per_treatment: 10
      drug:
        coverage: {0-59: {2026: 20%, 2029: 50%}}
        success: 90%
        lasts: 6
        effect: {yld: 45%, deaths: 50%}
        cost_per_treatment: 10
    """

    def surgery(year, covered):
        number = np.interp(year, [2027, 2030], [40_000, 100_000], left=0, right=0)
        untreated = (CASES - covered) * (STARTS >= 15)
        return number * untreated / untreated.sum()

    def drug(year, covered):
        coverage = np.interp(year, [2026, 2029], [0.2, 0.5]) * (STARTS < 60)
        return np.maximum(coverage * CASES - covered, 0)

    items = [
        Item(lambda year: 0.5 + 0.1 * (year - 2026), np.inf, 0.7, 0.7, 0.7),
        Item(lambda year: 0.9, 6, 0.45, 0, 0.5),
    ]
    treatments, savings, dalys = simulated(random, items, [surgery, drug])
    found = case_of(programme)

    horizon = len(YEARS)
    assert found.cash_flow.treatments[-1] == approx(treatments[:horizon], rel=0.01)
    assert found.cash_flow.savings[-1] == approx(savings[:horizon], rel=0.01)
    assert found.cash_flow.dalys_averted[-1] == approx(dalys[:horizon], rel=0.01)
    savings = savings / (1 + MONEY_RATE) ** np.arange(len(savings))
    dalys = dalys / (1 + HEALTH_RATE) ** np.arange(len(dalys))
    assert found.total[figures.SAVINGS_AFTER] == approx(savings[horizon:].sum(), rel=0.01)
    assert found.total[figures.DALYS_AFTER] == approx(dalys[horizon:].sum(), rel=0.01)
    assert found.total[figures.SAVINGS] == approx(savings.sum(), rel=0.01)
    assert found.total[figures.DALYS_AVERTED] == approx(dalys.sum(), rel=0.01)
