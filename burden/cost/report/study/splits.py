"""The ways to divide a study's results, each only as finely as its inputs allow."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

from burden.book.contents import sentence_case
from burden.book.words import listed
from burden.cost.counts import Count
from burden.cost.measures import PREVALENCE, Measure
from burden.cost.model import UNASSIGNED
from burden.cost.report.context import ReportContext
from burden.cost.report.study.phrases import differs_by
from burden.cost.report.study.table import Split
from burden.cost.structure import Spread
from burden.dimensions import ALL, AgeBand
from burden.quantity import Grouping, Label, Quantity, constant, join, stack

TOTAL = (ALL, "Total")


class Splits:
    """Each is of the study's first year and all its places, unless it is by year or by place."""

    def __init__(self, context: ReportContext) -> None:
        self.context = context
        self.results = context.results
        self.structure = context.structure
        self.year = self.structure.years[0]
        self._by_age_and_sex: dict[tuple[Measure, tuple[AgeBand, ...]], Quantity] = {}

    def along(self, quantity: Quantity, *kept: str) -> Quantity:
        """The first year and the totals, of every dimension that is not kept."""
        fixed: dict[str, Label] = {"place": self.structure.total, "year": self.year}
        for dimension in quantity.axes:
            if dimension not in kept:
                quantity = quantity.select(dimension, fixed.get(dimension, ALL))
        return quantity

    def _of_results(self, measure: Measure) -> Quantity:
        return self.results.measures[measure.key]

    def cause(self, measures: Sequence[Measure]) -> Split:
        causes = self.structure.causes
        names: dict[Label, str] = {
            cause: sentence_case(self.context.cause_name(cause)) for cause in causes
        }
        notes = list(self._shared_out(measures, "cause"))
        return Split("cause", "Cause", names, TOTAL, self._of_results, notes)

    def severity(self, measures: Sequence[Measure]) -> Split:
        severities = self.structure.severities
        names: dict[Label, str] = {each: self.context.severity_name(each) for each in severities}
        notes = list(self._shared_out(measures, "severity"))
        return Split("severity", "Severity", names, TOTAL, self._of_results, notes)

    @cached_property
    def years(self) -> Split:
        names: dict[Label, str] = {year: str(year) for year in self.structure.years}
        return Split("year", "Year", names, None, self._of_results)

    @cached_property
    def place(self) -> Split:
        places = sorted(self.structure.places, key=self.context.place_name)
        names: dict[Label, str] = {place: self.context.place_name(place) for place in places}
        total = (self.structure.total, self.context.total_name)
        return Split("place", self.context.place_heading, names, total, self._of_results)

    @cached_property
    def region(self) -> Split:
        """The regions, and then any places that are in none."""
        regions = self.context.regions
        in_a_region = set().union(*regions.values())
        names: dict[Label, str] = {region: region for region in regions}
        if regions:
            names |= {key: name for key, name in self.place.names.items() if key not in in_a_region}

        def amount(measure: Measure) -> Quantity:
            return self.context.with_subtotals(self._of_results(measure))

        return Split("place", "Region", names, self.place.total, amount)

    @cached_property
    def payer(self) -> Split:
        by_cost = self.results.payers
        payers = dict.fromkeys(payer for by_payer in by_cost.values() for payer in by_payer)
        in_order = sorted(payers, key=lambda payer: payer == UNASSIGNED)
        # Labels are positions, since a payer may have any name.
        names: dict[Label, str] = {
            index: sentence_case(payer.replace("_", " ")) for index, payer in enumerate(in_order)
        }

        def amount(cost: Measure) -> Quantity:
            parts: dict[Label, Quantity] = dict.fromkeys(names, constant(0))
            for payer, borne in by_cost[cost.key].items():
                name = f"{cost.label}, paid by {payer}"
                parts[in_order.index(payer)] = borne.named(name, borne.unit).sum("place")
            parts[ALL] = self.along(self._of_results(cost), "year")
            return stack("entry", parts)

        notes = [f"A cost is '{UNASSIGNED}' where the study does not say who pays it."]
        return Split("entry", "Payer", names, TOTAL, amount, notes if UNASSIGNED in payers else [])

    def bands(self, measures: Sequence[Measure]) -> tuple[AgeBand, ...]:
        """The population's, joined wherever a number was spread evenly over several."""
        ages = self.structure.ages
        spreads = list(self._spreads(measures))
        whole = [band for spread in spreads for band in spread.bands]
        if any("age" in spread.unsplit for spread in spreads):
            whole.append(AgeBand(ages[0].start, ages[-1].end))
        bands = [ages[0]]
        for age in ages[1:]:
            if any(band.start < age.start < band.end for band in whole):
                bands[-1] = AgeBand(bands[-1].start, age.end)
            else:
                bands.append(age)
        return tuple(bands)

    def age_and_sex(self, measures: Sequence[Measure]) -> tuple[Split, Split]:
        bands = self.bands(measures)
        sexes = self.results.inputs["inputs.population"].axes["sex"]
        spreads = list(self._spreads(measures))
        if any("sex" in spread.unsplit for spread in spreads):
            sexes = ()

        def amount(measure: Measure) -> Quantity:
            if (measure, bands) not in self._by_age_and_sex:
                self._by_age_and_sex[measure, bands] = self._in_bands(measure, bands)
            return self._by_age_and_sex[measure, bands]

        age_names: dict[Label, str] = {band.label: band.label for band in bands}
        sex_names: dict[Label, str] = {sex: sentence_case(str(sex)) for sex in sexes}
        age_notes = [*self._same_rates(measures, "age"), *self._shared_out(measures, "age")]
        sex_notes = [*self._same_rates(measures, "sex"), *self._shared_out(measures, "sex")]
        return (
            Split("age", "Age", age_names, TOTAL, amount, age_notes),
            Split("sex", "Sex", sex_names, TOTAL, amount, sex_notes),
        )

    def _spreads(self, measures: Sequence[Measure]) -> Iterator[Spread]:
        """Without prevalence, a total too is spread evenly over the people that it covers."""
        for measure in measures:
            yield from self._count(measure).spreads
        if self.structure.has_prevalence:
            return
        ages = {band.label: band for band in self.structure.ages}
        for line in self.context.lines.values():
            if line.pools and self._draws_on(measures, line.measure):
                unsplit = tuple(each for each in ("sex", "age") if each not in line.pools.axes)
                alike = () if "age" in unsplit else line.pools.alike("age").values()
                ends = [(ages[str(labels[0])], ages[str(labels[-1])]) for labels in alike]
                bands = tuple(AgeBand(first.start, last.end) for first, last in ends)
                yield Spread(line.key, unsplit, bands)

    def _count(self, measure: Measure) -> Count:
        return self.results.stages.count(measure)

    def _in_bands(self, measure: Measure, bands: Sequence[AgeBand]) -> Quantity:
        """For all places in the first year, with the totals over ages and sexes."""
        in_year = self.results.as_spread[measure.key].select("year", self.year)
        name = f"{measure.label} in {self.year}, all places"
        amount = in_year.sum("place").named(name, self.results.units[measure.key])
        grouping = self.results.stages.ages.grouped(bands, "age", AgeBand.holds)
        members = {**grouping.members, ALL: amount.axes["age"]}
        amount = amount.sum(by=Grouping("age", "age", members))
        if ALL in amount.axes["sex"]:
            return amount
        return join("sex", amount, (ALL, amount.sum("sex")))

    def _rates_behind(self, measures: Sequence[Measure]) -> Mapping[Measure, Quantity]:
        """The rates that were given, of the counts that the measures start from."""
        rates = {}
        if self.structure.has_prevalence:
            rates[PREVALENCE] = self.results.prevalence.people.rates_by_age
        for line in self.context.count_lines.values():
            if not line.formula:
                rates[line.measure] = self.results.inputs[line.key]
        return {given: rate for given, rate in rates.items() if self._draws_on(measures, given)}

    def _draws_on(self, measures: Sequence[Measure], other: Measure) -> bool:
        return any(self._count(measure).draws_on(self._count(other)) for measure in measures)

    def _same_rates(self, measures: Sequence[Measure], dimension: str) -> Iterator[str]:
        """Where a split shows only the make-up of the population."""
        rates = self._rates_behind(measures)
        same = [each.in_sentence for each in rates if dimension not in differs_by(rates[each])]
        if same:
            whom = "at every age" if dimension == "age" else "for both sexes"
            yield f"The study has the same rate {whom} for {listed(same)}."
        shown = self.bands(measures)
        bands = self.structure.bands
        wide = [band.label for band in bands if sum(map(band.holds, shown)) > 1]
        if dimension == "age" and PREVALENCE in rates and wide and len(bands) > 1:
            yield f"Prevalence has one rate within the ages {listed(wide)}."

    def _shared_out(self, measures: Sequence[Measure], dimension: str) -> Iterator[str]:
        """What was given as a whole, and so is split by the method and not by evidence."""
        wholes = []
        for line in self.context.lines.values():
            if line.pools and dimension not in line.pools.axes:
                wholes.append(line.measure)
        if dimension in ("cause", "severity"):
            rates = self._rates_behind(measures)
            wholes += [m for m in rates if m != PREVALENCE and dimension not in rates[m].axes]
        names = [whole.in_sentence for whole in wholes if self._draws_on(measures, whole)]
        if names:
            yield f"Not given by {dimension}, and shared out as Methods says: {listed(names)}."
