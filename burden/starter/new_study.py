"""The files of a new study folder, for `burden init`."""

import json
import re
from codecs import BOM_UTF8
from collections.abc import Collection, Mapping, Sequence

from burden.assumptions.document import load_document
from burden.bundle import bundled
from burden.cost.schema import cost_schema
from burden.cost.stages.direct_costs import DirectCosts
from burden.cost.study import Study, load_study
from burden.problems import Findings, some_of, suggestion
from burden.tables.countries import country_code, country_names
from burden.tables.files import InputFile

METHOD = "global-2010.yaml"
SCENARIOS = ("avoidable-loss", "gbd-2019-weights", "gbd-weights", "no-ure-costs")
COST_KEYS = (
    "direct_costs.cost_per_person",
    "deadweight_loss.government_share",
    "informal_care.care_index",
)
WORK_KEYS = ("productivity.employment_ratio", "productivity.employment_gap")
GIT_FILES = {
    ".gitignore": b"/outputs/\n~$*\n",
    ".gitattributes": (
        b"# Keep line ends as they are, so that hashes are the same on every computer.\n* -text\n"
    ),
}


def global_study() -> dict[str, bytes]:
    """The 2010 study with its scenarios."""
    for_the_world = ("corrected", "eye-care-programme")
    scenarios = [f"scenarios/{name}.yaml" for name in (*for_the_world, *SCENARIOS)]
    names = [f"assumptions/{name}" for name in ("base.yaml", *scenarios)]
    return _shared_files("base.yaml") | _shipped(names)


def country_study(countries: Sequence[str]) -> dict[str, bytes]:
    """`countries.yaml` becomes the folder's `base.yaml`, over tables of only these countries."""
    everywhere = load_study(bundled("assumptions/countries.yaml"))
    codes = country_codes(countries, shipped=everywhere.places.labels)
    files = _shared_files("countries.yaml")
    for name, content in files.items():
        if name.startswith("inputs/countries/"):
            files[name] = _only_countries(content, codes)

    text = _base_yaml([everywhere.places.names[code] for code in codes])
    if files["inputs/countries/gdp.csv"].count(b"\n") == 1:  # none of them has a GDP of its own
        del files["inputs/countries/gdp.csv"]
        text = re.sub(r"(?m)^economy:\n(  .*\n)+\n", "", text)
    files["assumptions/base.yaml"] = (text + _own_values(codes, everywhere)).encode()
    note = (
        b"# base.yaml extends this file, and replaces its population and death rates. "
        b"Run base.yaml, not this.\n"
    )
    files[f"assumptions/{METHOD}"] = note + bundled("assumptions/base.yaml").read_bytes()
    scenarios = [f"assumptions/scenarios/{name}.yaml" for name in SCENARIOS]
    return files | _shipped(scenarios)


def _only_countries(table: bytes, codes: Sequence[str]) -> bytes:
    heading, *rows = table.splitlines(keepends=True)
    kept = [row for row in rows if row.partition(b",")[0].decode() in codes]
    return heading + b"".join(kept)


def _base_yaml(country_names: Sequence[str]) -> str:
    title = f"The economic cost of visual impairment in {some_of(country_names, 4)}"
    changes = {"extends": METHOD, "title": json.dumps(title, ensure_ascii=False), "  total": "all"}
    text = bundled("assumptions/countries.yaml").read_text(encoding="utf-8")
    for key, value in changes.items():
        text = re.sub(rf"(?m)^{key}: .*$", f"{key}: {value}", text, count=1)
    return text


def _shipped(names: Sequence[str]) -> dict[str, bytes]:
    return {name: bundled(name).read_bytes() for name in names}


def _shared_files(assumptions: str) -> dict[str, bytes]:
    document = load_document(InputFile(bundled(f"assumptions/{assumptions}")), cost_schema())
    root = bundled("").resolve()
    paths = [table.file.path.resolve() for table in document.tables.values()]
    tables = [path.relative_to(root).as_posix() for path in paths]
    return GIT_FILES | _shipped([*tables, "inputs/README.md", "assumptions/schema.json"])


def country_codes(countries: Sequence[str], shipped: Collection[str] | None = None) -> list[str]:
    """If `shipped` is given, each must be among those codes."""
    findings = Findings()
    codes = [country_code(country) or "" for country in countries]
    for country, code in zip(countries, codes, strict=True):
        if not code:
            advice = suggestion(country, country_names())
            findings.error(f"--country {country}", f"unknown country. {advice}")
        elif shipped is not None and code not in shipped:
            remedy = "Download the UN's, and GBD's prevalence, and give both with --from."
            findings.error(f"--country {country}", f"burden ships no population for it. {remedy}")
    findings.raise_errors()
    return sorted(set(codes))


def _own_values(codes: Sequence[str], everywhere: Study) -> str:
    """Lines to uncomment, with the value that each country has now."""
    from burden.cost.results import Results

    current = {
        **everywhere.inputs,
        "direct_costs.cost_per_person": Results(everywhere).stages[DirectCosts].cost_per_person,
    }
    lines = [
        "",
        "# To give a country a value of its own, "
        "remove the '# ' before its line and change the number.",
    ]
    without_work = [code for code in codes if not current["productivity.places"].at(place=code)]
    for code in codes:
        keys = COST_KEYS if code in without_work else COST_KEYS + WORK_KEYS
        for key in keys:
            lines.append(f"# {key}.{code}: {current[key].at(place=code):.5g}")
    if without_work:
        lines += [
            "",
            "# The 2010 report counts lost work only in developed subregions. "
            "To count it here too, use all of",
            "# these lines, with numbers from your own sources in place of the question marks.",
            f"# productivity.places: [{', '.join(codes)}]",
        ]
        for code in without_work:
            lines += [f"# {key}.{code}: ?" for key in WORK_KEYS]
    return "\n".join(lines) + "\n"


def marked_for_excel(files: Mapping[str, bytes]) -> dict[str, bytes]:
    """Excel opens CSV without a byte-order mark in the system's code page, and garbles accents.

    A table in plain ASCII is marked too, so that Excel saves what is typed into it as UTF-8.
    """
    marked = dict(files)
    for name, content in files.items():
        if name.endswith(".csv"):
            marked[name] = BOM_UTF8 + content.removeprefix(BOM_UTF8)
    return marked
