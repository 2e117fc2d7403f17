"""What would make a scenario's figures wrong, or pass for the programme's when they are not."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import compress

from burden.assumptions.flat import NOTES, flat_assumptions
from burden.assumptions.spellings import is_year
from burden.cost.causes import AVERTED
from burden.cost.measures import TOTALS
from burden.cost.results import Results
from burden.cost.schema import DESCRIPTIVE_KEYS
from burden.cost.stages.programme import PROGRAMME, Item, Programme
from burden.cost.study import Study
from burden.investment.equations import reduction
from burden.investment.flows import Flows
from burden.investment.horizon import DISCOUNT_RATE
from burden.problems import Findings, some_of
from burden.quantity import Quantity, maximum

PRICE_INDICES = "inputs.price_indices"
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
        "totals": tuple(total.key for total in TOTALS if total.key in declared),
    }


def check_programme(flows: Flows, findings: Findings) -> None:
    study = flows.scenario.study
    share = flows.scenario.inputs[AVERTED].only("cause", flows.structure.causes)
    extra_share = reduction(share, flows.base.inputs[AVERTED])
    averted = _positive(extra_share, "cause")
    for item in flows.items:
        if item.cause and set(averted).isdisjoint(item.causes):
            years = flows.structure.years
            message = (
                f"the scenario averts no more of '{item.cause}' than the base does, from "
                f"{years[0]} to {years[-1]}. {_how_to_avert(study, item, years)}"
            )
            findings.error(study.document.setting(item.key()).where, message)
        _check_places(flows, item, findings)
        _warn_of_years_left_out(flows, item, findings)

    pays_for_any_cause = bool(flows.items) and not any(item.cause for item in flows.items)
    for cause in averted:
        items = [item for item in flows.items if cause in item.causes]
        if items or not pays_for_any_cause:
            _warn_of_free_or_double(study, cause, items, findings)
    if restored := _positive(-extra_share, "cause"):
        message = (
            f"in some place or year it averts less of {some_of(restored)} than the base does. The "
            "extra cases lower its savings, and nothing is refunded for them. Check its shares."
        )
        findings.warn(file_label(study), message)


def _how_to_avert(study: Study, item: Item, years: Sequence[int]) -> str:
    """A schedule may only start after the horizon."""
    keys = [key for key in study.document.settings if _is_under(".".join(key), [AVERTED])]
    other_causes = set(study.structure.causes).difference(item.causes)
    keys = list(filter(other_causes.isdisjoint, keys))
    last = max((int(name) for key in keys for name in key if is_year(name)), default=0)
    if last > years[-1]:
        return f"Its schedule runs to {last}: widen the horizon with --years {years[0]}-{last}."
    return f"Give a share under {AVERTED}, or remove this item."


def _positive(amount: Quantity, dimension: str) -> list[str]:
    """The labels at which some cell is above 0."""
    others = [other for other in amount.axes if other != dimension]
    totals = maximum(amount, 0).sum(*others).values
    return [str(label) for label in compress(amount.axes[dimension], totals)]


def _check_places(flows: Flows, item: Item, findings: Findings) -> None:
    """A treatment needs its numbers wherever it is given."""
    if not item.is_treatment:
        return
    treated = _positive(flows.averted_by_cause.only("cause", item.causes), "place")
    for key, lacking in item.places_lacking.items():
        if missing := [place for place in treated if place in lacking]:
            message = (
                f"no value for {some_of(missing)}, where cases of '{item.cause}' are averted. Add "
                f"it for the place, its region or 'all', or give {AVERTED} by place too."
            )
            findings.error(flows.scenario.study.document.setting(item.key(key)).where, message)


def _warn_of_years_left_out(flows: Flows, item: Item, findings: Findings) -> None:
    years = flows.structure.years
    if outside := [year for year in item.cost_years if year not in years]:
        message = (
            f"the cost in {some_of(outside)} is not counted, since the horizon is {years[0]} to "
            f"{years[-1]}. Widen it with --years, or move the cost."
        )
        findings.warn(flows.scenario.study.document.setting(item.key("cost")).where, message)


def _warn_of_free_or_double(
    study: Study, cause: str, items: list[Item], findings: Findings
) -> None:
    treatments = [item for item in items if item.is_treatment]
    if not items:
        message = (
            f"'{cause}' is averted at no cost, which overstates the return. Add an item under "
            f"'{PROGRAMME}' with 'cause: {cause}'."
        )
        findings.warn(file_label(study), message)
    elif len(treatments) > 1:
        message = (
            f"every case of '{cause}' that is averted is given each of "
            f"{some_of(item.name for item in treatments)}. If they are alternatives, make them one "
            "item at their mean cost, or separate scenarios."
        )
        findings.warn(study.document.setting(treatments[-1].key()).where, message)


def warn_of_other_changes(base: Study, scenario: Study, findings: Findings) -> None:
    before = _other_assumptions(base)
    after = _other_assumptions(scenario)
    keys = {*before, *after}
    if PRICE_INDICES not in before:  # then they convert only what the scenario adds
        keys.discard(PRICE_INDICES)
    changed = sorted(key for key in keys if before.get(key) != after.get(key))
    if not changed:
        return
    message = (
        f"it also changes {some_of(changed)}, whose effect will pass for the programme's. "
        "Make the same change in the base, or undo it here."
    )
    if DISCOUNT_RATE in changed:
        message += " Every scenario's cash flow is discounted at the base's rate."
    findings.warn(file_label(scenario), message)


def _other_assumptions(study: Study) -> Mapping[str, object]:
    """Each value and table that could move a result, other than the shares averted."""
    values: dict[str, object] = dict(flat_assumptions(study.document, study.numbers))
    values |= {key: table.file.sha256 for key, table in study.document.tables.items()}
    notes = tuple(f":{note}" for note in NOTES)
    return {
        key: value
        for key, value in values.items()
        if not _is_under(key, (*DESCRIPTIVE_KEYS, AVERTED, "prices")) and not key.endswith(notes)
    }


def _is_under(key: str, roots: Iterable[str]) -> bool:
    return any(f"{key}.".startswith(f"{root}.") for root in roots)
