"""The one-way cases that a study lists under `sensitivity.cases`."""

from dataclasses import dataclass, replace

from burden.assumptions.document import Document
from burden.cost.batch import same_formulas, totals_of
from burden.cost.schema import Assumptions, Case
from burden.cost.study import Study, build_study
from burden.problems import Findings, InputError, Problem, refuse
from burden.quantity.axes import Array
from burden.quantity.graph import same_values

BASE = "base"
FIXED_SECTIONS = {"years", "inputs", "labels", "sensitivity"}  # no case may change these


@dataclass(frozen=True)
class OneWay:
    # By case (the base first) and measure, along the study's years.
    totals: dict[str, dict[str, Array]]
    # The reason for each case that does not apply to this study.
    left_out: dict[str, str]
    warnings: tuple[Problem, ...]


def one_way(study: Study) -> OneWay:
    """Run each of the study's cases.

    A mistake in a case is refused. An inherited case that does not fit this study is left out,
    and listed.
    """
    findings = Findings()
    studies = {BASE: study}
    left_out = {}
    for name, case in study.assumptions.sensitivity.cases.items():
        where = study.document.setting(("sensitivity", "cases", name, "set")).where
        if name == BASE:
            findings.error(where, f"'{BASE}' is the study itself. Give the case another name.")
            continue
        if not case.set:
            left_out[name] = "it was written for other assumptions than this study's"
            continue
        if absent := _absent_sections(study, case):
            left_out[name] = f"the study has no {absent[0]}"
            continue
        with findings.collecting():
            document = _case_document(study, name, case)
            outcome = _case_study(study, document, where, findings)
            if isinstance(outcome, str):
                left_out[name] = outcome
            else:
                studies[name] = outcome
    findings.raise_errors()
    totals = totals_of(list(studies.values()))
    totals_by_case = dict(zip(studies, totals, strict=True))
    return OneWay(totals_by_case, left_out, tuple(findings.warnings))


def _absent_sections(study: Study, case: Case) -> list[str]:
    """The sections of the assumptions that the case changes and the study does not have."""
    sections = {key.partition(".")[0] for key in case.set}
    known = sections.intersection(study.document.shape.children)
    return sorted(section for section in known if getattr(study.assumptions, section) is None)


def _case_document(study: Study, name: str, case: Case) -> Document[Assumptions]:
    """The study's assumptions, with the case's changes as the top layer."""
    setting = study.document.setting(("sensitivity", "cases", name, "set"))
    rank = 1 + max(other.layer.rank for other in study.document.settings.values())
    label = f"{setting.layer.where(setting.line)}, case '{name}'"
    layer = replace(setting.layer, label=label, rank=rank)
    document = study.document.with_layer(case.set, layer)
    sections = {key[0] for key, new in document.settings.items() if new.layer.rank == rank}
    if document.tables != study.document.tables or sections & FIXED_SECTIONS:
        raise refuse(
            setting.where,
            "a case may change numbers and switches. For tables or years, use a scenario file.",
        )
    return document


def _case_study(
    study: Study, document: Document[Assumptions], where: str, findings: Findings
) -> Study | str:
    """The study under a case, or the reason that the case does not apply."""
    try:
        changed = build_study(document, like=study)
    except InputError as error:
        reason = error.problems[0].message.partition(". ")[0]
        findings.warn(
            where,
            f"this case is left out, since it does not fit the study: {reason}. "
            "Change or remove it.",
        )
        return reason
    if not _uses_changes(study, document, changed):
        return "the study does not use what it changes"
    return changed


def _uses_changes(study: Study, document: Document[Assumptions], changed: Study) -> bool:
    """Whether a case sets a number that the study reads, or alters its formulas or inputs."""
    for key, setting in document.settings.items():
        is_new = setting is not study.document.settings.get(key)
        if is_new and ".".join(key) in changed.numbers:
            return True
    if not same_formulas(study, changed):
        return True
    return not all(same_values(study.inputs[key], changed.inputs[key]) for key in study.inputs)
