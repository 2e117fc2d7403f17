import math
from pathlib import Path

from hypothesis import given
from hypothesis import strategies as st

from burden.comparison.differences import differ, differences_in
from burden.comparison.figures import Figures, stored_figures
from burden.tables.files import InputFile
from burden.tables.write import csv_bytes

KEYS = st.tuples(st.sampled_from("abc"), st.sampled_from([2010, 2020]))
VALUES = st.sampled_from([0.0, 1e-300, 1.0, 1 + 5e-12, 1 + 2e-11, -1.0, math.inf])
FIGURES = st.dictionaries(KEYS, VALUES)


@given(FIGURES, FIGURES)
def test_differences_are_those_found_one_figure_at_a_time(old, new):
    expected = []
    for key in old | new:
        if key not in old or key not in new or differ(old[key], new[key]):
            expected.append((*key, old.get(key), new.get(key)))
    found = differences_in(Figures.of(old, 2), Figures.of(new, 2))
    assert [row[:-1] for row in found.rows()] == expected


def test_stored_labels_come_back_as_they_were_written():
    labels = ["=1+1", "Korea, Rep.", 'a "b"', "#1", "Côte d'Ivoire", "036", "100%"]
    rows = [(label, number / 8) for number, label in enumerate(labels)]
    content = csv_bytes(["place", "value"], rows).replace(b"\n", b"\r\n")
    figures = stored_figures(InputFile(Path("results.csv"), lambda _: content))
    assert list(zip(figures.columns[0].cells(), figures.values, strict=True)) == rows
