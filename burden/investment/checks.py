"""What would make a comparison wrong, or pass for the programme's effect when it is not."""

from collections.abc import Iterable, Mapping

from burden.assumptions.flat import NOTES, flat_assumptions
from burden.assumptions.prices.indices import INDICES
from burden.cost.causes import AVERTED
from burden.cost.measures import DALYS, TOTALS, YLL
from burden.cost.results import Results
from burden.cost.schema import DESCRIPTIVE_KEYS
from burden.cost.stage import DEATH_RATES, HEALTH_RATE
from burden.cost.stages.mortality import health_rate
from burden.cost.stages.own_counts import OwnCounts
from burden.cost.stages.programme import PROGRAMME, Programme
from burden.cost.stages.risks import RISKS, Risks
from burden.cost.study import Study
from burden.investment.horizon import DISCOUNT_RATE, RATES
from burden.problems import Findings, some_of

EXTEND_THE_BASE = "Make the scenario extend the base, and leave that as the base has it."


def file_label(study: Study) -> str:
    return study.document.files[-1].label


def check_base(base: Study, findings: Findings) -> None:
    if base.assumptions.discount_rate is None:
        message = "this key is missing, and later years are discounted with it. Add it, even as 0%."
        findings.error(f"{file_label(base)}, {DISCOUNT_RATE}", message)
    if Programme in base.structure.stages:
        message = (
            "the base has a programme, whose cost would be charged to the scenarios. Name first a "
            "study that has none. To compare two programmes, give both as scenarios."
        )
        findings.error(base.document.setting(PROGRAMME).where, message)


def check_comparable(base: Study, scenario: Study, findings: Findings) -> None:
    """Their figures are subtracted, so they must be about the same things, in the same money."""
    where = file_label(scenario)
    before = _subjects(base)
    for subject, labels in _subjects(scenario).items():
        if unshared := sorted(set(labels) ^ set(before[subject])):
            message = (
                f"its {subject} differ from those of {file_label(base)}: only one has "
                f"{some_of(unshared)}. {EXTEND_THE_BASE}"
            )
            findings.error(where, message)
    if scenario.structure.currency != base.structure.currency:
        message = (
            f"its currency ({scenario.structure.currency}) differs from that of "
            f"{file_label(base)} ({base.structure.currency}). {EXTEND_THE_BASE}"
        )
        findings.error(where, message)
    elif base.assumptions.prices and scenario.assumptions.prices != base.assumptions.prices:
        message = f"its prices differ from those of {file_label(base)}. {EXTEND_THE_BASE}"
        findings.error(where, message)


def _subjects(study: Study) -> dict[str, tuple[str, ...]]:
    declared = Results(study).declared
    return {
        "places": study.structure.places,
        "causes": study.structure.causes,
        "risks": tuple(study.structure.stages.get(Risks, ())),
        "totals": tuple(total.key for total in TOTALS if total.key in declared),
    }


def warn_of_discounting(base: Results, findings: Findings) -> None:
    study = base.study
    years = study.structure.years
    if len(years) > 1 and not study.numbers[DISCOUNT_RATE].at():
        message = (
            f"at 0%, money in {years[-1]} counts as much as money in {years[0]}, which flatters a "
            f"programme that pays later. The usual rate is 3%, and {HEALTH_RATE} can stay at 0%."
        )
        findings.warn(study.document.setting(DISCOUNT_RATE).where, message)
    for line in study.structure.stages.get(OwnCounts, ()):
        if line.measure in (YLL, DALYS) and not line.formula and health_rate(study.numbers).at():
            message = (
                "these years are discounted only to the year of the death, and not within the "
                f"life that it takes. Set '{HEALTH_RATE}: 0%', or give deaths and {DEATH_RATES} "
                "in their place."
            )
            findings.warn(study.document.setting(line.key).where, message)


def warn_of_other_changes(base: Study, scenario: Study, findings: Findings) -> None:
    before = _other_assumptions(base)
    after = _other_assumptions(scenario)
    keys = {*before, *after}
    if INDICES not in before:  # then they convert only what the scenario adds
        keys.discard(INDICES)
    changed = sorted(key for key in keys if before.get(key) != after.get(key))
    if evidence := [key for key in changed if _is_under(key, [RISKS])]:
        message = (
            f"it changes {some_of(evidence)}. That is a change of evidence, which lowers no one's "
            "risk, and yet will pass for the programme's effect. Undo it, and give the new "
            "exposure under the level's 'becomes'."
        )
        findings.warn(file_label(scenario), message)
    changed = [key for key in changed if key not in evidence]
    if not changed:
        return
    message = (
        f"it also changes {some_of(changed)}, whose effect will pass for the programme's. "
        "Make the same change in the base, or undo it here."
    )
    if set(RATES).intersection(changed):
        message += " Every scenario's cash flow is discounted at the base's rate."
    findings.warn(file_label(scenario), message)


def _other_assumptions(study: Study) -> Mapping[str, object]:
    """Each value and table that could move a result, other than what a scenario achieves."""
    values: dict[str, object] = dict(flat_assumptions(study.document, study.numbers))
    values |= {key: table.file.sha256 for key, table in study.document.tables.items()}
    notes = tuple(f":{note}" for note in NOTES)
    left_out = [*DESCRIPTIVE_KEYS, AVERTED, "prices", *becomes_keys(study)]
    return {
        key: value
        for key, value in values.items()
        if not _is_under(key, left_out) and not key.endswith(notes)
    }


def becomes_keys(study: Study) -> list[str]:
    return [key for key in study.inputs if _is_under(key, [RISKS]) and key.endswith(".becomes")]


def _is_under(key: str, roots: Iterable[str]) -> bool:
    return any(f"{key}.".startswith(f"{root}.") for root in roots)
