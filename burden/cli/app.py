"""The `burden` program."""

import gc
import glob
import inspect
import os
import re
import sys
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Annotated

import typer

from burden.cli import commands
from burden.cli.help import PlainCommand, examples_text
from burden.cli.terminal import say, set_up_streams, show_errors
from burden.problems import InputError
from burden.version import __version__

HOME_FOLDER = re.compile(r"~(?=[\\/]|$)")
LOCK_FILE_PREFIX = "~$"  # of the hidden file beside a workbook that Excel has open
BAD_INPUT = 2
WHERE_TO_START = (
    "To see a finished study, type: burden run --open\n\n"
    "For a command's options and examples, add --help, as in: burden init --help"
)


def expand_arguments(arguments: Iterable[str]) -> list[str]:
    """`~` becomes the home folder, and a pattern becomes the files that match it, if any do.

    A Unix shell does this, and Windows leaves it to the program. Typer's own expansion also reads
    `%NAME%` and `$NAME`, which occur in values, and takes `data[1].csv` for a pattern that matches
    `data1.csv`.
    """
    expanded = []
    for argument in arguments:
        if HOME_FOLDER.match(argument):
            argument = str(Path.home()) + argument[1:]
        expanded += _matches(argument) or [argument]
    return expanded


def _matches(argument: str) -> list[str]:
    """`*` and `?` are the only wildcards, and no file on Windows has either in its name."""
    if "*" not in argument and "?" not in argument:
        return []
    pattern = argument.replace("[", "[[]")
    names = glob.glob(pattern)  # noqa: PTH207 (Path.glob takes no absolute pattern)
    visible = [name for name in names if not Path(name).name.startswith(LOCK_FILE_PREFIX)]
    return sorted(visible, key=str.casefold)


def _show_version(asked: bool) -> None:
    if asked:
        say(f"burden {__version__}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Cost-of-illness studies: from assumptions in a text file to an Excel report."""


def _only_listed() -> None:
    """Stands in the list of commands for one that was not asked for."""


def _app_with(imported: Collection[str]) -> typer.Typer:
    """Every command is listed. Only these are imported, so none waits for another's libraries."""
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    app.callback(epilog=WHERE_TO_START)(_options)
    for name, summary in commands.SUMMARIES.items():
        if name not in imported:
            app.command(name, short_help=summary)(_only_listed)
            continue
        module = commands.load(name)
        register = app.command(
            name,
            cls=PlainCommand,
            short_help=summary,
            help=f"{summary}\n\n{inspect.getdoc(module.command)}",
            epilog=examples_text(module.EXAMPLES),
        )
        register(module.command)
    return app


def build_app(wanted: str = "") -> typer.Typer:
    """The program, ready to run the wanted command, or any if none is named."""
    return _app_with([wanted] if wanted in commands.SUMMARIES else commands.SUMMARIES)


def invoke(arguments: list[str]) -> int:
    """Run one command and give its exit code."""
    words = [argument for argument in arguments if not argument.startswith("-")]
    try:
        app = _app_with(words[:1])
        app(arguments, prog_name="burden")
    except InputError as error:
        show_errors(error)
        return BAD_INPUT
    except SystemExit as stop:
        return int(stop.code or 0)
    return 0


def tune_process() -> None:
    """For speed. It must come before NumPy is imported."""
    # The matrices here are small, so more threads only cost start-up time. Python's default
    # collector would keep scanning cells that are all still in use.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # or it reads every package's metadata
    gc.set_threshold(200_000)


def main() -> None:
    tune_process()
    set_up_streams()
    arguments = sys.argv[1:]
    if sys.platform == "win32":
        arguments = expand_arguments(arguments)
    code = invoke(arguments)
    gc.freeze()  # so that Python does not search all that is in memory for garbage as it exits
    sys.exit(code)
