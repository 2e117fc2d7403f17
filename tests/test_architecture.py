import ast
import graphlib
import re

import pytest
from support import ROOT

LAYERS = (
    "quantity",
    "tables",
    "assumptions",
    "book",
    "storage",
    "cost",
    "uncertainty",
    "live",
    "page",
    "incidence",
    "capture",
    "comparison",
    "investment",
    "importers",
    "reconciliation",
    "starter",
    "api",
    "cli",
)


def imports_of(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path}: use absolute imports"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def imports(folder):
    for path in (ROOT / "burden" / folder).rglob("*.py"):
        yield from ((path.name, name) for name in imports_of(path))


def test_every_folder_has_its_place():
    folders = {path.parent.name for path in (ROOT / "burden").glob("*/__init__.py")}
    assert folders <= set(LAYERS)


@pytest.mark.parametrize("layer", LAYERS)
def test_a_folder_imports_only_from_those_above_it(layer):
    below = tuple(f"burden.{name}." for name in LAYERS[LAYERS.index(layer) + 1 :])
    assert [(file, name) for file, name in imports(layer) if f"{name}.".startswith(below)] == []


def test_no_modules_import_each_other_in_a_circle():
    """Imports inside functions, and those for type checking, count too."""
    paths = {}
    for path in (ROOT / "burden").rglob("*.py"):
        name = ".".join(path.relative_to(ROOT).with_suffix("").parts)
        paths[name.removesuffix(".__init__")] = path
    needs = {}
    for module, path in paths.items():
        names = [name if name in paths else name.rpartition(".")[0] for name in imports_of(path)]
        packages = {name.rpartition(".")[0] for name in names}  # which Python runs first
        others = {package for package in packages if not f"{module}.".startswith(f"{package}.")}
        needs[module] = {*names, *others} & paths.keys()
    assert set(graphlib.TopologicalSorter(needs).static_order()) == set(paths)


def test_the_model_does_no_input_or_output():
    forbidden = {"os", "io", "pathlib", "csv", "yaml", "xlsxwriter", "openpyxl", "subprocess"}
    assert [
        (file, name) for file, name in imports("cost/stages") if name.partition(".")[0] in forbidden
    ] == []


def test_files_are_compared_and_removed_in_one_place():
    """`storage/disk.py` allows for drives without file numbers, and for virus scanners."""
    calls = re.compile(r"\.(samefile|samestat|unlink|rmdir|rmtree)\b|os\.(remove|rename|replace)\b")
    sources = (ROOT / "burden").rglob("*.py")
    callers = [path for path in sources if calls.search(path.read_text(encoding="utf-8"))]
    assert callers == [ROOT / "burden/storage/disk.py"]
