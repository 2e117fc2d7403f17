"""How each count and each cost was estimated, in a paragraph each."""

import math
from collections.abc import Callable, Iterator

from burden.book.words import listed
from burden.cost import method_2010
from burden.cost.economy import GDP
from burden.cost.lines.line import Line
from burden.cost.measures import DALYS, DEATHS, NEW_CASES, PREVALENCE, YLD, YLL, Measure, parts_of
from burden.cost.prevalence_table import OWN_RATES
from burden.cost.rates import SHARES
from burden.cost.report.study.phrases import differs_by, label_text
from burden.cost.report.study.wording import Paragraph, Wording
from burden.cost.stage import DEATH_RATES
from burden.cost.stages import deadweight_loss, direct_costs, disability, mortality, productivity
from burden.cost.stages import informal_care as care
from burden.cost.structure import Spread
from burden.dimensions import CASE_DIMENSIONS
from burden.quantity import Label, walk

Method = tuple[list[str], list[str]]  # its sentences and its sources


def measure_paragraphs(study: Wording) -> Iterator[Paragraph]:
    """The counts and the health lost, and then the costs. A sum is explained by its parts."""
    lines = {**study.context.count_lines, **study.context.lines}
    for measure in sorted(study.results.counts, key=lambda measure: measure.is_money):
        if measure.key in lines:
            method = _own_line(study, lines[measure.key])
        elif measure in BUILT_IN:
            method = BUILT_IN[measure](study)
        else:
            method = _from_inputs(study, measure)
        yield Paragraph(measure.label, *method)


def _from_inputs(study: Wording, measure: Measure) -> Method:
    """For a stage that has no paragraph of its own."""
    behind = set(walk([study.results.measures[measure.key]]))
    keys = [key for key, quantity in study.inputs.items() if quantity in behind]
    sentence = f"{measure.label} was calculated from the values on the Assumptions sheet."
    return [sentence], study.sources(*keys)


def _prevalence(study: Wording) -> Method:
    bands = study.structure.bands
    if study.results.prevalence.who_rates:
        sentences = [
            "We applied rates of blindness and low vision, under the World Health Organization's "
            "definitions and with uncorrected refractive error added, to the population.",
            f"Of low vision, {study.value(method_2010.MODERATE_SHARE)} was counted as moderate and "
            f"the rest as blindness, and {study.value(method_2010.MILD_RATIO)} people were taken "
            "to have mild impairment for each one with moderate.",
        ]
    elif spread := study.structure.spread:
        sentences = ["We took numbers of cases, and made them rates on the population."]
        sentences += _spread(study, spread)
    else:
        sentences = ["We applied prevalence rates to the population."]
    rates = study.results.prevalence.rates
    dimensions = [each for each in differs_by(rates) if each in ("place", "year", "sex")]
    if "band" in differs_by(rates):
        dimensions.append(f"age, in {len(bands)} bands")
    if dimensions:
        sentences.append(f"The rates differ by {listed(dimensions)}.")
    if len(study.structure.years) > 1 and "year" not in dimensions:
        sentences.append("They are the same in every year, so only the population changes.")
    if SHARES in study.inputs:
        sentences.append(
            "Cases with no rate for their own cause were divided among the causes in fixed shares, "
            "which are the same at every age and severity."
        )
    keys = (OWN_RATES, method_2010.WHO_TABLE, method_2010.MODERATE_SHARE, method_2010.MILD_RATIO)
    return sentences, study.sources(*keys, SHARES)


def _spread(study: Wording, spread: Spread) -> list[str]:
    """What is assumed of numbers that are coarser than the population."""
    sentences = []
    if spread.unsplit:
        sentences.append(f"They were not split by {' or '.join(spread.unsplit)}.")
    wide = [band.label for band in spread.bands if band not in study.structure.ages]
    if wide and "age" not in spread.unsplit:
        sentences.append(f"The rate was taken to be even within the ages {listed(wide)}.")
    return sentences


def _own_line(study: Wording, line: Line) -> Method:
    currency = study.structure.currency
    keys = [line.key]
    sources = [line.source]
    if line.formula:
        what = "cost" if line.measure.is_money else "count"
        sentences = [f"We calculated this {what} as {study.formula(line.formula)}."]
        sentences += study.definitions(line.formula)
        sources += study.sources_of_values(line.formula)
        if "lifetime" in study.operations(line):
            sentences.append(
                "A lifetime runs from the middle of each age band, and allows for the chance of "
                "surviving to each later age at that year's death rates."
            )
            keys.append(DEATH_RATES)
    elif line.form == "per_person":
        sentences = [
            f"We multiplied the people affected by a yearly cost of "
            f"{study.value(line.key)} ({currency})."
        ]
    elif line.form == "total":
        among = "the cases that it covers, equally for each"
        if not study.structure.has_prevalence:
            among = "the places, ages and sexes that it covers, in proportion to the population"
        sentences = [f"We took this cost as a yearly total, and shared it among {among}."]
        if not study.structure.has_prevalence and _lacks(study, line) == ["cause"]:
            how = "in fixed shares" if SHARES in study.inputs else "equally"
            sentences.append(f"It was not given by cause, and was divided among the causes {how}.")
    else:
        sentences = _given_count(study, line)
    if line.payers:
        keys += map(line.payer_key, line.payers)
        shares = [
            f"{payer.replace('_', ' ')} ({study.value(line.payer_key(payer))})"
            for payer in line.payers
        ]
        sentences.append(f"Its payers are {listed(shares)}.")
    sources += study.sources(*keys)
    return sentences, list(filter(None, dict.fromkeys(sources)))


