"""Arguments and output on Windows, whose shells do less for a program than Unix's."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from support import save, scenario

from burden.cli.app import expand_arguments


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    folder = tmp_path / "home [1]"
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(folder))
    return folder


def burden(*arguments, **variables):
    """Run the program itself, with its output redirected."""
    inherited = {name: value for name, value in os.environ.items() if name != "PYTHONIOENCODING"}
    command = [sys.executable, "-m", "burden", *arguments]
    return subprocess.run(command, capture_output=True, env=inherited | variables, check=False)


def test_patterns_become_the_files_that_match_in_order():
    for name in ("B.yaml", "a.yaml", "c.csv", "list.xlsx", "~$list.xlsx"):
        save(name, "")
    expanded = expand_arguments(["run", "*.yaml", "?.csv", "*.xlsx"])
    assert expanded == ["run", "a.yaml", "B.yaml", "c.csv", "list.xlsx"]


def test_a_tilde_is_the_home_folder(home):
    study = save(home / "study.yaml", "")
    expanded = expand_arguments(["~", "~/new", "~/*.yaml"])
    assert list(map(Path, expanded)) == [home, home / "new", study]


@pytest.mark.parametrize(
    "argument",
    ["*.none", "data[1].csv", "~draft.yaml", "HEAD~1:a.yaml", "title=%HOME% $HOME", "a=b * c"],
)
def test_anything_else_stays_as_typed(argument):
    save("data1.csv", "")
    assert expand_arguments([argument]) == [argument]


@pytest.mark.skipif(sys.platform != "win32", reason="elsewhere the shell expands arguments")
def test_the_program_expands_its_arguments(home):
    scenario("discount_rate: 5%", "only.yaml")
    assert burden("run", "*.yaml", "--out", "~\\results").returncode == 0
    assert (home / "results/results.csv").is_file()


def test_redirected_output_keeps_every_script():
    save("people.csv", "place,year,sex,age,population\nЦена 视力,2020,all,0+,1000\n")
    save("rates.csv", "age,prevalence\n0+,0.1\n")
    save("study.yaml", "years: [2020]\ninputs: {population: people.csv, prevalence: rates.csv}")
    scenario("Цена: 1\n", "mistaken.yaml")
    narrow_locale = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    assert "Цена 视力" in burden("check", "study.yaml", **narrow_locale).stdout.decode()
    assert "Цена" in burden("check", "mistaken.yaml", **narrow_locale).stderr.decode()


def test_an_encoding_that_the_user_chose_is_kept():
    scenario("é视: 1\n", "mistaken.yaml")
    errors = burden("check", "mistaken.yaml", PYTHONIOENCODING="cp1252").stderr
    assert "é\\u89c6" in errors.decode("cp1252")
