from burden.book.contents import Column, Row, Sheet
from burden.book.text import sheet_lines

COLUMNS = [Column("Place"), Column("Cost", 1), Column("Change", "+0.0%;-0.0%")]
ROWS = [
    Row(["Kenya", 1234.56, 0.125]),
    Row(["Peru", float("nan"), None]),
    Row(["Share", 0.5, -0.0001], style="0%"),
]
SHEET = Sheet("Costs", "Costs by place", [], COLUMNS, ROWS)


def test_text_is_aligned_left_and_numbers_right_in_their_style():
    assert sheet_lines(SHEET) == [
        "Costs by place",
        "Place     Cost  Change",
        "-----  -------  ------",
        "Kenya  1,234.6  +12.5%",
        "Peru         -       -",
        "Share      50%      0%",
    ]


def test_rows_left_out_are_counted():
    assert sheet_lines(SHEET, 1)[3:] == ["Kenya  1,234.6  +12.5%", "... and 2 more"]
