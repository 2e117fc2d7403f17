"""Work lost to lower employment (the 2010 report's section 4.1) and to early death."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Annotated, Any, Literal

import numpy as np

from burden.assumptions.context import BuildContext
from burden.assumptions.demography import death_rates
from burden.assumptions.document import Document
from burden.assumptions.fields import Meaning, Names, Number, NumberMap, Section, above
from burden.assumptions.mappings.resolver import resolve
from burden.assumptions.standard_places import standard_places
from burden.cost.ages import Ages
from burden.cost.counts import Count, Detail, product
from burden.cost.economy import GDP
from burden.cost.life_table import annuity, force_of_loss, lifetime
from burden.cost.limits import BeforeOpenBand, Limit, working_ages
from burden.cost.measures import DEATHS, MONEY, TOTAL_COST, Measure
from burden.cost.stage import (
    DEATH_RATES,
    Caveats,
    Stage,
    StageInputs,
    chosen_severities,
    require_prevalence,
)
from burden.cost.stages.prevalence import Prevalence
from burden.dimensions import DIMENSIONS, AgeBand
from burden.problems import Problem, refuse, some_of
from burden.quantity import Quantity, constant, maximum, where

PRODUCTIVITY_LOSS = Measure(
    "productivity_loss",
    "Productivity loss",
    MONEY,
    part_of=TOTAL_COST,
    headline=True,
    group="indirect",
)
LOST_EMPLOYMENT = Measure(
    "productivity_loss_employment",
    "Productivity loss from lower employment",
    MONEY,
    part_of=PRODUCTIVITY_LOSS,
)
LOST_TO_DEATH = Measure(
    "productivity_loss_mortality",
    "Productivity loss from early death",
    MONEY,
    part_of=PRODUCTIVITY_LOSS,
)
PLACES = "productivity.places"
RATIO = "productivity.employment_ratio"
GAP = "productivity.employment_gap"
FIRST_AGE = "productivity.first_working_age"
RETIREMENT = "productivity.retirement_age"
RULE = "productivity.deaths"
OUTPUT_GROWTH = "productivity.output_growth"
FRICTION = "productivity.friction_period"
RULE_NOTES = {
    "working_age": "Output lost to a death is counted at working ages only, up to retirement.",
    "lifetime": "Output lost to a death is all that the person would have produced, allowing for "
    "survival and discounted (the human capital method).",
    "friction": "Output lost to a death is counted only until the worker is replaced (the friction "
    "cost method).",
    "none": "The productivity loss leaves out the output lost to deaths.",
}
NOTABLE_SHARE = 0.1  # of the deaths


class ProductivityKeys(Section):
    places: Names | None = None
    """The places or regions where lost work counts. All of them, if this is left out."""
    severities: Names | None = None
    """The severities that lower employment. All of them, if this is left out."""
    employment_ratio: Annotated[
        NumberMap,
        Meaning(
            "Employment to population ratio", "share", 0, 1, by=("place", "year", "sex", "age")
        ),
    ]
    """The share of the population that is employed."""
    employment_gap: Annotated[
        NumberMap | None, Meaning("Employment gap", "share", 0, 1, by=DIMENSIONS)
    ] = None
    """The share of their jobs that people lose to the condition. With a gap of 30%, an employment
    ratio of 60% falls to 42%. Leave it out to count only the work lost to deaths."""
    first_working_age: Annotated[Number, Meaning("First working age", "years", 0, 100)]
    """The age at which work starts."""
    retirement_age: Annotated[Number, Meaning("Retirement age", "years", 0, 100)]
    """The age at which work stops. If it falls inside an age band, that band counts in
    proportion."""
    deaths: Literal["working_age", "lifetime", "friction", "none"] = "working_age"
    """How the output lost to a death is valued. `lifetime` is the human capital method, and
    `friction` the friction cost method. `working_age` is the 2010 report's rule, which gives
    children nothing."""
    output_growth: Annotated[
        Number, Meaning("Growth in output", "share", -0.2, 0.2, above(0.08), "It is for one year.")
    ] = Number(value=0)
    """The yearly growth in what a worker produces, for `deaths: lifetime`."""
    friction_period: Annotated[
        Number | None, Meaning("Friction period", "years", 0, 5, above(1), "It is in years.")
    ] = None
    """The years until a worker is replaced, such as 0.25. Needed with `deaths: friction`."""


@dataclass(frozen=True)
class Workers:
    severities: tuple[str, ...]  # that lose work
    rule: str  # for deaths. Empty if the study has none
    # Where employment had to be given, if it differs by age. They change no formula.
    bands: tuple[AgeBand, ...] = field(compare=False)


def working_span(
    ages: Ages, first_age: Quantity, retirement: Quantity
) -> tuple[Quantity, Quantity]:
    """The share of each band at working age, and the years from that part's middle to retiring."""
    span = ages.span(first_age, retirement)
    years_left = maximum(retirement - (span.start + span.end) / 2, 0)
    return (
        span.share.named("Share of the band at working age", "share"),
        years_left.named("Years to retirement", "years"),
    )


