"""Which assumptions are drawn together, and which with a rank correlation.

A stream is one source of random numbers. Each group has one, and so has each key outside a group.

A study inherits its parent's groups even where it fixes or drops their keys, so a key that does not
vary here is not always a mistake.
"""

import itertools
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from burden.assumptions.fields import GROWTH_KEY
from burden.assumptions.settings import Setting
from burden.assumptions.shape import Key
from burden.cost.method_2010 import EXCLUDING_URE, WHO_SEVERITIES
from burden.cost.prevalence_table import OWN_RATES
from burden.cost.study import Study
from burden.dimensions import SEXES
from burden.problems import Findings, some_of, suggestion
from burden.quantity.axes import Array
from burden.uncertainty.ranges import Range
from burden.uncertainty.table_interval import INDEPENDENT_BY, is_deviate, table_of

# A file that replaces one of these may have other severities, causes or places than its parent.
TABLES_OF_LABELS = (
    "inputs.prevalence",
    "inputs.who_prevalence",
    "inputs.cause_shares",
    "inputs.population",
)


class GroupKeys:
    """Finds the keys that names stand for. `named_in` is the setting that lists the name."""

    def __init__(self, study: Study, ranges: Mapping[str, Range], findings: Findings) -> None:
        self.study = study
        self.ranges = ranges
        self.findings = findings
        self.settings = {".".join(key): setting for key, setting in study.document.settings.items()}

    def expand(self, name: str, named_in: Setting) -> list[str]:
        """The keys for one name in a group. A mapping stands for each entry that has a range."""
        matching = [key for key in self.ranges if f"{key}.".startswith(f"{name}.")]
        entries = [key for key in matching if key != f"{name}.scale"]
        if entries and (self._schema_key(name) or is_deviate(name)):
            return entries
        if key := self.resolve(name, named_in):
            return [key]
        return []

    def resolve(self, name: str, named_in: Setting, groups: Collection[str] = ()) -> str | None:
        """The one key for a name, whether or not it varies. None, with an error, if it has none."""
        key = name.removesuffix(".all")
        root = self._schema_key(key)
        if key in self.ranges or (root and self._was_dropped(key, root, named_in)):
            return key

        if key in map(table_of, self.ranges):
            message = f"{key} is drawn in separate parts. Name one, or remove {INDEPENDENT_BY}."
            self.findings.error(named_in.where, message)
            return None

        exists = root and (key in self.settings or self._has_known_labels(key, root))
        if not exists and key != OWN_RATES:
            advice = suggestion(name, [*self.ranges, *groups])
            self.findings.error(named_in.where, f"'{name}' is not a number in this study. {advice}")
            return None

        is_inherited = named_in.layer.rank < len(self.study.document.files) - 1
        is_set_later = key in self.settings and self.settings[key].layer.rank > named_in.layer.rank
        if not is_inherited and not is_set_later:
            message = (
                f"{key} does not vary, so naming it here has no effect. "
                "Give it 'low' and 'high', or take it out."
            )
            self.findings.warn(named_in.where, message)
        return key

    def _schema_key(self, key: str) -> Key:
        """The schema's number or mapping that a key is, or is an entry of. Empty if it has none."""
        for path, shape in self.study.document.number_keys().items():
            dotted = ".".join(path)
            is_itself = key == dotted
            is_entry = shape.kind == "numbers" and key.startswith(f"{dotted}.")
            if is_itself or is_entry:
                return path
        return ()

    def _was_dropped(self, key: str, root: Key, named_in: Setting) -> bool:
        """Whether its stage is gone, or a later file has its own entries or tables in its place."""
        if getattr(self.study.assumptions, root[0]) is None:
            return True
        if key in self.settings:
            return False
        for dotted, setting in self.settings.items():
            is_later = setting.layer.rank > named_in.layer.rank
            replaces_it = setting.key[: len(root)] == root or dotted in TABLES_OF_LABELS
            if is_later and replaces_it:
                return True
        return False

    def _has_known_labels(self, key: str, root: Key) -> bool:
        """Whether what follows the mapping's name is a real place, severity, cause or year."""
        study = self.study
        labels = study.assumptions.labels
        known = {
            "place": {*study.places.known.values()},
            "severity": {*study.structure.severities, *labels.severities, *WHO_SEVERITIES},
            "cause": {*study.structure.causes, *labels.causes, EXCLUDING_URE},
            "year": {str(year) for year in study.structure.years},
            "sex": set(SEXES),
            "age": {band.label for band in study.structure.ages},
        }
        valid = {"", "scale", GROWTH_KEY}
        for axis in study.document.shape.at(root).meaning.by:
            valid.update(known[axis])
        entry = key.removeprefix(".".join(root)).removeprefix(".")
        return entry in valid or valid.issuperset(entry.split("."))


