"""From the rise of prevalence with age (Equation 1) to new cases and lifetime risk.

Incidence comes from the two total curves. The causes' own curves serve only to share it out.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from burden.cost.life_table import chance_of_dying, years_survived
from burden.cost.stages.productivity import working_span
from burden.dimensions import ALL, ALL_AGES, AgeBand, bands_of
from burden.incidence.curves import Curves, fit_curves, with_cause_totals
from burden.incidence.study.prevalence import PERMANENT
from burden.incidence.study.study import IncidenceStudy
from burden.incidence.years import SingleYears, ratio
from burden.quantity import Grouping, Label, Quantity, constant, exp, join, log, maximum

DAYS = 365


@dataclass(frozen=True, eq=False)
class Onset:
    """For each curve, by single year of age."""

    # P, on the birthday.
    prevalence: Quantity
    # Of onset within the year, for someone alive and unaffected on the birthday.
    probability: Quantity
    # I: that probability over 1 - q / 2, since a population's people are on average at mid-year.
    incidence: Quantity


def onset(curves: Curves, years: SingleYears, relative_risk: Quantity) -> Onset:
    """The report's equation, in rates.

    Its ln(1 - Π) is minus `rate`, and its ln(1 - q) is minus `death_rate`. Where the affected die
    faster, more onsets are needed to keep prevalence on its curve. A falling curve has none.
    """
    now = _minus_log_unaffected(curves.logit(years.ages.start))
    next_year = _minus_log_unaffected(curves.logit(years.ages.start + 1))
    prevalence = 1 - exp(-now)
    next_prevalence = 1 - exp(-next_year)
    extra_risk = (prevalence + next_prevalence) / 2 * (relative_risk - 1)
    death_rate = years.death_rate / (extra_risk + 1)  # of the unaffected
    rate = maximum(next_year - now + extra_risk * death_rate, 0)
    probability = rate * years_survived(rate + death_rate, years.ages.width, years.ages)
    incidence = probability / (1 - chance_of_dying(years.death_rate) / 2)
    return Onset(prevalence, probability, incidence)


def _minus_log_unaffected(logit: Quantity) -> Quantity:
    """-ln(1 - P), in a form that keeps its digits when P is nearly 1."""
    return log(exp(logit) + 1)


def has_begun(study: IncidenceStudy, years: SingleYears) -> Quantity:
    """Onsets start one band before a cause's first observed cases, though its curve is never 0."""
    rates = study.prevalence.corrected
    bands = rates.axes["band"]
    up_to_next = {band: bands[: index + 2] for index, band in enumerate(bands)}
    has_cases = rates.sum(by=Grouping("band", "band", up_to_next)) > 0
    return years.each(has_cases, "band")


def cause_shares(onset: Onset, begun: Quantity, causes: Sequence[str]) -> Quantity:
    """Each cause's share of its group's onsets at each age.

    Where no cause has begun, their curves still decide. Where no curve rises, their prevalence
    does.
    """
    onsets = (onset.incidence * (1 - onset.prevalence)).only("cause", causes)
    onsets_if_begun = onsets * begun.only("cause", causes)
    prevalence = onset.prevalence.only("cause", causes)
    shares = constant(1 / len(causes))
    for weight in (prevalence, onsets, onsets_if_begun):
        shares = ratio(weight, weight.sum("cause"), otherwise=shares)
    return shares


def reversible_part(amount: Quantity) -> Quantity:
    return amount.select("cause", ALL) - amount.select("cause", PERMANENT)


def netted(amount: Quantity, years: SingleYears, bands: Sequence[AgeBand]) -> Quantity:
    """Negative years are set against the rest of their band, and no band goes below zero."""
    total = maximum(amount.sum(by=years.into(bands)), 0)
    return years.spread(total, like=maximum(amount, 0))


def by_cause(
    amount: Quantity,
    study: IncidenceStudy,
    onset: Onset,
    years: SingleYears,
    bands: Sequence[AgeBand],
) -> Quantity:
    """Share an amount by curve and single year among the causes, which do not overlap."""
    groups = {
        study.permanent: amount.select("cause", PERMANENT),
        study.reversible: netted(reversible_part(amount), years, bands),
    }
    begun = has_begun(study, years)
    parts = [
        total * cause_shares(onset, begun, causes) for causes, total in groups.items() if causes
    ]
    return join("cause", *parts).only("cause", study.prevalence.causes)


