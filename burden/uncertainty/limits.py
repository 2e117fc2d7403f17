"""Limits that assumptions set on each other, so that `burden run` would accept every draw."""

import itertools
import math
from collections.abc import Mapping
from dataclasses import replace

from burden.assumptions.fields import GROWTH_KEY
from burden.cost.stage import Stages
from burden.cost.study import Study
from burden.problems import Findings
from burden.quantity import Quantity, walk
from burden.uncertainty.ranges import Range

WEIGHTS = "disability_weights"


def weights_in_order(study: Study) -> list[str]:
    """The keys of the weights by severity alone, from the lightest in the base case."""
    if WEIGHTS not in study.inputs:
        return []
    keys = (f"{WEIGHTS}.{severity}" for severity in study.structure.severities)
    given = [key for key in (WEIGHTS, *keys) if key in study.numbers]
    given = [key for key in given if key not in keys_of_keywords(study, "scale", GROWTH_KEY)]
    return sorted(given, key=lambda key: study.numbers[key].at())


def overlapping_weights(
    study: Study, ranges: Mapping[str, Range], group_of: Mapping[str, str]
) -> list[tuple[str, str]]:
    """Each lighter and heavier weight whose stated ranges let the first pass the second.

    If there are any, the study does not claim an order, and no weight is kept in one.
    """
    pairs = []
    for lighter, heavier in itertools.combinations(weights_in_order(study), 2):
        lighter_low, lighter_high = _low_and_high(study, ranges, lighter)
        heavier_low, heavier_high = _low_and_high(study, ranges, heavier)
        both_vary = lighter in ranges and heavier in ranges
        share_a_group = lighter in group_of and group_of[lighter] == group_of.get(heavier)
        if both_vary and share_a_group:
            could_pass = lighter_low > heavier_low or lighter_high > heavier_high
        else:
            could_pass = lighter_high > heavier_low
        if could_pass:
            pairs.append((lighter, heavier))
    return pairs


def _low_and_high(study: Study, ranges: Mapping[str, Range], key: str) -> tuple[float, float]:
    """Both are the key's value if it has no range."""
    if key_range := ranges.get(key):
        return key_range.low, key_range.high
    value = study.numbers[key].at()
    return value, value


def _entries(study: Study, mapping: str) -> list[Quantity]:
    """The numbers given for a mapping, other than its scale and growth."""
    leaves = [step for step in walk([study.inputs[mapping]]) if step.op == "given"]
    factors = keys_of_keywords(study, "scale", GROWTH_KEY)
    return [leaf for leaf in leaves if leaf.detail.key not in factors]


def keys_of_keywords(study: Study, *keywords: str) -> list[str]:
    """The dotted keys of the numbers that are a mapping's scale, say, and not a label's value."""
    document = study.document
    keys = [key for key in document.settings if document.shape.keyword_in(key) in keywords]
    return [dotted for dotted in map(".".join, keys) if dotted in study.numbers]


