"""Factored formulas must give what the formulas as written give."""

import os
from dataclasses import asdict

import numpy as np
import pytest
from support import ROOT

from burden.cost.life_table import annuity
from burden.cost.results import Results
from burden.cost.study import load_study
from burden.quantity import (
    Given,
    Grouping,
    constant,
    exp,
    given,
    join,
    log,
    maximum,
    otherwise,
    stack,
    where,
)
from burden.quantity.axes import aligned
from burden.uncertainty import draw_batches, simulation
from burden.uncertainty.draw_batches import BatchEvaluator, EvaluationPlan
from burden.uncertainty.factoring import factored, factors_of
from burden.uncertainty.plan import plan_of
from burden.uncertainty.sampler import Sampler
from burden.uncertainty.simulation import simulate

PLACES = {"place": ("A", "B", "C")}
AGES = {"age": (0, 15, 65)}
PEOPLE = constant([[5, 7, 0], [1, 2, 3], [9, 4, 6]], {**PLACES, **AGES})
YEARS = constant([85, 40, 0.5], AGES)
SOME = constant([1, 0, 2], PLACES)
UNSET = constant([np.nan, 3, np.nan], PLACES)
RATE = given(0.03, {}, Given("rate"), "Rate")
COST = given(2, {}, Given("cost"), "Cost")
DRAWS = {RATE: np.array([0, 1e-4, 0.02, 0.03, 0.06]), COST: np.array([1, 2, 3.5, 8, 0.25])}

POLYNOMIALS = {
    "a sum of products": (PEOPLE * COST * YEARS + SOME * RATE).sum("age"),
    "like terms": (SOME + COST) * (PEOPLE + COST),
    "a function of single numbers": PEOPLE * log(maximum(COST, 3)) ** RATE,
    "a quotient": (PEOPLE - RATE) / (YEARS * COST),
    "groups": (PEOPLE * COST).sum(by=Grouping("age", "band", {"young": (0, 15), "none": ()})),
    "joined numbers": (stack("age", {0: COST, 15: constant(4), 65: RATE}) * PEOPLE).sum("age"),
    "a total beside its parts": join("place", SOME * COST, ("all", (SOME * COST).sum("place"))),
    "discounting, from a rate of 0": (annuity(YEARS, RATE) * PEOPLE * COST).sum("age"),
    "a fixed choice": where(SOME > 0, PEOPLE * COST, RATE),
    "a drawn choice": where(COST > 3, PEOPLE * RATE, SOME),
    "a discarded division by 0": where(constant(0), PEOPLE / RATE, PEOPLE * COST),
    "unset cells": otherwise(UNSET * COST, SOME * RATE),
    "a number that comes of an array": PEOPLE * maximum(YEARS * RATE, 1).sum("age"),
    "no effect": SOME * 0 * COST,
}
OTHERS = {
    "a limit": (maximum(PEOPLE * COST, 10) * annuity(YEARS, RATE)).sum("age"),
    "a division by a sum": PEOPLE / (SOME + COST),
    "a division by 0 in some cells": where(SOME > 0, PEOPLE * COST / SOME, 0),
    "a wide exponent": exp(-YEARS * COST),
    "an exponent of two terms": exp(YEARS * RATE + SOME),
    "equal amounts": PEOPLE * COST * (1 - RATE) - (PEOPLE * COST) * (1 - RATE),
    "a drawn choice of NaN": where(COST > 3, PEOPLE, np.nan),
    "an unset number": otherwise(stack("sex", {"f": COST * np.nan, "m": COST}), RATE),
    "too many terms": annuity(YEARS, RATE) * annuity(SOME, RATE) * (SOME + COST),
}


def drawn(formula):
    (root,) = EvaluationPlan([formula], list(DRAWS), 5).run(list(DRAWS.values()))
    values = aligned(root.values, root.axes, [*formula.axes, "draw"])
    return np.broadcast_to(values, (*values.shape[:-1], 5))


def factor(formula):
    return factored([formula], {leaf: values.copy for leaf, values in DRAWS.items()})[0]


