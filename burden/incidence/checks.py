"""Where the data do not suit the method, and what a reader must know to quote the figures."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from burden.dimensions import ALL
from burden.incidence.curves import STEEPEST
from burden.incidence.results import IncidenceResults, reversible_part
from burden.incidence.study.prevalence import PERMANENT
from burden.incidence.years import ratio
from burden.problems import Problem, some_of
from burden.quantity import Label, Quantity, maximum, where

FEWEST_BANDS = 5
LEAST_R_SQUARED = 0.9
MAX_PEOPLE_OFF = 0.25
MAX_AREAS_OFF = 0.01
FLAT = 1e-6
NOISE = 1e-12


@dataclass(frozen=True, eq=False)
class Checks:
    results: IncidenceResults

    @cached_property
    def r_squared(self) -> Quantity:
        """The share of the variation between bands that the curve explains. NaN if none."""
        observed = self.results.curves.observed
        fitted = self.results.curves.fitted
        mean = observed.sum("band") / len(observed.axes["band"])
        total_squares = ((observed - mean) ** 2).sum("band")
        residual_squares = ((observed - fitted) ** 2).sum("band")
        return where(total_squares > NOISE**2, 1 - residual_squares / total_squares, np.nan)

    @cached_property
    def people_ratio(self) -> Quantity:
        """People affected under the fitted rates, over those under the observed rates."""
        curves = self.results.curves
        years = self.results.years
        people = years.people.sum(by=years.into(self.results.study.prevalence.bands, "band"))
        fitted = (curves.fitted * people).sum("band")
        observed = (curves.observed * people).sum("band")
        return ratio(fitted, observed, np.nan)

    @cached_property
    def falls(self) -> Quantity:
        """Whether each band's observed rate is below that of the band before."""
        observed = self.results.curves.observed
        bands = observed.axes["band"]
        band_before = dict(zip(bands, [bands[0], *bands[:-1]], strict=True))
        return observed.take("band", "band", band_before) - observed > NOISE

    @cached_property
    def does_not_rise(self) -> Quantity:
        curves = self.results.curves
        has_cases = curves.observed.sum("band") > 0
        is_flat_or_falling = -curves.slope > -FLAT
        return has_cases * is_flat_or_falling

    @cached_property
    def fits_badly(self) -> Quantity:
        is_off = (self.people_ratio - 1) ** 2 > MAX_PEOPLE_OFF**2
        is_a_step = self.results.curves.slope**2 > (STEEPEST - FLAT) ** 2
        explains_little = -self.r_squared > -LEAST_R_SQUARED
        return maximum(maximum(explains_little, is_off), is_a_step)

    @cached_property
    def warnings(self) -> tuple[Problem, ...]:
        study = self.results.study
        file = study.prevalence.table.file.label
        of_curves = (Problem(file, message) for message in self._curve_warnings())
        return (*study.warnings, *of_curves, *self._area_warnings())

    def _area_warnings(self) -> Iterator[Problem]:
        results = self.results
        everyone = {"place": ALL, "sex": ALL, "age": ALL}
        whole = results.cases.at(cause=PERMANENT, severity=ALL, **everyone)
        if not results.area_cases or not whole:
            return
        share = results.area_cases.at(**everyone) / whole
        if abs(share - 1) > MAX_AREAS_OFF:
            yield Problem(
                results.study.tables["inputs.areas"].file.label,
                f"the areas' cases add up to {share:.1%} of the whole's, since their people are "
                "not its people. Check for an area that is missing or counted twice.",
            )

    def _curve_warnings(self) -> Iterator[str]:
        results = self.results
        bands = results.study.prevalence.bands
        if len(bands) < FEWEST_BANDS:
            count = {2: "two", 3: "three", 4: "four"}[len(bands)]
            yield (
                f"{count} age bands make a rough curve, and it is carried on far into ages "
                f"{bands[-1].label}. Take the results as a guide only, or give rates for "
                "narrower bands."
            )
        if names := self._flagged_causes(self.falls.sum("band")):
            yield (
                f"prevalence falls with age in some bands of {names}. Without recovery or extra "
                "deaths it could not, so the curves smooth over these falls. "
                "The Curves sheet lists them."
            )
        if names := self._flagged_causes(self.does_not_rise):
            yield (
                f"the curve does not rise with age for {names}, so it gives no new cases, "
                "which is probably too few."
            )
        if names := self._flagged_causes(self.fits_badly):
            yield (
                f"the curve fits badly for {names}, so do not rely on those figures. "
                "See the Curves sheet."
            )
        reversible = reversible_part(results.cases_of_curves)
        by_band = reversible.sum(by=results.years.into(results.study.ages))
        shortfall = maximum(-by_band, 0)
        total_shortfall = shortfall.values.sum()
        if total_shortfall >= 0.5:
            ages = _nonzero_labels(shortfall, "age")
            yield (
                f"at ages {some_of(ages)}, the curve for all causes gives fewer new cases than "
                f"that for permanent causes ({total_shortfall:,.0f} in all), so the reversible "
                "causes are given none there."
            )
        if results.cumulative.values.max() > 1:
            yield (
                "a cumulative lifetime risk is above 100%, since it counts some people twice. "
                "Quote first onset."
            )

    def _flagged_causes(self, flags: Quantity) -> str:
        """The flagged causes, each with its sexes or places unless it is flagged in them all."""
        names = []
        for cause in _nonzero_labels(flags, "cause"):
            if cause == PERMANENT and not self.results.study.reversible:
                continue  # the same curve as that of all causes
            name = f"{cause} causes" if cause in (PERMANENT, ALL) else cause
            of_cause = flags.select("cause", cause)
            detail = []
            for dimension in ("sex", "place"):
                flagged = _nonzero_labels(of_cause, dimension)
                if len(flagged) < len(of_cause.axes[dimension]):
                    detail += flagged
            names.append(f"{name} ({some_of(detail, 3)})" if detail else name)
        return some_of(names, 12)

    @cached_property
    def method_assumptions(self) -> list[str]:
        """What every result rests on."""
        study = self.results.study
        risk = study.numbers["mortality.relative_risk"].at()
        deaths = "no extra mortality" if risk == 1 else f"a relative risk of death of {risk:g}"
        notes = [f"The method assumes no recovery, {deaths}, and no change in incidence over time."]
        count = len(study.prevalence.bands)
        if count < FEWEST_BANDS:
            notes.append(f"Prevalence has only {count} age bands, so these figures are rough.")
        return notes

    @cached_property
    def caveats(self) -> list[str]:
        study = self.results.study
        notes = list(self.method_assumptions)
        if study.reversible:
            names = some_of(study.reversible)
            notes.append(
                f"People do recover from the reversible causes ({names}), "
                "so those cases are understated."
            )
        if study.prevalence.factors:
            names = some_of(study.prevalence.factors)
            notes.append(f"Prevalence is corrected by {names}. See the Corrections sheet.")
        return notes


def _nonzero_labels(quantity: Quantity, dimension: str) -> list[Label]:
    labels = quantity.axes[dimension]
    return [label for label in labels if quantity.select(dimension, label).values.any()]
