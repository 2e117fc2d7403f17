"""What LibreOffice computes and Excel would not."""

from functools import reduce

import pytest

from burden.live.formula_parts import OPERATIONS, FormulaPart, literal, nesting
from burden.live.size import refuse_long_formulas
from burden.problems import InputError

CELLS = [FormulaPart(f"A{row}") for row in range(1, 301)]


def test_a_long_min_is_flat_up_to_excels_255_arguments():
    assert reduce(OPERATIONS["minimum"], CELLS[:3]).text == "MIN(A1,A2,A3)"
    longest = reduce(OPERATIONS["minimum"], CELLS).text
    assert nesting(longest) == 2
    assert "A255),A256" in longest


def test_deeper_nesting_than_excels_is_refused():
    def nested(depth):
        return "=" + "(EXP(" * depth + "'Table (X(1)'!A1" + "))" * depth

    refuse_long_formulas("study.yaml", "Workings", [nested(64)])
    with pytest.raises(InputError, match="nested 65 deep"):
        refuse_long_formulas("study.yaml", "Workings", [nested(65)])


def test_zero_is_never_raised_to_zero():
    power = OPERATIONS["power"]
    assert power(CELLS[0], literal(0)).text == "1"
    assert power(literal(0), CELLS[0]).text == "IF(A1=0,1,0^A1)"
    assert power(literal(2), CELLS[0]).text == "2^A1"
