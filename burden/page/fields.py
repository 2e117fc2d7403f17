"""A field on the page for each single number and switch, and how a change to it is saved."""

import math
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import yaml

from burden.assumptions.document import load_document
from burden.assumptions.dump import RESOLVED
from burden.assumptions.fields import Meaning, Number, in_words
from burden.assumptions.shape import Key
from burden.cost.causes import ROOT as AVERTED
from burden.cost.report.context import ReportContext
from burden.cost.stages.productivity import FIRST_AGE, RETIREMENT
from burden.cost.study import Study
from burden.problems import InputError
from burden.quantity import Quantity
from burden.tables.files import InputFile
from burden.uncertainty.ranges import range_from_error, value_in_use
from burden.version import FORMAT

PACKAGE = Path(__file__).resolve().parents[1]  # users cannot put a file beside a study in here
PLAIN = re.compile(r"(?!null$)[a-z_][\w.-]*|[1-9][0-9]{3}", re.ASCII | re.IGNORECASE)


RANGED = "Assumptions with a range"
CASES_AVERTED = "Cases averted"
FIRST_GROUPS = (RANGED, "Values", "Costs", CASES_AVERTED)
NEW_BANDS = (
    "This also decides how the population's narrow age bands are merged, so it can be changed "
    "only in the assumptions file."
)
OUTRANKS = (
    "A share for this cause would replace the one for several causes, so it can be set only in "
    "the assumptions file."
)


@dataclass(frozen=True)
class InputField:
    key: Key
    quantity: Quantity
    label: str
    description: str
    meaning: Meaning
    stated: Number  # with its source
    ends: tuple[float, float] | None  # of its slider
    fixed_because: str  # why the page cannot change it, if it cannot

    @property
    def name(self) -> str:
        return ".".join(self.key)

    @property
    def value(self) -> float | None:
        """None if it is left to be derived. A switch has the index of its option."""
        value = self.quantity.at()
        return None if math.isnan(value) else value

    @property
    def options(self) -> tuple[str, ...]:
        return tuple(self.quantity.detail.options)

    @property
    def has_range(self) -> bool:
        return self.ends is not None

    @property
    def group(self) -> str:
        if self.has_range:
            return RANGED
        if _is_averted(self.key):
            return CASES_AVERTED
        if self.key[0] == "costs" and self.key[2] == "payers":
            return "Who pays"
        return in_words(self.key[0])


def field_groups(context: ReportContext) -> dict[str, list[InputField]]:
    """The numbers with a range come first, and the others under their sections."""
    study = context.study
    document = study.document
    key_of = {".".join(key): key for key in document.settings}
    names = {cause: context.cause_name(cause) for cause in context.structure.causes}
    names |= {each: context.severity_name(each).lower() for each in context.structure.severities}
    names |= {place: context.place_name(place) for place in context.structure.places}

    groups: dict[str, list[InputField]] = {title: [] for title in FIRST_GROUPS}
    described: set[tuple[str, str]] = set()
    for name, quantity in study.numbers.items():
        key = key_of.get(name, tuple(name.split(".")))
        if _is_averted(key) and context.results.fraction:
            continue  # a study of risks cannot avert cases
        stated = document.settings[key].value if name in key_of else None
        first, *labels = quantity.name.split(", ")
        description = _first_sentence(document.shape.at(key).description)
        field = InputField(
            key,
            quantity,
            label=", ".join([first, *(names.get(label, label) for label in labels)]),
            description="" if (first, description) in described else description,
            meaning=document.meaning(key),
            stated=stated if isinstance(stated, Number) else Number(),
            ends=_ends(context, key),
            fixed_because=_why_fixed(study, key),
        )
        described.add((first, description))
        groups.setdefault(field.group, []).append(field)
    return {title: fields for title, fields in groups.items() if fields}