def _lacks(study: Wording, line: Line) -> list[str]:
    """`severity` or `cause`, where the study has several and the line does not name them."""
    sizes = {"severity": len(study.structure.severities), "cause": len(study.structure.causes)}
    axes = line.pools.axes if line.pools and line.measure.is_money else study.inputs[line.key].axes
    return [each for each in CASE_DIMENSIONS if sizes[each] > 1 and each not in axes]


def _given_count(study: Wording, line: Line) -> list[str]:
    name = line.measure.in_sentence
    if line.form == "rate":
        sentences = [
            f"We applied a yearly rate of {name} to the population. For each person, it is "
            f"{study.value(line.key)}."
        ]
    else:
        sentences = [f"We took yearly numbers of {name} as given."]
        if spread := study.context.count_lines[line.measure.key].spread:
            sentences += _spread(study, spread)
        if len(study.structure.years) > 1:
            sentences.append(
                "For any other year they became rates on the population, which move in a line "
                "between the years given and are held outside them."
            )
    if lacking := _lacks(study, line):
        how = "as the cases are"
        if not study.structure.has_prevalence:
            counts = [each for each in study.context.count_lines.values() if not each.formula]
            split = [each.measure for each in counts if not _lacks(study, each)]
            basis = min(split, key=lambda measure: measure.key != NEW_CASES, default=None)
            how = f"as the {basis.in_sentence} are" if basis else "equally"
            if not basis and SHARES in study.inputs:
                how = "in fixed shares"
        sentences.append(f"They were not given by {' or '.join(lacking)}, and were divided {how}.")
    return sentences


def _direct_cost(study: Wording) -> Method:
    stage = study.stages[direct_costs.DirectCosts]
    sentences = [
        "We multiplied the people affected by a yearly health care cost of "
        f"{study.figure(stage.cost_per_person)} ({study.structure.currency})."
    ]
    keys = ["direct_costs"]
    if direct_costs.RATIO in study.inputs:
        keys += [method_2010.STUDIES_TABLE, GDP]
        where = "Where no cost was stated, it" if direct_costs.STATED in study.inputs else "It"
        ratio = study.figure(stage.in_use(direct_costs.RATIO), is_share=True)
        sentences.append(f"{where} was taken to be {ratio} of GDP per capita.")
        if stage.studies:
            count = len(stage.studies.studied.region_of)
            if math.isnan(study.inputs[direct_costs.RATIO].at()):
                sentences.append(
                    f"That is the mean of the national costing studies ({count} in all), weighted "
                    "by their cases."
                )
            sentences.append("A country with a costing study of its own kept its observed cost.")
    if method_2010.URE in study.structure.groups:
        name = label_text(study.context, "cause", method_2010.URE)
        share = study.value(direct_costs.URE_SHARE)
        sentences.append(f"A case of {name} was given {share} of that cost.")
    return sentences, study.sources(*keys)


def _deadweight_loss(study: Wording) -> Method:
    sentences = [
        "Raising the taxes that pay for care costs the economy something more.",
        "We multiplied the direct cost of health care by the share that government pays "
        f"({study.value(deadweight_loss.GOVERNMENT_SHARE)}), and by a marginal excess burden of "
        f"{study.value(deadweight_loss.EXCESS_BURDEN)}.",
    ]
    return sentences, study.sources("deadweight_loss")


def _informal_care(study: Wording) -> Method:
    stage = study.stages[care.InformalCare]
    hours = study.figure(stage.hours.only("severity", stage.choices))
    sentences = [
        f"We multiplied the {study.affected(stage.choices)} by the yearly hours of unpaid care for "
        f"each ({hours}), and valued an hour at {study.figure(stage.wage)} "
        f"({study.structure.currency})."
    ]
    keys = ["informal_care"]
    if care.CARE_INDEX in study.inputs:
        where = "Where no hours were stated, they" if care.HOURS in study.inputs else "The hours"
        sentences.append(
            f"{where} were estimated as a power of the number of community health workers for each "
            "1,000 people."
        )
    if care.WAGE_GDP in study.inputs:
        sentences.append("The value of an hour is a wage, scaled to each place by GDP per capita.")
        keys.append(GDP)
    return sentences, study.sources(*keys)


def _yld(study: Wording) -> Method:
    sentence = (
        "Years lived with disability (YLD) are the people affected, multiplied by a disability "
        f"weight of {study.figure(study.inputs[disability.WEIGHTS])}."
    )
    return [sentence], study.sources(disability.WEIGHTS)


def _is_chosen(study: Wording, key: str, option: str) -> bool:
    switch = study.inputs.get(key)
    return switch is not None and switch.option == option


