import numpy as np
import pytest
from hypothesis import given as for_all
from hypothesis import strategies as st

from burden.quantity import (
    Given,
    Grouping,
    choose,
    constant,
    given,
    join,
    otherwise,
    stack,
    substitute,
    walk,
)
from burden.quantity.graph import without_twins

SIZES = {"place": 2, "year": 3, "age": 4, "severity": 2, "draw": 5}
LETTERS = dict(zip(SIZES, "pyasd", strict=True))
dimensions = st.lists(st.sampled_from(list(SIZES)), unique=True)


def random(names, seed):
    values = np.random.default_rng(seed).random([SIZES[name] for name in names])
    return constant(values, {name: tuple(range(SIZES[name])) for name in names}), values


def spelt(names):
    return "".join(LETTERS[name] for name in names)


@for_all(dimensions, dimensions, dimensions)
def test_a_sum_of_products_equals_einsum(left, right, over):
    (a, a_values), (b, b_values) = random(left, 1), random(right, 2)
    result = (a * b).sum(*over)
    expected = np.einsum(f"{spelt(left)},{spelt(right)}->{spelt(result.axes)}", a_values, b_values)
    assert set(result.axes) == {*left, *right} - set(over)
    np.testing.assert_allclose(result.values, expected, rtol=1e-12)


@for_all(dimensions, dimensions)
def test_a_grouped_sum_of_products_equals_that_of_the_named_product(left, right):
    (a, _), (b, _) = random(list({*left, "age"}), 1), random(right, 2)
    bands = Grouping("age", "band", {"young": [0, 1], "overlapping": [1, 2, 3], "empty": []})
    fused, plain = (a * b).sum("year", by=bands), (a * b).named("Product").sum("year", by=bands)
    np.testing.assert_allclose(fused.values, plain.values, rtol=1e-12)
    assert not fused.select("band", "empty").values.any()


def test_labels_that_differ_are_never_lined_up():
    with pytest.raises(ValueError, match="labels of 'place' differ"):
        constant([1, 2], {"place": ("A", "B")}) + constant([1, 2], {"place": ("B", "A")})


def test_take_and_join_move_values_by_label():
    by_area = join("area", constant([1, 2], {"area": ("north", "south")}), ("all", constant(9)))
    by_place = by_area.take("area", "place", {"A": "south", "B": "all", "C": "south"})
    assert by_place.values.tolist() == [2, 9, 2]
    assert (
        stack("severity", {"mild": by_place, "blind": constant(0)}).at(place="B", severity="mild")
        == 9
    )


def test_a_switch_and_a_derived_value_follow_each_draw():
    switch, number = (
        given(0, {}, Given("switch", options=("a", "b")), "Switch"),
        given(np.nan, {}, Given("n"), "N"),
    )
    result = choose(switch, a=otherwise(number, constant(7)), b=constant(-1))
    draws = {"draw": range(3)}
    drawn = {
        switch: given([0, 0, 1], draws, switch.detail, ""),
        number: constant([np.nan, 2, 2], draws),
    }
    assert result.at() == 7
    assert substitute({"r": result}, drawn)["r"].values.tolist() == [7, 2, -1]


def test_twins_are_made_once_and_nothing_else_is_merged():
    drawn, equal = constant(3), constant(3)
    by_age = constant([1, 10], {"age": ("young", "old")}) * drawn
    fixed = constant(2) * 5
    reversed_ages = by_age.only("age", ["old", "young"])
    roots = [(drawn + 1) * fixed, (drawn + 1) * (constant(2) * 5), (equal + 1) * fixed, by_age]
    roots += [reversed_ages, reversed_ages.only("age", ["young", "old"]), drawn + 2]
    merged = without_twins(roots, [drawn])
    assert merged[0] is merged[1]
    assert len(set(merged)) == len(roots) - 1
    assert fixed in merged[0].args
    assert [each.values.tolist() for each in merged] == [each.values.tolist() for each in roots]


def test_substitution_shares_what_it_does_not_reach():
    a, fixed = constant(1), (constant(2) * 3).named("Fixed")
    redone = substitute({"r": a + fixed}, {a: constant(4)})["r"]
    assert redone.at() == 10
    assert fixed in walk([redone])
