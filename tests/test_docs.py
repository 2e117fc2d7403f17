"""The manual's examples, run as a reader would run them."""

import re
import runpy
from pathlib import Path

import pytest
import yaml
from support import ROOT, read_csv

from burden.version import __version__

PAGES = [
    ROOT / "README.md",
    ROOT / "CONTRIBUTING.md",
    ROOT / "outputs/README.md",
    *sorted((ROOT / "inputs").rglob("*.md")),
    *sorted((ROOT / "docs").rglob("*.md")),
]
COMMANDS = re.compile(r"```(\w*)\n(?:#.*\n)*(?:python -m |import )?burden\b")
LOCAL_LINK = re.compile(r"\]\((?!http)([^)#]*)#?([^)]*)\)")
PICTURE = re.compile(r"!\[(.*?)\]\(\S*?([\w-]+\.png)\)")
READER = runpy.run_path(str(ROOT / "tools/follow_page.py"))


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def text_of(page):
    return page.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "page", [name_of(page) for page in PAGES if COMMANDS.search(text_of(page))]
)
def test_a_pages_commands_work(page):
    assert set(COMMANDS.findall(text_of(ROOT / page))) <= {"sh", "python"}
    READER["copy_shipped_files"]()
    assert READER["follow"](ROOT / page) > 0
    if page == "README.md":
        causes = {row["key"] for row in read_csv("outputs/diff/attribution.csv")}
        assert causes == {"prevalence.averted.ure", "informal_care.hourly_wage"}
    if page == "docs/guides/own-tables.md":
        rows = [
            row
            for row in read_csv("outputs/dementia/results.csv")
            if row["place"] == row["severity"] == "all"
        ]
        on_paper = {
            "prevalence": 1500,
            "direct_cost": 14e6,
            "informal_care": 12e6,
            "total_cost": 26e6,
            "yld": 295,
            "dalys": 295,
            "population": 1e5,
        }
        assert {row["measure"]: float(row["value"]) for row in rows} == on_paper


def test_the_readmes_headlines_are_todays(base_results):
    text = (ROOT / "README.md").read_text(encoding="utf-8")
    for measure in ("direct_cost", "deadweight_loss", "productivity_loss", "informal_care"):
        assert f"| ${base_results.value(measure, 2010) / 1e9:,.0f} billion |\n" in text


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    for target, anchor in LOCAL_LINK.findall(page.read_text(encoding="utf-8")):
        path = Path(page.parent / target) if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text(encoding="utf-8"))
            anchors = [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings]
            assert anchor in anchors


def test_the_readme_leads_to_every_page():
    linked = {target for target, _ in LOCAL_LINK.findall(text_of(ROOT / "README.md"))}
    assert {name_of(page) for page in (ROOT / "docs").rglob("*.md")} <= linked


def test_the_citation_is_of_this_release():
    assert yaml.safe_load(text_of(ROOT / "CITATION.cff"))["version"] == __version__


def test_each_picture_is_small_and_shown_with_alt_text():
    shown = [found for page in PAGES for found in PICTURE.findall(text_of(page))]
    sizes = {file.name: file.stat().st_size for file in (ROOT / "docs/pictures").iterdir()}
    assert {name for _, name in shown} == set(sizes)
    assert all(alt_text for alt_text, _ in shown)
    assert max(sizes.values()) < 64_000


def test_the_practice_files_are_up_to_date_and_say_that_they_are_invented():
    tool = runpy.run_path(str(ROOT / "tools/build_practice_files.py"))
    for name, text in tool["generated"]().items():
        assert text_of(ROOT / name) == text
        assert text.startswith("# INVENTED")


@pytest.mark.parametrize(
    "steps",
    [
        "```sh\nburden check\n```\n\n```text\nA line that it does not print\n```",
        "```sh\nburden check absent.yaml\n```",
        "```sh\nburden check --set 'discount_rate=5%'\n```",
        "```sh\ncp page.md copy.md\n```",
    ],
)
def test_a_page_that_would_trip_a_reader_fails(steps):
    Path("page.md").write_text(steps, encoding="utf-8")
    with pytest.raises(AssertionError):
        READER["follow"](Path("page.md"))