@pytest.mark.parametrize("name", [*POLYNOMIALS, *OTHERS])
def test_a_factored_formula_gives_the_same_draws(name):
    formula = {**POLYNOMIALS, **OTHERS}[name]
    rearranged = factor(formula)
    assert rearranged.axes == formula.axes
    assert bool(factors_of(rearranged)) == (name in POLYNOMIALS)
    np.testing.assert_allclose(drawn(rearranged), drawn(formula), rtol=1e-10)


def test_a_long_product_needs_no_deep_recursion():
    formula = SOME
    for _ in range(1100):
        formula = formula * (RATE + 1)
    np.testing.assert_allclose(drawn(factor(formula)), drawn(formula), rtol=1e-10)


@pytest.mark.parametrize(
    "changes",
    [
        {"mortality.years_lost": "remaining_life_expectancy", "discount_rate.high": 0.14},
        {
            "informal_care.curve.high_index": {"low": 6, "high": 10},
            "economy.gdp_per_capita.EUR-A": {"low": 3e4, "high": 4e4, "distribution": "lognormal"},
            "productivity.retirement_age": {"low": 60, "high": 70},
            "productivity.employment_gap.AMR-A": {"low": 0.3, "high": 0.6},
            "prevalence.averted.cataract.2020": {"value": 0.3, "low": 0.1, "high": 0.5},
            "direct_costs.ure_cost_share": {"low": 0.1, "high": 1},
        },
    ],
    ids=["long discounting", "more ranges"],
)
def test_a_study_gives_the_same_draws_factored_or_not(base_study, sampler_of, changes):
    sampler = sampler_of(base_study, changes)
    plan = sampler.plan
    values = sampler.values(range(200))
    as_written = BatchEvaluator(plan.results, plan.ranges)
    fast = BatchEvaluator(plan.results, plan.ranges, all_draws=sampler.all_draws(200))
    np.testing.assert_allclose(fast.by_place(200, values), as_written.by_place(200, values), 1e-11)


def test_the_number_of_cores_changes_no_digit(base_study, sampler_of, monkeypatch):
    monkeypatch.setattr(draw_batches, "MAX_BATCH_SIZE", 500)
    monkeypatch.setattr(simulation, "TARGET_ARRAY_SIZE", 4000)
    sampler = sampler_of(base_study)
    summaries = []
    for cores in (None, 2, 16):
        monkeypatch.setattr(os, "cpu_count", lambda cores=cores: cores)
        summaries.append(asdict(simulate(sampler, 1700, ["total_cost"], 2010).summary))
    for summary in summaries[1:]:
        np.testing.assert_equal(summary, summaries[0])


def test_the_countries_keep_their_published_intervals():
    """The mean, low and high that release 85bc542 wrote, from 10,000 draws with seed 1."""
    published = {
        ("total_cost", "KEN", 2030): (4056129763.09434, 2215592969.47021, 5862965485.93176),
        ("total_cost", None, 2010): (3089611236061.72, 2043015351981.27, 4187737072580.02),
        ("dalys", "JPN", 2030): (1082177.51092738, 937305.163275984, 1270870.82170835),
        ("dalys", None, 2030): (198914806.860785, 173063978.501738, 232955807.97108),
        ("productivity_loss_mortality", "JPN", 2010): (
            6988586.80411251,
            3447514.02889882,
            11058085.7110098,
        ),
        ("productivity_loss_mortality", "KEN", 2010): (0, 0, 0),
    }
    results = Results(load_study(ROOT / "assumptions/countries.yaml"))
    found = simulate(Sampler(plan_of(results), 1), 10_000, ["total_cost"], 2010)
    index_of = {(measure, place, year): index for measure, place, year, index in found.rows()}
    for (measure, place, year), expected in published.items():
        index = index_of[measure, place or results.structure.total, year]
        figures = [found.summary.mean[index], found.summary.low[index], found.summary.high[index]]
        np.testing.assert_allclose(figures, expected, rtol=1e-9)
