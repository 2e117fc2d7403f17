"""What is wrong with a programme's items, or overstates or understates what they do."""

from collections.abc import Sequence
from itertools import compress

from burden.assumptions.spellings import is_year
from burden.cost.causes import AVERTED
from burden.cost.limits import ROUNDING, cells_where
from burden.cost.measures import DEATHS
from burden.cost.pools import pooled
from burden.cost.stage import DEATH_RATES
from burden.cost.stages.programme import PROGRAMME, Item
from burden.investment.checks import becomes_keys, file_label
from burden.investment.equations import reduction, still_averted
from burden.investment.flows import Flows
from burden.investment.notes import has_no_ages
from burden.problems import Findings, some_of
from burden.quantity import Quantity, maximum

AVERTED_KEY = tuple(AVERTED.split("."))
# Of those cured. Fewer may vanish merely because there are fewer cases than there were.
NOTABLE_SHARE = 0.1
USE_TREATED = f"In place of {AVERTED}, give this item 'treated' or 'coverage'"


def check_programme(flows: Flows, findings: Findings) -> None:
    study = flows.scenario.study
    share = flows.scenario.inputs[AVERTED].only("cause", flows.structure.causes)
    extra_share = reduction(share, flows.base.inputs[AVERTED])
    averted = _positive(extra_share, "cause")
    achieved = {*averted, *(cause for item in flows.gains.aimed for cause in item.causes)}
    if becomes_keys(study):
        achieved.update(_positive(flows.averted_by_cause, "cause"))

    known_errors = len(findings.errors)
    for item in flows.items:
        if item.aim:
            _check_aim(flows, item, findings)
        elif item.cause and achieved.isdisjoint(item.causes):
            years = flows.structure.years
            message = (
                f"the scenario averts no more of '{item.cause}' than the base does, from "
                f"{years[0]} to {years[-1]}. {_how_to_avert(flows, item)}"
            )
            findings.error(_where(flows, item), message)
        _check_places(flows, item, findings)
        _warn_of_years_left_out(flows, item, findings)
    _check_survival(flows, findings)
    if len(findings.errors) > known_errors:
        return

    for item in flows.items:
        if item.is_treatment and not item.aim:
            _warn_of_the_impossible(flows, item, findings)
    _warn_of_no_cost(flows, averted, findings)
    for cause in averted:
        _warn_of_two_treatments(flows, cause, findings)
    if restored := _positive(-extra_share, "cause"):
        message = (
            f"in some place or year it averts less of {some_of(restored)} than the base does. The "
            "extra cases lower its savings, and nothing is refunded for them. Check its shares."
        )
        findings.warn(file_label(study), message)


def _where(flows: Flows, item: Item, *names: str) -> str:
    return flows.scenario.study.document.setting(item.key(*names)).where


def _positive(amount: Quantity, dimension: str) -> list[str]:
    """The labels at which some cell is above 0."""
    others = [other for other in amount.axes if other != dimension]
    totals = maximum(amount, 0).sum(*others).values
    return [str(label) for label in compress(amount.axes[dimension], totals)]


def _cells(is_so: Quantity) -> str:
    return some_of(cells_where(is_so, is_so.values > 0), 3)


def _how_to_avert(flows: Flows, item: Item) -> str:
    """A schedule may only start after the horizon."""
    study = flows.scenario.study
    root = item.key(item.aim) if item.aim else AVERTED_KEY
    keys = [key for key in study.document.settings if key[: len(root)] == root]
    other_causes = set(study.structure.causes).difference(item.causes)
    keys = list(filter(other_causes.isdisjoint, keys))
    last = max((int(name) for key in keys for name in key if is_year(name)), default=0)
    years = flows.structure.years
    if last > years[-1]:
        return f"Its schedule runs to {last}: widen the horizon with --years {years[0]}-{last}."
    if item.aim:
        return "Aim it at years and people that have cases, or remove this item."
    if flows.scenario.fraction:
        return "Give the new exposure under a level's 'becomes', or remove this item."
    return f"Give a share under {AVERTED}, or remove this item."


def _check_aim(flows: Flows, item: Item, findings: Findings) -> None:
    where = _where(flows, item, item.aim)
    aim = flows.scenario.inputs[".".join(item.key(item.aim))]
    given = flows.gains.treatments[item.name].given
    if "age" in aim.axes and has_no_ages(flows):
        message = "this differs by age, and the cases are counted for all ages together."
        findings.error(where, f"{message} Give the cases by age, or give this for all ages.")
    elif not given.values.any():
        years = flows.structure.years
        message = f"no case of '{item.cause}' is treated from {years[0]} to {years[-1]}."
        findings.error(where, f"{message} {_how_to_avert(flows, item)}")
    elif pools := item.pools.get("treated"):
        is_short = aim * (1 - ROUNDING) > pooled(given, pools, "")
        is_short = is_short.sum("sex", "age", "severity")
        if cells := _cells(is_short):
            message = (
                f"too few cases are left untreated in {cells}, so only those are treated and paid "
                "for. Lower the number, or widen whom it is for."
            )
            findings.warn(where, message)


