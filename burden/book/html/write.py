"""Filling a template, with its styles and scripts inside it."""

import re
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path

import jinja2

from burden.book.contents import Book, Sheet
from burden.book.html.tables import tables_of
from burden.version import __version__

HERE = Path(__file__).parent
IMPORT = re.compile(r'^import (?:\{[^}]*\} from )?"(.+)";\n', re.MULTILINE)


def book_page(book: Book) -> bytes:
    return render(HERE, "book", title=book.title, notes=book.notes, tables=tables_of(book.sheets))


def notebook_html(heading: str, sheets: Sequence[Sheet], sentences: Sequence[str]) -> str:
    """A part of a page, with no script and no style sheet."""
    template = _environment([HERE]).get_template("notebook.html")
    return template.render(heading=heading, tables=tables_of(sheets), sentences=sentences)


def render(folder: Path, name: str, **values: object) -> bytes:
    """A folder's `templates/NAME.html`, with its `static/NAME.js` and all its styles."""
    folders = list(dict.fromkeys([HERE, folder]))
    environment = _environment(folders)
    styles: list[str] = []
    for each in folders:
        styles += [path.read_text("utf-8") for path in sorted(each.glob("static/*.css"))]
    page = environment.get_template(f"{name}.html").render(
        style="\n".join(styles),
        library=files("xstatic.pkg.d3").joinpath("data/d3.js").read_text("utf-8"),
        script=_with_imports(folder / "static" / f"{name}.js", set()),
        version=__version__,
        **values,
    )
    return page.encode(errors="replace")


def _environment(folders: list[Path]) -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader([each / "templates" for each in folders]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    return environment


def _with_imports(module: Path, seen: set[Path]) -> str:
    """A JavaScript module, with each that it imports in place of the first line that does so.

    They share one scope, so their top-level names must differ.
    """
    module = module.resolve()
    if module in seen:
        return ""
    seen.add(module)
    text = module.read_text("utf-8")
    return IMPORT.sub(lambda found: _with_imports(module.parent / found[1], seen), text)
