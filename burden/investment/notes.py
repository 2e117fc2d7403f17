"""What a reader must know of how an investment case was worked out."""

from collections.abc import Iterator, Sequence

from burden.cost.measures import DALYS, DEATHS, YLD, YLL, parts_of
from burden.cost.stage import DEATH_RATES
from burden.cost.stages.formulas import Formulas
from burden.cost.stages.programme import Item
from burden.investment.flows import Flows
from burden.problems import some_of


def method_notes(scenarios: Sequence[Flows]) -> list[str]:
    first = scenarios[0]
    notes = [*_what_is_counted(first)]
    if first.savings is None:
        notes.append("The study counts no costs of illness, so net cost is the programme's cost.")
    else:
        notes.insert(0, "An averted case is taken to save the average cost of a case.")
    if first.dalys_averted is None:
        notes.append("The study counts no DALYs, so there is no efficient frontier.")
    for flows in scenarios:
        if flows.lifetime:
            notes += _on_later_years(flows)
        notes += [*_on_survival(flows), *_on_survivors(flows), *_on_new_cases(flows)]
    return list(dict.fromkeys(notes))


def _what_is_counted(flows: Flows) -> Iterator[str]:
    last = flows.structure.years[-1]
    if flows.lifetime:
        if flows.savings:
            yield f"The payback year and the rate of return use only the years to {last}."
        return
    stages = flows.base.stages
    counts = [stages.count(measure) for measure in stages.measures[1:]]
    formulas = stages.get(Formulas)
    whole = []
    is_given_whole = DALYS in stages.measures and YLD not in stages.measures
    if YLL in stages.measures or DEATHS in stages.measures or is_given_whole:
        whole.append("a death")
    if formulas and any(map(formulas.is_for_life, counts)):
        whole.append("a lifetime's cost")
    but = f", except that {' or '.join(whole)} averted by then counts in full" if whole else ""
    yield f"Benefits after {last} are left out{but}."


def _on_later_years(flows: Flows) -> Iterator[str]:
    last = flows.structure.years[-1]
    gains = flows.gains
    if flows.scenario.fraction:
        yield f"A change in exposure to a risk gains nothing after {last}."
    elif gains.treated or gains.averted:
        yield (
            f"No one is treated after {last}, and nothing more is paid. Those still covered are "
            "followed until they die, recover or their treatment lapses, at that year's values."
        )
    else:
        yield f"Only the cases that an item treats or pays to avert gain anything after {last}."
    if gains.averted and not any(item.is_treatment and not item.aim for item in flows.items):
        yield f"The cases averted in {last} are taken to stay averted, with no more spending."


def _on_survival(flows: Flows) -> Iterator[str]:
    def outlasts_a_year(item: Item) -> bool:
        lasts = flows.number(item, "lasts")
        return lasts is None or bool((lasts.values > 1).any())

    treatments = [item for item in flows.items if item.is_treatment]
    has_death_rates = DEATH_RATES in flows.scenario.inputs
    if not any(map(outlasts_a_year, treatments)):
        if treatments and not has_death_rates:
            yield "The study has no death rates. A treatment that lasts one year needs none."
        return
    error = "too few treatments are counted"
    if flows.lifetime or flows.gains.aimed:
        error = "each treatment is credited with too many years"
    if not has_death_rates:
        but = " all other causes of death" if flows.gains.aimed and flows.deaths_averted else ""
        yield (
            f"The study has no death rates, so everyone treated is taken to survive{but}, and "
            f"{error}."
        )
    elif has_no_ages(flows):
        yield (
            "The cases are not counted by age, so those treated are taken to die at the whole "
            f"population's rate. If they are older than most, {error}."
        )


def has_no_ages(flows: Flows) -> bool:
    """Whether the cases were counted for all ages together."""
    spread = flows.structure.spread
    return bool(spread and "age" in spread.unsplit)


def _on_survivors(flows: Flows) -> Iterator[str]:
    if any(patients.leaves_survivors_ill for patients in flows.gains.treated):
        yield (
            "Someone whose death is only made less likely is still ill, and so gains a shorter "
            "life than a healthy person would. Survivors' further treatment is not costed."
        )


def _on_new_cases(flows: Flows) -> Iterator[str]:
    gains = flows.gains
    followed = gains.treated or (gains.averted if flows.lifetime else [])
    for patients in followed[:1]:
        measures = patients.stages.measures
        lines = [each for each in measures[1:] if not parts_of(each, measures)]
        names = [
            line.in_sentence
            for line in lines
            if any(map(patients.rests_on_new_cases, patients.stages.count(line).multiplied_out()))
        ]
        when = "" if gains.treated else f" after {flows.structure.years[-1]}"
        if names:
            yield (
                f"Treatment prevents no case, so what rests on new cases does not fall{when}: "
                f"{some_of(names, len(names))}."
            )