def _ends(context: ReportContext, key: Key) -> tuple[float, float] | None:
    """Its low and high, or the interval that its standard error gives."""
    document = context.study.document
    setting = document.settings.get(key)
    number = setting.value if setting else None
    if setting is None or not isinstance(number, Number):
        return None
    if number.standard_error:
        name = ".".join(key)
        centre = value_in_use(context.results, name)
        with suppress(InputError):  # 'burden check' reports a distribution that cannot fit
            leaf = context.study.numbers[name]
            fitted = range_from_error(setting, leaf, document.meaning(key), centre)
            decimals = 2 - math.floor(math.log10(number.standard_error))
            return round(fitted.low, decimals), round(fitted.high, decimals)
    if number.low is None or number.high is None or number.low == number.high:
        return None
    return number.low, number.high


def _first_sentence(description: str) -> str:
    """The later ones are about writing an assumptions file."""
    first, stop, _ = description.partition(". ")
    return first + stop


def _is_averted(key: Key) -> bool:
    return key[: len(AVERTED)] == AVERTED


def _why_fixed(study: Study, key: Key) -> str:
    """A new value at some keys would change the formulas, which the page cannot follow."""
    if ".".join(key) in (FIRST_AGE, RETIREMENT):
        bands_as_given = study.places.population.labels["age"].labels
        if len(study.structure.ages) < len(bands_as_given):
            return NEW_BANDS
    settings = study.document.settings
    causes = set(study.structure.causes)
    if _is_averted(key) and key[-1] in causes and key not in settings:
        keyword_in = study.document.shape.keyword_in
        shares = [other for other in settings if _is_averted(other) and not keyword_in(other)]
        if any(map(causes.isdisjoint, shares)):
            return OUTRANKS
    return ""


class Scenario(NamedTuple):
    file_name: str
    instruction: str
    start: str  # of the file, before the changes


def scenario_of(study: Study) -> Scenario:
    """It extends the study's own file, or else the output folder's copy of the study as run.

    The page names no folder, since it goes to other people.
    """
    original = study.document.files[-1].path
    file_name = f"{original.stem}-scenario.yaml"
    if original.resolve().is_relative_to(PACKAGE) or _has_changes(study):
        parent = RESOLVED
        place = f"beside {RESOLVED}, in the folder that this page was written to"
    else:
        parent = original.name
        place = f"beside {parent}"
    instruction = f"Put {file_name} {place}, and give it to 'burden run'."
    lines = [
        "# The changes made on the study's web page.",
        f"# {''.join(filter(str.isprintable, instruction))}",
        f"format: {FORMAT}",
        f"extends: {_scalar(parent)}",
    ]
    return Scenario(file_name, instruction, "\n".join(lines))


def _has_changes(study: Study) -> bool:
    """Whether a key was set or removed after the files were read, as --set does."""
    document = study.document
    files = [*document.files, *(table.file for table in document.tables.values())]
    by_path = {file.path: file for file in files}

    def as_read(path: Path) -> bytes:  # the files may have gone
        return by_path[path].content if path in by_path else path.read_bytes()

    last = InputFile(document.files[-1].path, as_read)
    from_files = load_document(last, type(document.assumptions)).settings
    removed = set(from_files).difference(document.settings)
    for part in study.parts.values():
        removed -= part.builder.overridden
    for key, setting in document.settings.items():
        if key not in from_files or setting.layer.rank >= len(document.files):
            return True
    return bool(removed)


def yaml_paths(study: Study, fields: Iterable[InputField]) -> dict[Key, list[str]]:
    """The nested keys that set each field.

    A mapping's own number goes under `all`, since a bare one would replace its other entries.
    """
    keys = [field.key for field in fields]
    parents = set(study.document.shape.own_labels)
    for key in (*study.document.settings, *keys):
        parents.update(key[:length] for length in range(len(key)))
    paths = {}
    for key in keys:
        path = (*key, "all") if key in parents else key
        paths[key] = list(map(_scalar, path))
    return paths


def prices_text(field: InputField) -> str:
    """An amount in other prices than the study's must say so again with its new value."""
    prices = field.stated.prices
    if not prices:
        return ""
    fields = prices.model_dump(exclude_none=True).items()
    return "{" + ", ".join(f"{name}: {_scalar(str(value))}" for name, value in fields) + "}"


def _scalar(text: str) -> str:
    if PLAIN.fullmatch(text):
        return text
    return yaml.safe_dump(text, default_style='"', allow_unicode=True, width=10**6).strip()
