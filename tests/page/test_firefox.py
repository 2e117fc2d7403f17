"""The page in Firefox. Playwright cannot drive Debian's, so Mozilla's Marionette does."""

import os
import shutil
import socket
from pathlib import Path

import pytest
from counts_support import study_of_everything
from support import cli

import burden

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
HEADLINES = """return [...document.querySelectorAll("output")]
    .map(output => [output.name, Number(output.dataset.value)])"""


@pytest.fixture
def firefox(tmp_path):
    program = shutil.which("firefox-esr")
    if not program:
        assert not os.environ.get("CI"), "CI must have Firefox"
        pytest.skip("Firefox is not installed")
    marionette = pytest.importorskip("marionette_driver.marionette")
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        port = unused.getsockname()[1]
    downloads = {"browser.download.folderList": 2, "browser.download.dir": str(tmp_path)}
    driver = marionette.Marionette(bin=program, port=port, headless=True, prefs=downloads)
    driver.start_session()
    yield driver
    profile = driver.instance.profile
    driver.cleanup()
    profile.cleanup()


def test_typed_edits_give_pythons_figures_and_a_comma_is_refused(firefox, tmp_path):
    from marionette_driver import Wait
    from marionette_driver.keys import Keys

    def retype(key, text):
        box = firefox.find_element("name", key)
        box.send_keys(Keys.CONTROL + "a")
        box.send_keys(text)

    path = study_of_everything()
    assert cli("run", path, "--html", "--out", "out").code == 0
    firefox.navigate(Path("out/report.html").absolute().as_uri())
    changes = {"discount_rate": 0.05, "risks.smoking.current.share": 0.35, "values.care": 1250.5}
    for key, value in changes.items():
        retype(key, str(value))
    results = burden.run(burden.load(path).with_changes(changes))
    expected = {key: results.value(key, 2020) for key, _ in firefox.execute_script(HEADLINES)}
    assert dict(firefox.execute_script(HEADLINES)) == pytest.approx(expected, rel=1e-9)

    retype("values.stays", "6,500")
    assert "comma" in firefox.find_element("id", "status").text
    assert dict(firefox.execute_script(HEADLINES)) == pytest.approx(expected, rel=1e-9)

    firefox.find_element("css selector", "#fractions .save-picture").click()
    Wait(firefox, 20).until(lambda _: any(png.stat().st_size for png in tmp_path.glob("*.png")))
