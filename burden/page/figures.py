"""The figures that the page shows, as quantities for any place, year and cause."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

from burden.assumptions.fields import in_words
from burden.assumptions.prices.labels import symbol_of
from burden.book.contents import sentence_case
from burden.cost.measures import POPULATION, TOTAL_COST, Measure, parts_of
from burden.cost.model import UNASSIGNED
from burden.cost.ratios import Ratios
from burden.cost.report.context import ReportContext
from burden.cost.stage import Caveats
from burden.cost.stages import productivity
from burden.dimensions import ALL
from burden.page.words import Wording
from burden.quantity import Quantity, constant, join

if TYPE_CHECKING:
    from burden.uncertainty.intervals import Intervals

Json = dict[str, Any]  # in which a Quantity stands for its figures


class PageFigures:
    def __init__(
        self, context: ReportContext, words: Wording, intervals: "Intervals | None" = None
    ) -> None:
        self.words = words
        self.intervals = intervals
        self.context = context
        self.results = context.results
        self.structure = structure = context.structure
        self.place_labels = [*structure.places, structure.total, *context.regions]
        # The page sets this to 1 for the causes that the reader chooses, and to 0 for the others.
        ones = [1] * len(structure.causes)
        self.chosen_causes = constant(ones, {"cause": structure.causes})
        self.for_chosen_causes = self.results.with_cause_weights(self.chosen_causes)

    @cached_property
    def leading(self) -> list[Measure]:
        """The totals, and the number of cases."""
        keys = dict.fromkeys([*self.results.bottom_lines, self.results.main_count.key])
        return [self.results.declared[key] for key in keys]

    @cached_property
    def others(self) -> list[Measure]:
        main = [self.results.declared[key] for key in self.results.main_measures]
        return [measure for measure in main if measure not in self.leading]

    @cached_property
    def outside_total(self) -> list[Measure]:
        """The costs that a reader might add to the total by mistake."""
        if TOTAL_COST not in self.leading:
            return []
        return [cost for cost in self.others if cost.is_money and cost.part_of != TOTAL_COST]

    @cached_property
    def caveats(self) -> Caveats:
        """The study's, and one for a reader who chooses a place where lost work is not counted."""
        caveats = dict(self.results.caveats)
        counted = self.results.inputs.get(productivity.PLACES)
        if counted is not None and counted.values.any() and not counted.values.all():
            note = "Lost work is counted only in some places, and is shown as 0 in the others."
            caveats[note] = (productivity.PRODUCTIVITY_LOSS.key,)
        return {self.words.text(note): about for note, about in caveats.items()}

    def label(self, measure: Measure) -> str:
        return f"Attributable {measure.in_sentence}" if self.results.fraction else measure.label

    def _caveats_on(self, *measures: Measure) -> list[str]:
        keys = {measure.key for measure in measures}
        return [note for note, about in self.caveats.items() if keys.intersection(about)]

    def as_json(self) -> Json:
        labels = self.context.assumptions.labels
        population = self.results.by_age_and_sex[POPULATION.key]
        measures = [*self.leading, *self.others]
        return {
            "symbol": symbol_of(self.results.study.document),
            "placeHeading": labels.place,
            "places": self.places,
            "scope": self.results.scope,
            "years": self.structure.years,
            "causes": self.causes,
            "allCauses": self.context.cause_name(ALL),
            "sexes": [_sex_name(str(sex)) for sex in population.axes["sex"]],
            "ages": population.axes["age"],
            "chosenCauses": self.chosen_causes,
            "measures": {measure.key: self._measure(measure) for measure in measures},
            "parts": self._parts(),
            "payers": self._payers(),
        }

    @cached_property
    def places(self) -> list[Json]:
        """The places, the total and then the regions. The last two have `members`, by index."""
        structure = self.structure
        index = {place: i for i, place in enumerate(structure.places)}
        places: list[Json] = []
        for place, i in index.items():
            places.append({"index": i, "name": self.context.place_name(place)})
        total = "All places" if structure.total == ALL else structure.total
        if len(places) == 1:
            total = places[0]["name"]
        for name, members in [(total, structure.places), *self.context.regions.items()]:
            places.append({"name": name, "members": [index[place] for place in members]})
        return places

    @cached_property
    def causes(self) -> list[Json]:
        """All causes, each set of causes, and then each cause."""
        structure = self.structure
        members = {ALL: structure.causes}
        members |= {each.key: each.causes for each in structure.cause_sets}
        members |= {cause: (cause,) for cause in structure.causes}
        causes: list[Json] = []
        for key in map(str, self.results.axes["cause"]):
            causes.append(
                {
                    "index": len(causes),
                    "name": sentence_case(self.context.cause_name(key)),
                    "isSingle": key in structure.causes,
                    "weights": [int(cause in members[key]) for cause in structure.causes],
                }
            )
        return causes

    def _measure(self, measure: Measure) -> Json:
        key = measure.key
        amount = self.results.measures[key].select("severity", ALL)
        data = {
            "label": self.label(measure),
            "unit": self.results.units[key],
            "isMoney": measure.is_money,
            "caveats": self._caveats_on(measure),
            "amount": self.context.with_subtotals(amount),
            "byAgeAndSex": self._with_totals(self.for_chosen_causes.by_age_and_sex[key]),
        }
        if measure.is_money and measure in self.leading:
            ratios = Ratios(self.results, self.context.regions).of(key)
            data["perCase"] = ratios.per_case.only("place", self.place_labels)
            data["shareOfGdp"] = ratios.share_of_gdp.only("place", self.place_labels)
        if self.results.fraction:
            whole = self.results.observed.measures[key].select("severity", ALL)
            data["observed"] = self.context.with_subtotals(whole)
            data["fractionTitle"] = f"Attributable share of {measure.in_sentence}, by cause"
        if self.intervals:
            data["intervals"] = [
                self.ends(key, place) for place in self.intervals.simulation.places
            ]
        return data

    def ends(self, key: str, place: str) -> list[tuple[float, float]]:
        """A measure's interval in each year. There are none without draws."""
        if not self.intervals:
            return []
        return [self.intervals.ends[key, place, year] for year in self.structure.years]

    def _parts(self) -> Json:
        """What the first total is made of."""
        whole = self.leading[0]
        measures = parts_of(whole, self.results.declared.values())
        parts = []
        for part in measures:
            amount = self.results.measures[part.key].select("severity", ALL)
            parts.append({"name": part.label, "amount": self.context.with_subtotals(amount)})
        return {"of": whole.key, "parts": parts, "caveats": self._caveats_on(whole, *measures)}

    def _payers(self) -> Json:
        whole = self.leading[0]
        by_payer = self.for_chosen_causes.payers.get(whole.key, {})
        parts = []
        if set(by_payer) != {UNASSIGNED}:
            for payer, amount in by_payer.items():
                parts.append({"name": in_words(payer), "amount": self._with_totals(amount)})
        return {"of": whole.key, "parts": parts, "caveats": self._caveats_on(whole)}

    def _with_totals(self, amount: Quantity) -> Quantity:
        with_total = join("place", amount, (self.structure.total, amount.sum("place")))
        return self.context.with_subtotals(with_total)


def _sex_name(sex: str) -> str:
    return "Both sexes" if sex == ALL else sentence_case(sex)
