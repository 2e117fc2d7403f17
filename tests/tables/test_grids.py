"""A block of regular lines, read as a grid, has the rows that the plain reader gives."""

from pathlib import Path
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from burden.problems import InputError
from burden.tables import delimited
from burden.tables.files import InputFile
from burden.tables.grid import CellGrid, as_grid
from burden.tables.rows import sheets

REGULAR = ["1", "2.5", "", " 7 ", "Côte d'Ivoire", '"Korea, Rep."', '"3"', '""', '"a ""b"" c"']
ODD = ['"', 'a"b', ' "a,b"', '"a"b', '"a\nb"', "\n", "\r", ",", "'=1", '="036"', "```", "\ufeff"]
CELLS = st.sampled_from(REGULAR * 8 + ODD)
LINES = st.lists(st.lists(CELLS, min_size=3, max_size=3).map(",".join), max_size=12)


def collected(pieces):
    found = []
    try:
        for piece in pieces:
            found += piece if isinstance(piece, CellGrid) else [piece]
    except InputError as error:
        found.append(str(error))
    return found


@settings(max_examples=400, deadline=None)
@given(LINES, st.sampled_from(["\n", "\r\n"]), st.booleans(), st.integers(1, 20), st.booleans())
def test_grids_give_the_same_rows_and_errors_wherever_blocks_end(
    lines, end, is_ended, size, is_large
):
    text = end.join(["a,b,c", *lines]) + (end if is_ended else "")
    (sheet,) = sheets(InputFile(Path("table.csv"), lambda _: text.encode()))
    in_one_block = collected(sheet.rows())
    with patch.multiple(delimited, FIRST_BLOCK=size, PANDAS_FROM=0 if is_large else 1000):
        assert collected(sheet.rows()) == in_one_block
        assert collected(sheet.rows_and_grids()) == in_one_block


@pytest.mark.parametrize("with_pandas", [False, True])
def test_a_grid_gives_columns_without_their_quotation_marks(with_pandas):
    grid = as_grid(
        '1;"Korea; Rep.";\n22;Curaçao;"5"\n', ";", first_number=8, with_pandas=with_pandas
    )
    both = np.arange(2)
    assert grid.column(0, both).tolist() == ["1", "22"]
    assert grid.column(1, both).tolist() == ["Korea; Rep.", "Curaçao"]
    assert grid.column(2, both).tolist() == ["", "5"]
    assert grid.column(2, both[:1]).tolist() == [""]
    assert grid[1] == (9, ["22", "Curaçao", "5"])


@pytest.mark.parametrize(
    "text",
    ["1,2\n3\n", "1,2,3\n4\n", "1,2\n,\n", "1,2\n3,4", '1,"2\n3",4\n', '1,2"\n3,4"\n', '1,"2\n'],
)
def test_irregular_lines_are_no_grid(text):
    assert as_grid(text, ",", 1) is None