def _deaths(study: Wording) -> Method:
    whom = "the whole population"
    if _is_chosen(study, mortality.RELATIVE_TO, "unaffected"):
        whom = "people who are not affected"
    sentences = [
        f"The people affected were given a risk of death, relative to that of {whom}, of "
        f"{study.value(mortality.RELATIVE_RISK)}.",
        f"Of the extra deaths, {study.value(mortality.FRACTION)} were attributed to "
        f"{study.condition}.",
    ]
    if _is_chosen(study, "mortality.death_probability", "five_year"):
        sentences.append(
            "As in Access Economics' 2010 report, the chance of dying within five years was used "
            "as if it were one year's. That is unsound, and overstates the deaths."
        )
    return sentences, study.sources("mortality", DEATH_RATES)


def _yll(study: Wording) -> Method:
    years = "the life expectancy that remains at the middle of each age band"
    if _is_chosen(study, mortality.YEARS_LOST, "life_expectancy_at_birth"):
        years = (
            "life expectancy at birth less the first age of the band (an unsound rule, kept from "
            "Access Economics' 2010 report)"
        )
    sentence = (
        f"Years of life lost (YLL) are the deaths, multiplied by {years}, from a life table of the "
        "population's own death rates."
    )
    return [sentence], study.sources(DEATH_RATES)


def dalys_paragraph(study: Wording) -> Iterator[Paragraph]:
    parts = parts_of(DALYS, study.results.declared.values())
    if DALYS.key in study.results.declared and parts:
        what = "the sum of YLD and YLL" if len(parts) > 1 else "YLD alone here"
        yield Paragraph(DALYS.label, [f"Disability-adjusted life years (DALYs) are {what}."])


def working_places(study: Wording) -> list[Label]:
    is_counted = study.inputs[productivity.PLACES]
    return [place for place in study.structure.places if is_counted.at(place=place)]


def _work(study: Wording, sentences: list[str], gap: str = "") -> Method:
    """Both kinds of lost work rest on the same ages, employment and output.

    `gap` is a sentence about the employment gap, with a place for its value.
    """
    places = working_places(study)
    if not places:
        return ["Lost work was counted in none of the study's places, and is shown as 0."], []
    workers = study.stages[productivity.Productivity].choices
    used: dict[str, list[Label]] = {
        "place": places,
        "age": [band.label for band in workers.bands],
        "severity": list(workers.severities),
    }
    keys = [productivity.RATIO, GDP, productivity.FIRST_AGE, productivity.RETIREMENT]
    if gap:
        sentences.append(gap.format(study.value(productivity.GAP, used)))
        keys.insert(0, productivity.GAP)
    sentences += [
        f"Working ages run from {study.value(productivity.FIRST_AGE)} to under "
        f"{study.value(productivity.RETIREMENT)}, and the share of the population that is employed "
        f"is {study.value(productivity.RATIO, used)}.",
        f"A year's work was valued at GDP per capita, which is {study.value(GDP, used)} "
        f"({study.structure.currency}).",
    ]
    if len(places) < len(study.structure.places):
        sentences.append(f"It was counted only in {study.names('place', places, 'places')}.")
    return sentences, study.sources(*keys)


def _lost_employment(study: Wording) -> Method:
    who = study.affected(study.stages[productivity.Productivity].choices.severities)
    sentence = f"We counted a year's work for each job that the {who} lose at working ages."
    return _work(study, [sentence], "The share of their jobs that they lose is {}.")


def _lost_to_death(study: Wording) -> Method:
    rule = study.stages[productivity.Productivity].choices.rule
    gap = ""
    keys = []
    if rule == "lifetime":
        keys = [DEATH_RATES, productivity.OUTPUT_GROWTH]
        sentences = [
            "We used the human capital method: a death at any age loses the present value of all "
            "that the person would have produced, allowing for survival and employment at each "
            "later age.",
            f"Output for each worker grows by {study.value(productivity.OUTPUT_GROWTH)} a year.",
        ]
    elif rule == "friction":
        keys = [productivity.FRICTION]
        sentences = [
            "We used the friction cost method: the death of a worker loses output only until they "
            f"are replaced, which takes {study.value(productivity.FRICTION)} years."
        ]
    else:
        sentences = [
            "A death at working age loses the present value of the years to retirement, at the "
            "employment of the age at death. A death at any other age, as of a child, loses none."
        ]
        if productivity.GAP in study.inputs:
            gap = "That employment was lowered by the share of jobs lost to the condition ({})."
    sentences, sources = _work(study, sentences, gap)
    return sentences, list(dict.fromkeys([*sources, *study.sources(*keys)]))


BUILT_IN: dict[Measure, Callable[[Wording], Method]] = {
    PREVALENCE: _prevalence,
    DEATHS: _deaths,
    YLD: _yld,
    YLL: _yll,
    direct_costs.DIRECT_COST: _direct_cost,
    deadweight_loss.DEADWEIGHT_LOSS: _deadweight_loss,
    care.INFORMAL_CARE: _informal_care,
    productivity.LOST_EMPLOYMENT: _lost_employment,
    productivity.LOST_TO_DEATH: _lost_to_death,
}
