"""The Methods sheet: sentences for a paper, written from the study so that they are true of it."""

from collections.abc import Iterable, Iterator

from burden.assumptions.prices.indices import INDICES
from burden.assumptions.prices.labels import EXPLANATIONS
from burden.assumptions.prices.layers import issuer
from burden.book.contents import Sheet, Value, sentence_case, text_sheet
from burden.book.words import listed
from burden.cost.causes import AVERTED
from burden.cost.lines.line import GIVEN_MEASURES
from burden.cost.measures import DALYS, DEATHS, GROUPS, TOTAL_COST, YEARS, YLD, YLL, Measure
from burden.cost.report.context import ReportContext
from burden.cost.report.study.methods_of_measures import (
    dalys_paragraph,
    measure_paragraphs,
    working_places,
)
from burden.cost.report.study.wording import Paragraph, Wording
from burden.cost.stage import HEALTH_RATE
from burden.cost.stages import built_in_measures
from burden.cost.stages.direct_costs import DIRECT_COST
from burden.cost.stages.own_lines import OwnLines
from burden.cost.stages.productivity import LOST_EMPLOYMENT, LOST_TO_DEATH, Productivity
from burden.cost.stages.risks import RISKS, Risks
from burden.dimensions import ALL
from burden.quantity import otherwise, walk

RATES = ("discount_rate", HEALTH_RATE)
PRESENT_VALUES = {"annuity", "lifetime"}
LONGEST_CELL = 1200  # characters. A spreadsheet's row is too short to show more
MOST_SOURCES = 8
NOTES = [
    "Source: written from the study's assumptions. The Assumptions sheet has every value and its "
    "range.",
    "Values are rounded here, and money is in the study's prices.",
]


def methods_sheet(context: ReportContext) -> Sheet:
    study = Wording(context)
    paragraphs = list(measure_paragraphs(study))
    first_cost = sum(not measure.is_money for measure in context.results.counts)
    paragraphs[first_cost:first_cost] = [*dalys_paragraph(study), *_perspective(study)]
    paragraphs = [
        _who_is_counted(study),
        *paragraphs,
        *_risks(study),
        *_averted(study),
        *_prices(study),
        _discounting(study),
        Paragraph("What is left out", list(_left_out(study))),
    ]
    rows = [row for paragraph in paragraphs for row in _rows(paragraph)]
    title = "Methods: How each figure was estimated"
    return text_sheet("Methods", title, NOTES, ["Topic", "Method", "Source"], rows)


def _rows(paragraph: Paragraph) -> Iterator[list[Value]]:
    """A long paragraph goes on in another row."""
    texts: list[str] = []
    for sentence in paragraph.sentences:
        if texts and len(texts[-1]) + len(sentence) < LONGEST_CELL:
            texts[-1] += f" {sentence}"
        else:
            texts.append(sentence)
    source = None
    if paragraph.sources is not None:
        source = "; ".join(paragraph.sources[:MOST_SOURCES]) or "Not stated"
        if paragraph.sources[MOST_SOURCES:]:
            source += "; and others on the Assumptions sheet"
    for index, text in enumerate(texts):
        yield [f"{paragraph.topic}, continued" if index else paragraph.topic, text, source]


def _names(measures: Iterable[Measure]) -> str:
    return listed("health care" if each == DIRECT_COST else each.in_sentence for each in measures)


def _who_is_counted(study: Wording) -> Paragraph:
    structure = study.structure
    results = study.results
    what = "cost" if results.costs else "burden"
    places = study.names("place", structure.places, "places")
    where = "" if structure.places == (ALL,) else f" in {places}"
    years = listed(map(str, structure.years))
    if len(structure.years) > 5:
        years = f"{len(structure.years)} years from {structure.years[0]} to {structure.years[-1]}"
    who = results.only_some or "people"
    if not results.first_age:
        who += " of all ages"
    attributable = f" attributable to {risks.names}" if (risks := study.stages.get(Risks)) else ""
    sentences = [
        f"We estimated the {what} of {study.condition}{attributable}{where}, for {years}, among "
        f"{who}."
    ]
    if len(structure.severities) > 1:
        severities = study.names("severity", structure.severities, "in number")
        sentences.append(f"The severities are {severities}.")
    if structure.causes != (ALL,):
        causes = study.names("cause", structure.causes, "in number")
        verb = "causes counted are" if structure.causes[1:] else "one cause counted is"
        sentences.append(f"The {verb} {causes}.")
    return Paragraph("Who is counted", sentences, study.sources("inputs.population"))


