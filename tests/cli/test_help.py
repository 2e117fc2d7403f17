"""The help, as someone who is not a programmer reads it."""

import pkgutil
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
import typer
from downloads import gbd, gbd_rows, un_population
from support import cli, save

from burden.cli import commands
from burden.cli.app import build_app

ORDER_OF_USE = "init import check run explain diff sensitivity invest incidence capture reconcile"
PYTHON_TYPE = re.compile(
    r"<[^>]*>|\b(TEXT|INTEGER|RANGE|FLOAT|PATH|BOOLEAN|None|Path|str|int|bool)\b|list\[|x>=|<=x"
)
EXAMPLES = [line for name in commands.SUMMARIES for line in commands.load(name).EXAMPLES.values()]


@pytest.fixture(autouse=True)
def _eighty_columns(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")


def test_every_command_is_listed_in_the_order_of_use_with_its_whole_summary():
    shown = cli("--help").out
    listing = shown.partition("Commands:\n")[2].partition("\n\n")[0]
    rows = [tuple(line.split(maxsplit=1)) for line in listing.splitlines()]
    assert rows == [(name, commands.SUMMARIES[name]) for name in ORDER_OF_USE.split()]
    assert max(map(len, shown.splitlines())) <= 80
    files = {module.name.rstrip("_") for module in pkgutil.iter_modules(commands.__path__)}
    assert files == set(commands.SUMMARIES)


def test_the_list_waits_for_no_command_and_no_large_library():
    script = "import sys, burden.cli.app as app; app.invoke(['--help']); print(*sys.modules)"
    command = [sys.executable, "-c", script]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert {"numpy", "pydantic", "yaml", "xlsxwriter", "rich"}.isdisjoint(loaded)
    assert [name for name in loaded if name.startswith("burden.cli.commands.")] == []


@pytest.mark.parametrize("name", commands.SUMMARIES)
def test_a_commands_help_has_every_option_and_an_example_and_no_python_type(name):
    code, shown, _ = cli(name, "--help")
    assert code == 0
    assert PYTHON_TYPE.findall(shown) == []
    for parameter in typer.main.get_command(build_app(name)).commands[name].params:
        assert parameter.help.endswith(".")
        is_option = parameter.param_type_name == "option"
        assert f"\n  {parameter.opts[0] if is_option else parameter.metavar} " in shown
    text, _, examples = shown.partition("\nExamples:\n")
    assert max(map(len, text.splitlines())) <= 80
    lines = re.findall(rf"(?m)^    (burden {name}\b.*)$", examples)
    assert lines
    assert lines == list(commands.load(name).EXAMPLES.values())


def test_a_command_after_a_double_dash_is_run():
    outcome = cli("--", "check", "missing.yaml")
    assert outcome.code == 2
    assert "missing.yaml" in outcome.err


def provide_the_readers_own_files(words):
    if "Downloads" in words:
        gbd(gbd_rows("Asthma", 4000), name="Downloads/gbd.csv")
    if "gbd.csv" in words:
        gbd(gbd_rows("Asthma", 4, measure="Deaths"))
    if "un.csv" in words:
        un_population(name="un.csv")
    if "register.csv" in words:
        save("register.csv", "id\n1\n2\n3\n4\n5\n6\n")
        save("clinic.csv", "id\n4\n5\n6\n7\n8\n")
    if "model.xlsx" in words:
        study = "assumptions/examples/india-blindness.yaml"
        assert cli("run", study, "--formulas", "--out", ".").code == 0
        assert Path("model.xlsx").exists()


@pytest.mark.parametrize("line", EXAMPLES)
def test_an_example_runs(line):
    _, *words = shlex.split(line)
    provide_the_readers_own_files(words)
    outcome = cli(*words)
    assert outcome.code == 0, outcome.err
    assert outcome.out