class Productivity(Stage):
    title = "Productivity"
    measures = (PRODUCTIVITY_LOSS, LOST_EMPLOYMENT, LOST_TO_DEATH)
    also_reads = ("mortality", "counts", "discount_rate")
    ascending = (working_ages(FIRST_AGE, RETIREMENT),)
    before_open_band = (BeforeOpenBand(RETIREMENT, "people of working age with the retired"),)
    choices: Workers

    class Keys(Section):
        productivity: ProductivityKeys | None = None
        """Work lost to lower employment and, with `mortality`, to early death. Optional."""

    @classmethod
    def age_limits(cls, context: BuildContext) -> Iterable[float]:
        working_ages = [context.builder.value(key).value for key in (FIRST_AGE, RETIREMENT)]
        return [*working_ages, *super().age_limits(context)]

    @classmethod
    def read(cls, context: BuildContext) -> StageInputs:
        builder = context.builder
        severities = chosen_severities(context, "productivity.severities")
        counted = _working_places(context)
        inputs = {key: builder.number(key) for key in (FIRST_AGE, RETIREMENT)}
        bands = working_bands(builder.value("productivity"), context.strata.ages)
        needed = {"place": counted, "severity": severities, "age": [band.label for band in bands]}
        rule = _rule_for_deaths(context)
        inputs[RATIO] = resolve(context, RATIO, needed=needed)
        if builder.value(GAP) and (context.strata.has_prevalence or rule == "working_age"):
            inputs[GAP] = resolve(context, GAP, needed=needed)
        inputs |= _read_for_rule(context, rule)
        places = context.places.labels
        flags = [place in counted for place in places]
        inputs[PLACES] = constant(flags, {"place": places}, "Lost work counts here", "1 or 0")
        is_by_age = any("age" in inputs[key].axes for key in inputs.keys() & {RATIO, GAP})
        workers = Workers(severities, rule, tuple(bands) if is_by_age else ())
        return StageInputs(inputs, workers, needs_gdp_in=counted)

    @cached_property
    def output(self) -> Quantity:
        output = self.inputs[GDP] * self.inputs[PLACES]
        return output.named("Value of a year's work", self.structure.currency)

    @cached_property
    def employment(self) -> Quantity:
        if GAP not in self.inputs:
            return self.inputs[RATIO]
        employment = self.inputs[RATIO] * (1 - self.inputs[GAP])
        return employment.named("Employment with the condition", "share")

    @property
    def declared(self) -> Sequence[Measure]:
        measures = [PRODUCTIVITY_LOSS]
        if GAP in self.inputs and self.structure.has_prevalence:
            measures.append(LOST_EMPLOYMENT)
        if self.choices.rule not in ("", "none"):
            measures.append(LOST_TO_DEATH)
        return measures

    @cached_property
    def _working(self) -> tuple[Quantity, Quantity]:
        return working_span(self.stages.ages, self.inputs[FIRST_AGE], self.inputs[RETIREMENT])

    @cached_property
    def counts(self) -> dict[Measure, Count]:
        share, years_left = self._working
        counts = {}
        if LOST_EMPLOYMENT in self.declared:
            counts[LOST_EMPLOYMENT] = self._lost_employment(share)
        if LOST_TO_DEATH in self.declared:
            lost = self._lost_to_death(share, years_left)
            counts[LOST_TO_DEATH] = lost.named(
                "Productivity lost to early death", self.structure.currency
            )
        return counts

    def _lost_employment(self, working_share: Quantity) -> Count:
        """A year's output for each person who would be employed but for the condition."""
        currency = self.structure.currency
        people = self.stages[Prevalence].people.only(
            self.choices.severities, "severities that lose work"
        )
        workers = people.times(working_share, "Population of working age", "people")
        workers = workers.named("People of working age who may lose work", "people")
        per_person = self.output * self.inputs[RATIO] * self.inputs[GAP]
        per_person = per_person.named("Output lost per person of working age", currency)
        return (workers * per_person).named("Productivity lost to lower employment", currency)

    def _lost_to_death(self, working_share: Quantity, years_left: Quantity) -> Count:
        """The discounted years that those who die would have worked, at a year's output each."""
        output = self.output
        if self.choices.rule == "lifetime":
            years = self._working_life(working_share * self.inputs[RATIO])
        elif self.choices.rule == "friction":
            years = working_share * self.inputs[RATIO] * self.inputs[FRICTION]
        else:
            years = working_share * annuity(years_left, self.inputs["discount_rate"])
            output = output * self.employment
        years = years.named("Discounted working years lost to a death", "years")
        deaths = self.stages.count(DEATHS)
        years_lost = deaths.times(years, "Working years lost in the population", "years")
        return years_lost.named("Working years lost", "years") * output

    def _working_life(self, employed: Quantity) -> Quantity:
        """No one works in the last band, so growth there cannot outrun dying."""
        rate = (self.inputs["discount_rate"] + 1) / (self.inputs[OUTPUT_GROWTH] + 1) - 1
        rate = rate.named("Discount rate, net of growth in output", "share")
        suffix = ", for a working life"
        force = force_of_loss(
            self.stages.death_rate, where(self.stages.ages.is_open, 0, rate), suffix
        )
        return lifetime(employed, force, suffix)

    def warnings(self, document: Document[Any]) -> Iterator[Problem]:
        if self.choices.rule != "working_age":
            return
        deaths = self.stages.count(DEATHS).by(Detail(age_and_sex=True))
        shares = self.stages[Prevalence].shares.before_averting
        deaths = product(self.structure, deaths, shares) * self.inputs[PLACES]
        too_young = (deaths * self._yet_to_work()).values.sum()
        if too_young > NOTABLE_SHARE * deaths.values.sum():
            message = (
                f"{too_young / deaths.values.sum():.0%} of the deaths are of people too young to "
                "work, or to work as much as they later would, and the 2010 report's rule leaves "
                f"out their later output. To count it, set '{RULE}: lifetime'."
            )
            where_set = document.setting(
                RULE if ("productivity", "deaths") in document.settings else FIRST_AGE
            )
            yield Problem(where_set.where, message)

    def _yet_to_work(self) -> Quantity:
        """1 in the bands that are employed less than half as much as a later one is."""
        employed = self._working[0] * self.inputs[RATIO]
        axis = list(employed.axes).index("age")
        oldest_first = np.flip(employed.values, axis)
        most_later = np.flip(np.maximum.accumulate(oldest_first, axis), axis)
        return constant(employed.values < most_later / 2, employed.axes)

    def limits(self) -> Iterator[Limit]:
        if not self.choices.bands:
            return
        start = self.choices.bands[0].start
        end = min(self.choices.bands[-1].end, self.structure.ages[-1].start)
        fault = f"employment is given by age, so here the working ages stay from {start} to {end:g}"
        for key in (FIRST_AGE, RETIREMENT):
            yield Limit(self.inputs[key], start, end, fault)

    def caveats(self) -> Caveats:
        notes = []
        if self.choices.rule not in ("", "working_age"):
            notes.append(RULE_NOTES[self.choices.rule])
        if self.structure.has_prevalence and GAP not in self.inputs:
            notes.append("The productivity loss leaves out lower employment among those affected.")
        return (
            dict.fromkeys(notes, (PRODUCTIVITY_LOSS.key, LOST_TO_DEATH.key))
            | self._places_left_out()
        )

    def _places_left_out(self) -> Caveats:
        """A study of countries is read country by country, so each that is left out is named."""
        is_counted = self.inputs[PLACES]
        left_out = [place for place in self.structure.places if not is_counted.at(place=place)]
        names = standard_places().names
        countries = [names[place] for place in left_out if place in names]
        if not is_counted.values.any():
            reason = f"{PLACES} names none of these places"
            note = f"Lost work is not counted, and is shown as 0, because {reason}."
        elif countries:
            note = (
                f"Lost work is not counted in {some_of(countries)}, which {PLACES} leaves out. "
                "It is shown as 0 there, and the totals are without it."
            )
        else:
            return {}
        return {note: (PRODUCTIVITY_LOSS.key, TOTAL_COST.key)}