def _by_group(study: Wording) -> dict[str, list[Measure]]:
    costs = study.results.costs
    groups = {group: [cost for cost in costs if cost.group == group] for group in GROUPS}
    return {group: members for group, members in groups.items() if members}


def _perspective(study: Wording) -> Iterator[Paragraph]:
    groups = _by_group(study)
    if not groups:
        return
    sentences = []
    in_total = [group for group in groups if group in ("direct", "indirect")]
    if in_total:
        parts = [f"{group} costs ({_names(groups[group])})" for group in in_total]
        sentences.append(f"The total cost is made up of {listed(parts)}.")
    if len(in_total) == 2:
        sentences.append("The perspective is societal, as far as those costs go.")
    elif in_total:
        other = "indirect" if in_total == ["direct"] else "direct"
        sentences.append(f"With no {other} costs, the perspective is narrower than society's.")
    is_yearly = not study.context.count_lines.keys() - GIVEN_MEASURES.keys()
    if study.structure.has_prevalence and is_yearly and not _operations(study) & PRESENT_VALUES:
        sentences.append("The approach is prevalence-based: it costs all the cases of a year.")
    if "wellbeing" in groups:
        sentences.append(
            f"Lost wellbeing ({_names(groups['wellbeing'])}) is valued apart, and is counted only "
            "in the total cost with wellbeing."
        )
    if "transfer" in groups:
        sentences.append(
            f"Transfers ({_names(groups['transfer'])}) only move money between payers, and are in "
            "no total."
        )
    if not any(line.payers for line in study.context.lines.values()):
        sentences.append("Costs are not divided by who pays them.")
    if own_lines := study.stages.get(OwnLines):
        sentences += own_lines.caveats()  # of what is counted twice
    yield Paragraph("Perspective", sentences)


def _risks(study: Wording) -> Iterator[Paragraph]:
    risks = study.stages.get(Risks)
    if not risks:
        return
    sentences = [
        "The counts and costs above are of everyone, exposed or not. We multiplied each by the "
        f"population attributable fraction for {risks.names}, from Levin's formula, with people at "
        "none of the levels of exposure as the reference.",
        "This assumes that the risk is causal, and that one relative risk serves for every count "
        "and cost of a cause.",
    ]
    if len(risks.choices) > 1:
        sentences.append("The risks were taken to be independent, so relative risks multiply.")
    if any(key.startswith(RISKS) and key.endswith(".becomes") for key in study.inputs):
        sentences.append(
            "The results are what remains attributable once exposure has changed, with no lag."
        )
    yield Paragraph("Attribution", sentences)
    for risk, levels in risks.choices.items():
        for level in levels:
            key = f"{RISKS}.{risk}.{level}"
            sentences = [
                f"The share of the population at this level is {study.value(f'{key}.share')}.",
                f"The relative risk is {study.value(f'{key}.relative_risk')}.",
            ]
            if f"{key}.becomes" in study.inputs:
                becomes = otherwise(study.inputs[f"{key}.becomes"], study.inputs[f"{key}.share"])
                share = study.figure(becomes, is_share=True)
                sentences.append(f"In this scenario the share is {share}.")
            stated = study.context.study.document.setting((RISKS, risk, level, "source")).value
            sources = dict.fromkeys(filter(None, [stated, *study.sources(key)]))
            topic = sentence_case(f"{risk}: {level}".replace("_", " "))
            yield Paragraph(topic, sentences, list(sources))


def _averted(study: Wording) -> Iterator[Paragraph]:
    averted = study.inputs[AVERTED]
    if averted.values.any():
        sentence = (
            "The results are those that remain once a share of each cause's burden is prevented or "
            f"treated. That share is {study.figure(averted, is_share=True)}."
        )
        yield Paragraph("Scenario", [sentence], study.sources(AVERTED))