class IncidenceResults:
    """Every dimension of a result ends with its total, `all`. The causes also have `permanent`.

    A severity stands for that severity or worse, so the mildest is `all`.
    """

    def __init__(self, study: IncidenceStudy) -> None:
        self.study = study
        self.years = SingleYears(study)
        self.curves = fit_curves(study, self.years)
        self.onset = onset(self.curves, self.years, study.numbers["mortality.relative_risk"])
        unaffected_share = 1 - self.onset.prevalence
        self.cases_of_curves = self.onset.incidence * self.years.people * unaffected_share
        self.cases_by_year = self._by_cause_and_severity(self.cases_of_curves, study.ages)

    def _by_cause_and_severity(self, amount: Quantity, bands: Sequence[AgeBand]) -> Quantity:
        any_severity = by_cause(amount, self.study, self.onset, self.years, bands)
        more_severe = []
        if self.study.severity_shares is not None:
            shares = self.years.each(self.study.severity_shares)
            levels = shares.axes["severity"]
            if or_worse := {levels[index]: levels[index:] for index in range(1, len(levels))}:
                share_or_worse = shares.sum(by=Grouping("severity", "severity", or_worse))
                more_severe.append(any_severity * share_or_worse)
        by_severity = join("severity", (ALL, any_severity), *more_severe)
        return by_severity.sum(by=with_cause_totals(self.study))

    def in_bands(self, amount: Quantity, bands: Sequence[AgeBand] | None = None) -> Quantity:
        """An amount by place, sex and single year, summed into bands and with its totals."""
        return with_totals(amount.sum(by=self.years.into(bands or self.study.ages)))

    def per_person(self, rate: Quantity, bands: Sequence[AgeBand] | None = None) -> Quantity:
        """A rate by single year, averaged over the people of each band and total."""
        people = self.years.people
        return self.in_bands(rate * people, bands) / self.in_bands(people, bands)

    @cached_property
    def population(self) -> Quantity:
        return self.in_bands(self.years.people)

    @cached_property
    def cases(self) -> Quantity:
        """New cases a year, by place, sex, age, cause and severity."""
        return self.in_bands(self.cases_by_year)

    @cached_property
    def per_100000(self) -> Quantity:
        """Of everyone, affected already or not. It is NaN where there is nobody."""
        return self.cases / self.population * 100_000

    @cached_property
    def per_day(self) -> Quantity:
        return self.cases / DAYS

    @cached_property
    def working_age_cases(self) -> Quantity:
        first = self.study.numbers["first_working_age"]
        retirement = self.study.numbers["retirement_age"]
        working_share = working_span(self.years.ages, first, retirement)[0]
        return with_totals((self.cases_by_year * working_share).sum("age"))

    @cached_property
    def working_age_share(self) -> Quantity:
        return self.working_age_cases / self.cases.select("age", ALL)

    @cached_property
    def cumulative(self) -> Quantity:
        """The report's lifetime risk, in which people who are already affected stay at risk."""
        return self._lifetime_risk(self.years.survivors)

    @cached_property
    def first_onset(self) -> Quantity:
        """The chance that a newborn ever develops the condition."""
        return self._lifetime_risk(self.years.survivors * (1 - self.onset.prevalence))

    def _lifetime_risk(self, at_risk: Quantity) -> Quantity:
        """Totals over places and sexes are weighted by babies, or by people if there are none."""
        onsets = at_risk * self.onset.probability
        risk = self._by_cause_and_severity(onsets, [ALL_AGES]).sum("age")
        babies = self.years.people.select("age", "0")
        people = self.years.people.sum("age")
        equal_weights = people * 0 + 1
        mean = with_totals(risk) / with_totals(equal_weights)
        for weight in (people, babies):
            mean = ratio(with_totals(risk * weight), with_totals(weight), otherwise=mean)
        return mean

    @cached_property
    def area_cases(self) -> Quantity | None:
        """The whole's rates of permanent causes, applied to the people of each area.

        The areas are its places.
        """
        if self.study.areas is None:
            return None
        people = self.years.people.sum("place")
        cases = self.cases_by_year.select("cause", PERMANENT).select("severity", ALL).sum("place")
        areas = self.study.areas
        spread = self.years.share_of_band(people, bands_of(areas.axes["age"])).sum("place")
        return self.in_bands(self.years.each(areas) * spread * ratio(cases, people))


def with_totals(amount: Quantity) -> Quantity:
    for dimension in ("age", "sex", "place"):
        labels: Sequence[Label] = amount.axes.get(dimension, (ALL,))
        if ALL not in labels:
            amount = join(dimension, amount, (ALL, amount.sum(dimension)))
    return amount
