"""The condition that a prevalence table is of, and its name in a sentence."""

from dataclasses import dataclass
from typing import cast

from burden.book.words import in_sentence, listed
from burden.importers.gbd_causes import RENAMED_CAUSES, by_severity, hierarchy_of
from burden.starter import vision
from burden.starter.imports import ImportedTable
from burden.tables.text import as_name

UNNAMED = "the condition"
VISION_LOSS = "vision loss"
MAX_CAUSES_IN_A_TITLE = 2


@dataclass(frozen=True)
class Condition:
    group: str  # the export's name for all of it, if it has one
    severities: dict[str, str]  # each name with its label, from least to most severe
    causes: dict[str, str]

    @property
    def is_vision_loss(self) -> bool:
        return vision.is_vision_loss(self.severities, self.causes)

    @property
    def is_mixture(self) -> bool:
        """Whether one person may be in several of its rows."""
        parts = self.severities or self.causes
        return len(parts) > 1 and not self.group and not self.is_vision_loss

    @property
    def weights(self) -> dict[str, vision.PublishedWeight]:
        if not self.is_vision_loss or not self.severities.keys() <= vision.WEIGHTS.keys():
            return {}
        return {name: vision.WEIGHTS[name] for name in self.severities}

    @property
    def name(self) -> str:
        causes = listed(map(in_sentence, self.causes.values()))
        has_few_causes = 0 < len(self.causes) <= MAX_CAUSES_IN_A_TITLE
        whole = in_sentence(self.group)
        if self.is_vision_loss and len(self.severities or self.causes) > 1:
            whole = VISION_LOSS if self.severities or not has_few_causes else causes
        if self.severities and whole and has_few_causes:
            return f"{whole} from {causes}"
        return whole or causes or UNNAMED


def condition_of(prevalence: ImportedTable) -> Condition:
    """A table that is not GBD's has its labels in its cells, and its severities are one whole."""
    summary = prevalence.summary
    severities = _labels(prevalence, "severity", "labels.severities")
    causes = _labels(prevalence, "cause", "labels.causes")
    group = summary.condition
    if severities and "labels.severities" not in summary.settings:
        group = hierarchy_of("severity").group_of(severities).replace("_", " ")
        group = group or listed(causes.values()) or UNNAMED
        if group == listed(causes.values()):
            return Condition(group, severities, {})
    return Condition(group, severities, causes)


def _labels(prevalence: ImportedTable, column: str, key: str) -> dict[str, str]:
    cells = [cell.replace("_", " ") for cell in prevalence.labels(column)]
    if column == "severity":
        cells = by_severity(cells)
    labels = {as_name(cell): cell for cell in cells}
    labels = cast(dict[str, str], prevalence.summary.settings.get(key, labels))
    renamed = {}
    for name, label in labels.items():
        renamed[RENAMED_CAUSES.get(name, name)] = label[:1].upper() + label[1:]
    return renamed