def _prices(study: Wording) -> Iterator[Paragraph]:
    if not study.results.costs:
        return
    assumptions = study.context.assumptions
    prices = assumptions.prices
    sentences = [f"Costs are in {study.structure.currency}."]
    if prices:
        sentences += filter(None, [EXPLANATIONS.get(issuer(prices))])
    leaves = [each.detail for each in walk(study.inputs.values()) if each.op == "given"]
    indices = [leaf for leaf in leaves if leaf.key == INDICES]
    means = {
        "deflator": "GDP deflators",
        "ppp": "purchasing power parities",
        "exchange_rate": "market exchange rates",
    }
    columns = {leaf.column for leaf in indices}
    if used := [name for column, name in means.items() if column in columns]:
        sentences.append(f"Amounts in other prices were converted with {listed(used)}.")
    sources = list(dict.fromkeys(leaf.source for leaf in indices if leaf.source))
    yield Paragraph("Prices", sentences, sources if indices else None)


def _discounting(study: Wording) -> Paragraph:
    """A rate applies to each measure whose formula reaches it."""
    results = study.results
    sentences = []
    sources = []
    explained = set()
    for key in filter(study.inputs.__contains__, RATES):
        rate = study.inputs[key]
        users = [each for each in results.counts if rate in walk([results.overall[each.key]])]
        explained.update(users)
        if users and rate.at():
            sentences.append(
                f"A discount rate of {study.value(key)} a year applies to the later years in "
                f"{_names(users)}."
            )
        elif users:
            sentences.append(f"The discount rate is 0% for {_names(users)}.")
        sources += study.sources(key) if users else []
    for line in (*study.context.count_lines.values(), *study.context.lines.values()):
        if study.operations(line) & PRESENT_VALUES and line.measure not in explained:
            sentences.append(f"For {line.measure.in_sentence}, the rate is as given above.")
    if sentences and len(study.structure.years) > 1:
        sentences.append("Each year's results are as of that year, not discounted to the first.")
    if not sentences:
        may_discount = _operations(study) & {"^", "exp"}
        beyond = ", beyond any in the formulas above" if may_discount else ""
        sentences.append(f"We applied no discounting{beyond}.")
    return Paragraph("Discounting", sentences, sources or None)


def _operations(study: Wording) -> set[str]:
    return set().union(*map(study.operations, study.context.lines.values()))


def _left_out(study: Wording) -> Iterator[str]:
    results = study.results
    declared = results.declared
    if results.only_some:
        yield f"Everyone but {results.only_some} is left out."
    if not study.structure.has_prevalence:
        yield f"The number of people who live with {study.condition} was not estimated."
    health = {DEATHS: "deaths", YLL: "years of life lost", YLD: "years lived with disability"}
    if DALYS in results.counts:  # they were given, and hold both
        health = {DEATHS: "deaths"}
    elif not any(measure.kind == YEARS for measure in declared.values()):
        health = {DEATHS: "deaths", DALYS: "years of healthy life lost"}
    if absent := [name for measure, name in health.items() if measure.key not in declared]:
        yield f"We did not estimate {' or '.join(absent)}."
    yield from _costs_left_out(study)
    if getattr(study.context.assumptions, "programme", None):
        yield "The study's programme, and its cost, are not in these results."


def _costs_left_out(study: Wording) -> Iterator[str]:
    """A study's own line may be its estimate of any built-in cost, so then none is named."""
    declared = study.results.declared
    groups = _by_group(study)
    if not groups:
        yield "No costs were estimated."
        return
    if not study.context.lines:
        standard = [cost for cost in built_in_measures() if cost.part_of == TOTAL_COST]
        absent = [cost for cost in standard if cost.key not in declared]
        if absent:
            yield f"The total cost leaves out {_names(absent)}."
    if study.stages.get(Productivity):
        parts = {LOST_EMPLOYMENT: "lower employment", LOST_TO_DEATH: "early death"}
        for part, name in parts.items():
            if part.key not in declared:
                yield f"The productivity loss leaves out {name}."
        if len(working_places(study)) < len(study.structure.places):
            others = [each for each in study.structure.places if each not in working_places(study)]
            yield f"Lost work is left out in {study.names('place', others, 'places')}."
    if "wellbeing" not in groups:
        yield "Lost wellbeing was given no value in money."
    yield "No cost is counted but those described above."
