"""Work lost to lower employment and to early death (the 2010 report's section 4.1)."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Annotated

from burden.assumptions.context import BuildContext
from burden.assumptions.fields import Meaning, Names, Number, NumberMap, Section
from burden.assumptions.mappings.resolver import resolve
from burden.assumptions.standard_places import standard_places
from burden.cost.ages import Ages
from burden.cost.counts import Count
from burden.cost.economy import GDP
from burden.cost.life_table import annuity
from burden.cost.limits import BeforeOpenBand, Limit, working_ages
from burden.cost.measures import MONEY, TOTAL_COST, Measure
from burden.cost.stage import Caveats, Stage, StageInputs, chosen_severities
from burden.cost.stages.mortality import DEATHS, Mortality
from burden.cost.stages.prevalence import Prevalence
from burden.dimensions import DIMENSIONS, AgeBand
from burden.problems import refuse, some_of
from burden.quantity import Quantity, constant, maximum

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
    employment_gap: Annotated[NumberMap, Meaning("Employment gap", "share", 0, 1, by=DIMENSIONS)]
    """The share of their jobs that people lose to the condition. With a gap of 30%, an employment
    ratio of 60% falls to 42%."""
    first_working_age: Annotated[Number, Meaning("First working age", "years", 0, 100)]
    """The age at which work starts."""
    retirement_age: Annotated[Number, Meaning("Retirement age", "years", 0, 100)]
    """The age at which work stops. If it falls inside an age band, that band counts in
    proportion."""


@dataclass(frozen=True)
class Workers:
    severities: tuple[str, ...]  # that lose work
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
        for key in (RATIO, GAP):
            inputs[key] = resolve(context, key, needed=needed)
        places = context.places.labels
        flags = [place in counted for place in places]
        inputs[PLACES] = constant(flags, {"place": places}, "Lost work counts here", "1 or 0")
        is_by_age = any("age" in inputs[key].axes for key in (RATIO, GAP))
        workers = Workers(severities, tuple(bands) if is_by_age else ())
        return StageInputs(inputs, workers, needs_gdp_in=counted)

    @cached_property
    def output(self) -> Quantity:
        output = self.inputs[GDP] * self.inputs[PLACES]
        return output.named("Value of a year's work", self.structure.currency)

    @cached_property
    def employment(self) -> Quantity:
        employment = self.inputs[RATIO] * (1 - self.inputs[GAP])
        return employment.named("Employment with the condition", "share")

    @cached_property
    def counts(self) -> dict[Measure, Count]:
        ages = self.stages.ages
        share, years_left = working_span(ages, self.inputs[FIRST_AGE], self.inputs[RETIREMENT])
        counts = {LOST_EMPLOYMENT: self._lost_employment(share)}
        if mortality := self.stages.get(Mortality):
            counts[LOST_TO_DEATH] = self._lost_to_death(mortality.counts[DEATHS], share, years_left)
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

    def _lost_to_death(self, deaths: Count, working_share: Quantity, years_left: Quantity) -> Count:
        """The discounted years to retirement of those who die, as far as they would have worked."""
        years = working_share * annuity(years_left, self.inputs["discount_rate"])
        years = years.named("Discounted working years lost to a death", "years")
        years_lost = deaths.times(years, "Working years lost in the population", "years")
        years_lost = years_lost.named("Working years lost", "years")
        output_lost = years_lost * (self.output * self.employment)
        return output_lost.named("Productivity lost to early death", self.structure.currency)

    def limits(self) -> Iterator[Limit]:
        if not self.choices.bands:
            return
        start = self.choices.bands[0].start
        end = min(self.choices.bands[-1].end, self.structure.ages[-1].start)
        fault = f"employment is given by age, so here the working ages stay from {start} to {end:g}"
        for key in (FIRST_AGE, RETIREMENT):
            yield Limit(self.inputs[key], start, end, fault)

    def caveats(self) -> Caveats:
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