def _rule_for_deaths(context: BuildContext) -> str:
    """It is empty if the study has no deaths. The stage must have something to count."""
    builder = context.builder
    has_deaths = builder.value("mortality") or builder.value("counts.deaths")
    rule: str = builder.value(RULE) if has_deaths else ""
    if not has_deaths and builder.value(RULE) not in ("working_age", "none"):
        message = "this has no effect: the study has no deaths. Add counts.deaths or mortality."
        builder.findings.warn(builder.where(RULE), message)
    if rule in ("", "none"):
        require_prevalence(
            context, "productivity", "Value the output lost to deaths, or remove it."
        )
        builder.require(GAP, "no output is lost to deaths, so there is nothing else to count")
    return rule


def _read_for_rule(context: BuildContext, rule: str) -> dict[str, Quantity]:
    builder = context.builder
    inputs = {}
    if rule in ("working_age", "lifetime"):
        builder.require("discount_rate", "the work that a death takes is discounted with it")
        inputs["discount_rate"] = builder.number("discount_rate")
    if rule == "lifetime":
        if not builder.value(DEATH_RATES):
            message = f"a lifetime needs death rates. Add {DEATH_RATES}, or choose another rule."
            raise refuse(builder.where(RULE), message)
        inputs[DEATH_RATES] = death_rates(context)
        inputs[OUTPUT_GROWTH] = builder.number(OUTPUT_GROWTH)
    if rule == "friction":
        builder.require(FRICTION, "the friction cost method values that much of a year's work")
        inputs[FRICTION] = builder.number(FRICTION)
    return inputs


def _working_places(context: BuildContext) -> tuple[str, ...]:
    """The places where lost work counts."""
    places = context.places
    listed = context.builder.value(PLACES)
    if listed is None:
        return places.labels
    for name in listed:
        if places.known.get(name.casefold()) != name:
            raise refuse(context.builder.where(PLACES), places.unknown(name))
    return tuple(place for place in places.labels if set(listed).intersection(places.chain(place)))


def working_bands(keys: ProductivityKeys, ages: Sequence[AgeBand]) -> list[AgeBand]:
    """The age bands in which someone may work, at any point in the ranges of the two ages."""
    first = keys.first_working_age
    retirement = keys.retirement_age
    youngest = first.value if first.low is None else first.low
    oldest = retirement.value if retirement.high is None else retirement.high
    assert youngest is not None and oldest is not None
    return [band for band in ages if band.end > youngest and band.start < oldest]