class JointLimits:
    """Reports stated ranges that break a limit, and truncates the tails that would.

    `ranges` is changed in place.
    """

    def __init__(self, study: Study, ranges: dict[str, Range], findings: Findings) -> None:
        self.study = study
        self.ranges = ranges
        self.findings = findings

    def apply(self, group_of: Mapping[str, str]) -> None:
        stages = Stages(self.study.inputs, self.study.structure)
        for pair in stages.ascending:
            self._keep_apart(pair.lower, pair.upper)
        for age in stages.before_open_band:
            self._keep_before_open_band(age.key)
        if not overlapping_weights(self.study, self.ranges, group_of):
            self._stop_tails_at_fixed_weights()
        for key in keys_of_keywords(self.study, "scale"):
            self._keep_scaled_entries_valid(key)

    def _low_and_high(self, key: str) -> tuple[float, float]:
        return _low_and_high(self.study, self.ranges, key)

    def _described(self, key: str) -> str:
        low, high = self._low_and_high(key)
        if key in self.ranges:
            return f"{key} ({low:g} to {high:g})"
        return f"{key} ({low:g})"

    def _truncate(self, key: str, floor: float = -math.inf, ceiling: float = math.inf) -> None:
        if key_range := self.ranges.get(key):
            floor = max(key_range.floor, floor)
            ceiling = min(key_range.ceiling, ceiling)
            self.ranges[key] = replace(key_range, floor=floor, ceiling=ceiling)

    def _refuse(self, keys: tuple[str, ...], message: str) -> None:
        """The error points at the key that was set last, which is most likely the one to mend."""
        settings = self.study.document.settings.values()
        involved = [setting for setting in settings if ".".join(setting.key) in keys]
        latest = max(involved, key=lambda setting: setting.layer.rank)
        self.findings.error(latest.where, message)

    def _keep_apart(self, lower: str, upper: str) -> None:
        if lower not in self.ranges and upper not in self.ranges:
            return
        _, lower_high = self._low_and_high(lower)
        upper_low, _ = self._low_and_high(upper)
        if lower_high >= upper_low:
            message = (
                f"{self._described(lower)} must stay below {self._described(upper)} in every "
                "draw. Narrow the range."
            )
            self._refuse((lower, upper), message)

        if lower not in self.ranges:
            boundary = lower_high
        elif upper not in self.ranges:
            boundary = upper_low
        else:
            boundary = (lower_high + upper_low) / 2
        self._truncate(lower, ceiling=boundary)
        self._truncate(upper, floor=boundary)

    def _keep_before_open_band(self, key: str) -> None:
        last_band = self.study.structure.ages[-1]
        if key in self.ranges and self.ranges[key].high > last_band.start:
            message = (
                f"this range runs into the population's last band, {last_band.label}. "
                f"Lower 'high' to {last_band.start}, or split that band."
            )
            self._refuse((key,), message)
        self._truncate(key, ceiling=last_band.start)

    def _stop_tails_at_fixed_weights(self) -> None:
        for lighter, heavier in itertools.combinations(weights_in_order(self.study), 2):
            if heavier not in self.ranges:
                self._truncate(lighter, ceiling=self.study.numbers[heavier].at())
            if lighter not in self.ranges:
                self._truncate(heavier, floor=self.study.numbers[lighter].at())

    def _keep_scaled_entries_valid(self, scale: str) -> None:
        mapping = scale.removesuffix(".scale")
        meaning = self.study.document.shape.at(tuple(mapping.split("."))).meaning
        scale_low, scale_high = self._low_and_high(scale)
        varying, fixed_extremes = self._varying_and_fixed(mapping)

        # Each extreme value of an entry, after the keys whose ranges could be narrowed.
        extremes: list[tuple[tuple[str, ...], float]] = []
        for key in varying:
            extremes += [((key, scale), value) for value in self._low_and_high(key)]
        extremes += [((scale,), value) for value in fixed_extremes]
        for (keys, value), factor in itertools.product(extremes, (scale_low, scale_high)):
            scaled = value * factor
            if meaning.mistake(scaled):
                message = (
                    f"a scale of {factor:g} takes an entry of {value:g} to {scaled:g}, and it "
                    f"must be {meaning.limits}. Narrow the range of {' or of '.join(keys)}."
                )
                self._refuse(keys, message)
                return

        if scale_high:
            floor = meaning.minimum / scale_low if scale_low else 0
            for key in varying:
                self._truncate(key, floor, meaning.maximum / scale_high)

        reachable = list(fixed_extremes)
        for key in varying:
            reachable += [self.ranges[key].floor, self.ranges[key].ceiling]
        positive = [value for value in reachable if value > 0]
        if positive:
            self._truncate(scale, meaning.minimum / min(positive), meaning.maximum / max(positive))

    def _varying_and_fixed(self, mapping: str) -> tuple[list[str], list[float]]:
        """The keys of the entries that vary, and the least and most positive value of the rest."""
        varying = []
        fixed = []
        for leaf in _entries(self.study, mapping):
            if leaf.detail.key in self.ranges:
                varying.append(leaf.detail.key)
            else:
                fixed += [float(value) for value in leaf.values.flat if value > 0]
        if not fixed:
            return varying, []
        return varying, [min(fixed), max(fixed)]