GROUP_PREFIX = "together: "  # before a group's name, to tell its stream from a key's
ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class GaussianCopula:
    """Streams that correlations join, directly or through others.

    The square root of their correlation matrix turns independent normal scores into correlated
    ones.
    """

    streams: tuple[str, ...]
    square_root: Array


@dataclass(frozen=True)
class RankCorrelation:
    streams: frozenset[str]
    rank: float
    name: str
    setting: Setting


def groups_of(study: Study, group_keys: GroupKeys, findings: Findings) -> dict[str, str]:
    """The name of each grouped key's group."""
    group_of: dict[str, str] = {}
    for group, names in study.assumptions.sensitivity.together.items():
        setting = study.document.setting(("sensitivity", "together", group))
        keys = []
        for name in names:
            keys += group_keys.expand(name, setting)
        for key in keys:
            first_group = group_of.setdefault(key, group)
            if first_group != group:
                message = (
                    f"{key} is also in the group '{first_group}'. Put all the keys under that "
                    f"name, or set sensitivity.together.{first_group} to null."
                )
                findings.error(setting.where, message)
        if not names:
            findings.error(setting.where, "the list is empty. Name its keys, or set it to null.")
    return group_of


def stream_of(key: str, group_of: Mapping[str, str]) -> str:
    return GROUP_PREFIX + group_of[key] if key in group_of else key


def correlations_of(
    study: Study, group_keys: GroupKeys, group_of: Mapping[str, str], findings: Findings
) -> list[RankCorrelation]:
    sensitivity = study.assumptions.sensitivity
    by_streams: dict[frozenset[str], RankCorrelation] = {}
    for name, stated in sensitivity.correlations.items():
        setting = study.document.setting(("sensitivity", "correlations", name, "between"))
        pair = []
        for group_or_key in stated.between:
            if group_or_key in sensitivity.together:
                pair.append(GROUP_PREFIX + group_or_key)
            elif key := group_keys.resolve(group_or_key, setting, sensitivity.together):
                pair.append(stream_of(key, group_of))
        if len(pair) < len(stated.between):
            continue  # the unknown name has been reported

        streams = frozenset(pair)
        if len(streams) == 1:
            message = (
                "these two are the same, or are drawn together already. "
                "Name another key, or remove this."
            )
            findings.error(setting.where, message)
        elif streams in by_streams:
            message = f"'{by_streams[streams].name}' correlates these two already. Keep one."
            findings.error(setting.where, message)
        else:
            rank_setting = study.document.setting(("sensitivity", "correlations", name, "rank"))
            by_streams[streams] = RankCorrelation(streams, stated.rank, name, rank_setting)
    return [correlation for correlation in by_streams.values() if correlation.rank]


def copulas_of(correlations: Iterable[RankCorrelation], findings: Findings) -> list[GaussianCopula]:
    """One copula for each connected set of correlations."""
    components: list[list[RankCorrelation]] = []
    for correlation in correlations:
        connected = []
        separate = []
        for component in components:
            if any(correlation.streams & other.streams for other in component):
                connected += component
            else:
                separate.append(component)
        components = [*separate, [*connected, correlation]]
    return [_copula(component, findings) for component in components]


def _copula(correlations: list[RankCorrelation], findings: Findings) -> GaussianCopula:
    """The symmetric square root, unlike Cholesky's, is the same in any order of the keys."""
    pairs = [correlation.streams for correlation in correlations]
    streams = sorted(set(itertools.chain.from_iterable(pairs)))
    spearman = np.eye(len(streams))
    for correlation in correlations:
        first, second = map(streams.index, correlation.streams)
        spearman[first, second] = spearman[second, first] = correlation.rank

    # Normal scores with this correlation have the stated Spearman's correlation.
    pearson = 2 * np.sin(np.pi * spearman / 6)
    eigenvalues, eigenvectors = np.linalg.eigh(pearson)
    if eigenvalues[0] < -ROUNDING:
        _refuse_inconsistent(correlations, spearman, findings)
    roots = np.sqrt(np.where(eigenvalues > ROUNDING, eigenvalues, 0))
    return GaussianCopula(tuple(streams), (eigenvectors * roots) @ eigenvectors.T)


def _refuse_inconsistent(
    correlations: list[RankCorrelation], spearman: Array, findings: Findings
) -> None:
    if np.linalg.eigvalsh(spearman)[0] < -ROUNDING:
        problem = "are impossible together"
    else:
        problem = "are too nearly impossible together to be drawn"
    names = some_of(f"'{correlation.name}' ({correlation.rank:g})" for correlation in correlations)
    message = (
        f"the correlations {names} {problem}. A pair that is not listed has a correlation of 0. "
        "Weaken them, or give the missing pairs."
    )
    settings = [correlation.setting for correlation in correlations]
    latest = max(settings, key=lambda setting: (setting.layer.rank, setting.line))
    findings.error(latest.where, message)
