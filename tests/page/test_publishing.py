"""What a reader is told and can take away: warnings, plain words, the map and pictures."""

import re
import struct
from pathlib import Path

import openpyxl
import pytest
from counts_support import country, study_of_everything
from lines_support import line, towns
from page_support import (
    accessibility_faults,
    chart_figures,
    choose,
    edit,
    fits_a_phone,
    headlines,
    page_of,
)
from support import cli, scenario

BOX = "[type=number][name='costs.x.per_person']"
COUNTRIES = """
years: [2020, 2030]
economy.gdp_per_capita: {all: 1000, KEN: 500}
counts.deaths.rate: {cancer: {all: 0.001, KEN: 0.004}, stroke: 0.002}
values.funeral: 100
costs.funerals: {group: direct, formula: deaths * funeral}
"""


def test_the_runs_warnings_are_shown_in_words(visit):
    economy = "economy: {gdp_per_capita: 100, health_spending: 5%}"
    page = page_of(visit, towns(line("per_person: 100", economy)))
    warning = page.inner_text("#run-warnings")
    assert "Health spending: direct costs pass a quarter of all health spending" in warning
    assert "_" not in warning
    assert "otherLand" not in page.text_content("#study")  # a page with no map has no outlines


def test_no_key_is_in_text_for_a_reader(visit):
    page = page_of(visit, scenario("title: my_own.title"))
    script = """() => {
        const isRecord = table => /^(Every assumption|Run record)/.test(table.textContent.trim());
        [...document.querySelectorAll(".sheets > details")].filter(isRecord).map(t => t.remove());
        document.querySelectorAll("script").forEach(script => script.remove());
        return document.querySelector("main").textContent;
    }"""
    text = page.evaluate(script)
    assert re.findall(r"\S*[a-z]_[a-z]\S*", text) == []
    assert "corrected.yaml" in text
    assert page.inner_text("h1") == "my_own.title"


@pytest.mark.parametrize("typed", [["12,5"], [",5"], ["6,500.5"], ["1", "2,500"]])
def test_a_comma_is_refused_and_no_part_of_its_number_is_used(typed, visit):
    page = page_of(visit, towns(line("per_person: 100")))
    page.focus(BOX)
    page.keyboard.press("Control+A")
    page.keyboard.type(typed[0])
    for pasted in typed[1:]:
        page.keyboard.insert_text(pasted)
    assert "comma" in page.inner_text("#status")
    assert page.get_attribute(BOX, "aria-invalid") == "true"
    assert headlines(page)["x"] == pytest.approx(99_000)
    page.keyboard.press("Control+A")
    page.keyboard.type("12.5")
    assert headlines(page)["x"] == pytest.approx(990 * 12.5)


@pytest.mark.parametrize(
    "policy", ["script-src 'self'", "default-src 'self'", "sandbox allow-scripts"]
)
def test_a_page_says_what_its_host_blocks(policy, browser):
    study = towns(line("per_person: 100"))
    assert cli("run", study, "--html", "--out", "out").code == 0
    assert cli("sensitivity", study, "--draws", 1, "--html", "--out", "out").code == 0

    def serve(route):
        path = Path("out", route.request.url.rpartition("/")[2])
        route.fulfill(path=path, headers={"Content-Security-Policy": policy})

    with browser.new_context(offline=True) as context:
        context.route("**/*", serve)
        page = context.new_page()
        runs_scripts = policy.startswith("sandbox")
        for name in ("sensitivity", "report"):
            page.goto(f"http://localhost/{name}.html")
            assert page.is_visible("#no-script") != runs_scripts
        assert page.is_visible("#save") == runs_scripts
        assert page.is_hidden(".changes")
        if runs_scripts:
            page.fill(BOX, "7")
            page.click("#save")
            assert page.is_visible("#scenario")
            assert "per_person: 7" in page.input_value("#scenario")


def test_the_map_follows_the_measure_year_cause_and_edits(visit):
    page = page_of(visit, country(COUNTRIES, places=("KEN", "UGA", "TZA", "RWA", "SYC", "Zz")))

    def kenya():
        value = float(page.get_attribute("[data-place=KEN]", "data-value"))
        assert chart_figures(page, "map")["Kenya"][0] == value
        return value

    assert page.locator("[data-place]").count() == 5
    assert kenya() == pytest.approx(0.006 * 100)
    notes = page.inner_text("#map .notes")
    assert "borders" in notes
    assert "lacks 1 of" in notes
    shade = page.get_attribute("[data-place=UGA]", "fill")
    edit(page, {"values.funeral": 50})
    assert page.get_attribute("[data-place=UGA]", "fill") != shade
    page.select_option("#map-basis", "gdp")
    assert kenya() == pytest.approx(0.006 * 50 / 500 * 100)
    choose(page, measure="Deaths", cause="Cancer", year=2030)
    assert kenya() == pytest.approx(400)
    assert "for each 100,000 people 2030, Cancer" in " ".join(page.inner_text("#map").split())
    assert accessibility_faults(page) == []
    assert fits_a_phone(page)


def test_a_chart_is_saved_with_its_title_unit_and_source(visit):
    page = page_of(visit, towns(line("per_person: 100", "title: Two towns")))
    page.evaluate("""() => {
        const { decode } = Image.prototype;
        Image.prototype.decode = function () { window.drawn = this.src; return decode.call(this); };
    }""")
    with page.expect_download() as saving:
        page.click("#by-cause .save-picture")
    assert saving.value.suggested_filename == "total-cost-by-cause.png"
    assert struct.unpack(">4s12xI", saving.value.path().read_bytes()[:20]) == (b"\x89PNG", 1920)
    drawn = page.evaluate("decodeURIComponent(drawn)")
    for text in ("Total cost by cause", "All places, 2020", "EUR", "Source: Two towns", "Glaucoma"):
        assert f">{text}" in drawn


def test_a_risks_page_and_sensitivity_say_attributable(visit):
    study = study_of_everything()
    page = page_of(visit, study)
    assert page.inner_text("[for=headline-deaths]") == "Attributable deaths"
    assert "attributable to smoking" in page.inner_text("#by-age .scope")
    assert page.locator("[name^='prevalence.averted']").count() == 0
    choose(page, measure="Attributable deaths")
    page.locator("[type=range][aria-label^=Smoking]").press("End")
    levin = [100 * share * (20 - 1) / (1 + share * (20 - 1)) for share in (0.4, 0.3)]
    assert chart_figures(page, "fractions")["Cancer"] == pytest.approx(levin)

    outcome = cli("sensitivity", study, "--draws", 200, "--out", "out")
    assert "attributable to smoking" in outcome.out.splitlines()[0]
    book = openpyxl.load_workbook("out/sensitivity.xlsx")
    assert "attributable to smoking" in book["Tornado, total cost"]["A1"].value