def _check_places(flows: Flows, item: Item, findings: Findings) -> None:
    """A treatment needs its numbers wherever it is given."""
    if item.aim:
        treated = _positive(flows.treatments_by_item[item.name], "place")
        what, key = "treated", f"'{item.aim}'"
    elif item.is_treatment:
        treated = _positive(flows.averted_by_cause.only("cause", item.causes), "place")
        what, key = "averted", AVERTED
    else:
        return
    for name, lacking in item.places_lacking.items():
        if missing := [place for place in treated if place in lacking]:
            message = (
                f"no value for {some_of(missing)}, where cases of '{item.cause}' are {what}. Add "
                f"it for the place, its region or 'all', or give {key} by place too."
            )
            findings.error(_where(flows, item, name), message)


def _check_survival(flows: Flows, findings: Findings) -> None:
    gains = flows.gains
    if flows.lifetime and gains.obstacle:
        other = ", say how long each treatment 'lasts'," if gains.obstacle == DEATH_RATES else ","
        message = (
            "--lifetime follows people until they die, and the study does not say when they do. "
            f"Add {gains.obstacle} to the base{other} or leave out --lifetime."
        )
        findings.error(file_label(flows.scenario.study), message)
    if DEATH_RATES in flows.scenario.inputs:
        return
    for patients in gains.treated:
        items = [item for item in gains.aimed if patients.cases.causes[0] in item.causes]
        if patients.leaves_survivors_ill:
            message = (
                "someone whose death is only made less likely is still ill, and their shorter life "
                f"needs death rates. Add {DEATH_RATES} to the base, or name here only what does "
                "not rest on deaths, as in {yld: 45%}."
            )
            item = next(item for item in items if item.effects)
            findings.error(_where(flows, item, "effect"), message)


def _warn_of_years_left_out(flows: Flows, item: Item, findings: Findings) -> None:
    years = flows.structure.years
    for key, named in item.years.items():
        if outside := [year for year in named if year not in years]:
            what = "number" if key == "treated" else "cost"
            message = (
                f"the {what} in {some_of(outside)} is not counted, since the horizon is "
                f"{years[0]} to {years[-1]}. Widen it with --years, or move the {what}."
            )
            findings.warn(_where(flows, item, key), message)


def _warn_of_the_impossible(flows: Flows, item: Item, findings: Findings) -> None:
    """A share averted can be one that no treatment of individuals would bring about."""
    where = _where(flows, item)
    averted = flows.averted_by_cause.only("cause", item.causes)
    survival = flows.survival.only("cause", item.causes)
    treatments = flows.treatments_by_item[item.name]

    carried_over = still_averted(averted, survival, flows.number(item, "lasts"))
    vanished = maximum(carried_over - maximum(averted, 0), 0).sum("cause", "year")
    cured = (treatments * (flows.number(item, "success") or 1)).sum("year")
    if places := _cells(vanished > cured * NOTABLE_SHARE):
        message = (
            f"in {places} the share averted falls faster than those cured die or lapse, so they "
            f"vanish and the return is understated. {USE_TREATED}, which follow them."
        )
        findings.warn(where, message)

    cases = flows.cases(flows.base).only("cause", item.causes).sum("cause")
    if cells := _cells(treatments > cases * (1 + ROUNDING)):
        message = (
            f"in {cells} it needs more treatments than there are cases. Avert no more than the "
            "share that succeeds, or give this item 'coverage' in place of that share."
        )
        findings.warn(where, message)

    if flows.deaths_averted:
        fall = flows.cases(flows.base, DEATHS) - flows.cases(flows.scenario, DEATHS)
        deaths = fall.only("cause", item.causes).sum("cause", "year")
        if places := _cells(deaths > treatments.sum("year") * (1 + ROUNDING)):
            message = (
                f"in {places} it averts more deaths than it gives treatments, so the same people "
                f"are saved again each year. {USE_TREATED}, or say how long it 'lasts'."
            )
            findings.warn(where, message)


def _warn_of_no_cost(flows: Flows, averted: Sequence[str], findings: Findings) -> None:
    """An item with no cause, such as a lump sum, may be what pays for any."""
    study = flows.scenario.study
    paying = [item for item in flows.items if _has_a_cost(flows, item)]
    if paying and not any(item.cause for item in paying):
        return
    paid_for = {cause for item in paying for cause in item.causes}
    overstated = "at no cost, which overstates the return. Add"
    for cause in averted:
        if cause not in paid_for:
            message = f"'{cause}' is averted {overstated} an item under '{PROGRAMME}' with"
            findings.warn(file_label(study), f"{message} 'cause: {cause}'.")
    for item in flows.gains.aimed:
        if paid_for.isdisjoint(item.causes):
            message = f"these people are treated {overstated} 'cost_per_treatment'."
            findings.warn(_where(flows, item), message)
    if becomes_keys(study) and not paying:
        message = f"the exposure changes {overstated} an item under '{PROGRAMME}' with"
        findings.warn(file_label(study), f"{message} 'cost' or 'cost_per_head'.")


def _has_a_cost(flows: Flows, item: Item) -> bool:
    return any(flows.number(item, key) for key in ("cost_per_treatment", "cost", "cost_per_head"))


def _warn_of_two_treatments(flows: Flows, cause: str, findings: Findings) -> None:
    items = [item for item in flows.items if cause in item.causes]
    treatments = [item for item in items if item.is_treatment and not item.aim]
    if len(treatments) > 1:
        message = (
            f"every case of '{cause}' that is averted is given each of "
            f"{some_of(item.name for item in treatments)}. If they are alternatives, make them one "
            "item at their mean cost, or separate scenarios."
        )
        findings.warn(_where(flows, treatments[-1]), message)
