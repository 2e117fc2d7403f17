"""Crude, specific and age-standardised rates, their populations, and the table for a study."""

import itertools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from burden.assumptions.bands import sexes_of
from burden.assumptions.demography import AGE, ANY_YEAR, POPULATION
from burden.capture.estimate import NAN, Estimate
from burden.capture.histories import Floats
from burden.capture.request import CaptureRequest
from burden.capture.strata import StrataEstimates, Stratum, StratumFigure, figure_of
from burden.cost.prevalence_table import ANY_PLACE, ANY_SEX
from burden.dimensions import ALL_AGES, AgeBand, bands_of
from burden.problems import Findings, refuse, some_of
from burden.tables.files import InputFile
from burden.tables.read import read_table
from burden.tables.table import Table

ANY_AGE = replace(AGE, required=False)
ANY_POPULATION = replace(POPULATION, keys=(ANY_PLACE, ANY_YEAR, ANY_SEX, ANY_AGE))
# Per cent at ages 0-4, 5-9 and so on to 100+ (Ahmad et al. 2001).
WHO_SHARES_TO_49 = (8.86, 8.69, 8.60, 8.47, 8.22, 7.93, 7.61, 7.15, 6.59, 6.04)
WHO_SHARES_FROM_50 = (5.37, 4.55, 3.72, 2.96, 2.21, 1.52, 0.91, 0.44, 0.15, 0.04, 0.005)

STUDY_TABLE = "prevalence.csv"
NOBODY_AT_THESE_AGES = "it has nobody at the ages that the lists cover. Check its numbers."


@dataclass(frozen=True, eq=False)
class Population:
    """People by age and sex.

    `people` has a row for each band and a column for each sex, or just one where it is not split
    that way.
    """

    name: str
    where: str
    people: Floats
    bands: tuple[AgeBand, ...] = ()
    sexes: tuple[str, ...] = ()

    def count(self, band: AgeBand | None, sex: str | None, findings: Findings) -> float:
        """A population that is not split by age is taken to be that of the ages the lists cover."""
        by_band = self.people[:, self.sexes.index(sex)] if sex else self.people.sum(axis=1)
        if not self.bands:
            return float(by_band.sum())
        band = band or ALL_AGES
        overlapping = {index: own for index, own in enumerate(self.bands) if own.overlaps(band)}
        if not _covers(overlapping.values(), band):
            remedy = "Add the missing ages, or say which ages the lists cover with --ages."
            raise refuse(self.where, f"it does not cover all of ages {band.label}. {remedy}")
        return sum(
            float(by_band[index]) * self._share(own, band, findings)
            for index, own in overlapping.items()
        )

    def _share(self, own: AgeBand, band: AgeBand, findings: Findings) -> float:
        if band.holds(own):
            return 1
        if own.is_open:
            raise refuse(
                self.where,
                f"its ages {own.label} cannot be split to give {band.label}. Use wider --ages.",
            )
        findings.warn(
            self.where,
            f"its ages {own.label} are split evenly between bands. Other --ages would avoid that.",
        )
        years_shared = min(own.end, band.end) - max(own.start, band.start)
        return years_shared / (own.end - own.start)


def _covers(parts: Iterable[AgeBand], band: AgeBand) -> bool:
    """Whether these parts, in order, leave no age of the band out."""
    reached: float = band.start
    for part in parts:
        if part.start > reached:
            return False
        reached = part.end
    return reached >= band.end


def who_standard() -> Population:
    five_year_bands = [AgeBand(start, start + 5) for start in range(0, 100, 5)]
    return Population(
        name="the WHO world standard population",
        where="The WHO world standard population",
        people=np.array([WHO_SHARES_TO_49 + WHO_SHARES_FROM_50]).T,
        bands=(*five_year_bands, AgeBand(100, math.inf)),
    )


def read_population(
    source: InputFile | float,
    option: str,
    findings: Findings,
    place: str | None = None,
    year: int | None = None,
) -> Population:
    if not isinstance(source, InputFile):
        return Population(f"{source:,.0f} people", option, np.array([[source]]))
    table = read_table(source, ANY_POPULATION)
    findings.warnings += table.warnings
    is_study_area = option == "--population"
    axes: dict[str, tuple[str | int, ...]] = {}
    for column, wanted in (("place", place), ("year", year)):
        if column in table.labels:
            axes[column] = (_choose_label(table, column, wanted, is_study_area),)
    bands = bands_of(table.labels["age"].labels) if "age" in table.labels else ()
    for earlier, later in itertools.pairwise(bands):
        if earlier.overlaps(later):
            raise refuse(
                table.where_first("age", later.label),
                f"ages {later.label} overlap {earlier.label}. Remove one.",
            )
    if bands:
        axes["age"] = table.labels["age"].labels
    if "sex" in table.labels:
        axes["sex"] = sexes_of(table)
        if axes["sex"] in (("female",), ("male",)):
            message = f"its people are all {axes['sex'][0]}."
            findings.warn(source.label, f"{message} If the lists cover both sexes, add the other.")
    records = table.grid(axes) if axes else [0]
    people = table.numbers["population"][records].reshape(max(len(bands), 1), -1)
    sexes = sexes_of(table) if people.shape[1] > 1 else ()
    return Population(source.path.name, source.label, people, bands, sexes)


def _choose_label(
    table: Table, column: str, wanted: str | int | None, is_study_area: bool
) -> str | int:
    """The place or year to take.

    --place chooses within the study area's own table, and --year within any table that has several.
    """
    labels = table.labels[column].labels
    if len(labels) == 1 and (wanted is None or not is_study_area):
        return labels[0]
    for label in labels:
        if str(label).casefold() == str(wanted).casefold():
            return label
    if wanted is None:
        message = f"it has several {column}s: {some_of(labels)}."
    else:
        message = f"it has no {column} '{wanted}', only {some_of(labels)}."
    if is_study_area or column == "year":
        remedy = f"Choose one with --{column}."
    else:
        remedy = "Keep only one in this table."
    raise refuse(table.file.label, f"{message} {remedy}")


class Rate(NamedTuple):
    """`share` of `population`, which is NaN for a standardised rate."""

    label: str
    population: float
    share: StratumFigure


class StudyRate(NamedTuple):
    sex: str | None
    band: AgeBand
    prevalence: float


@dataclass(frozen=True)
class PrevalenceRates:
    crude: Rate
    others: list[Rate]
    extrapolated: list[Rate]
    for_study: list[StudyRate]  # empty when some age has no rate, and a warning then says why
    notes: list[str]


def prevalence(
    request: CaptureRequest,
    chosen: Estimate,
    bands: Sequence[AgeBand],
    strata: StrataEstimates | None,
    findings: Findings,
) -> PrevalenceRates | None:
    if request.population is None:
        return None
    population = read_population(
        request.population, "--population", findings, request.place, request.year
    )
    covered = _join_adjacent(bands)
    label = "Crude"
    if covered not in ([], [ALL_AGES]):
        label += f", ages {some_of(band.label for band in covered)}"
    crude = _rate(label, chosen, 0, _people_aged(population, covered, findings), population)
    if strata and not _is_split_like(population, strata):
        message = (
            "it is not split as the strata are, so there is only a crude rate. "
            "Give a table by age and sex."
        )
        findings.warn(population.where, message)
        strata = None

    others = []
    rates = []
    if strata:
        for stratum in strata.each:
            seen = stratum.histories.seen
            size = _stratum_population(population, stratum, covered, findings)
            rate = _rate(stratum.label.capitalize(), stratum.estimate, seen, size, population)
            others.append(rate)
            if seen:
                for band in _ages_of(stratum, covered) or [ALL_AGES]:
                    rates.append(StudyRate(stratum.sex, band, rate.share.value))
        others += _summaries(request, population, strata, covered, findings)
    else:
        rates = [StudyRate(None, band, crude.share.value) for band in covered or [ALL_AGES]]
    if request.standard and not (strata and strata.each[0].band):
        findings.warn(
            "--standard",
            "there are no rates by age to standardise. Give --ages and a population by age.",
        )

    notes: list[str] = []
    for_study = _whole_table(rates, strata, request.zero_elsewhere, findings, notes)
    if for_study and not covered:
        notes.append(
            f"{STUDY_TABLE} gives every age the same rate. "
            "If the lists cover only some ages, say so with --ages."
        )
    extrapolated = _extrapolated(request, crude, population, strata, covered, findings)
    return PrevalenceRates(crude, others, extrapolated, for_study, notes)


def _join_adjacent(bands: Sequence[AgeBand]) -> list[AgeBand]:
    joined: list[AgeBand] = []
    for band in bands:
        if joined and joined[-1].end == band.start:
            joined[-1] = AgeBand(joined[-1].start, band.end)
        else:
            joined.append(band)
    return joined


def _ages_of(stratum: Stratum, covered: Sequence[AgeBand]) -> Sequence[AgeBand]:
    return [stratum.band] if stratum.band else covered


def _people_aged(
    population: Population, ages: Sequence[AgeBand], findings: Findings, sex: str | None = None
) -> float:
    if not population.bands or not ages:
        return population.count(None, sex, findings)
    return sum(population.count(band, sex, findings) for band in ages)


def _stratum_population(
    population: Population, stratum: Stratum, covered: Sequence[AgeBand], findings: Findings
) -> float:
    return _people_aged(population, _ages_of(stratum, covered), findings, stratum.sex)


def _is_split_like(population: Population, strata: StrataEstimates) -> bool:
    first = strata.each[0]
    lacks_ages = first.band and not population.bands
    lacks_sexes = first.sex and not population.sexes
    return not (lacks_ages or lacks_sexes)


def _rate(label: str, estimate: Estimate, seen: float, size: float, population: Population) -> Rate:
    affected = estimate.total if estimate.exists else seen
    if affected > size:
        message = (
            f"the lists imply {affected:,.0f} people ({label.lower()}), "
            f"in a population of only {size:,.0f}."
        )
        remedy = "Give the population in people, not thousands, or check the lists."
        raise refuse(population.where, f"{message} {remedy}")
    share = figure_of(estimate).times(1 / size if size else NAN)
    return Rate(label, size, _at_most_everyone(share))


def _at_most_everyone(share: StratumFigure) -> StratumFigure:
    return share._replace(high=min(share.high, 1.0))


def _summaries(
    request: CaptureRequest,
    population: Population,
    strata: StrataEstimates,
    covered: Sequence[AgeBand],
    findings: Findings,
) -> list[Rate]:
    """The strata added up, and then age-standardised, by sex as well as together."""
    if request.standard:
        standard = read_population(request.standard, "--standard", findings, year=request.year)
    else:
        standard = who_standard()
    by_age = strata.each[0].band is not None
    if by_age and not standard.bands:
        raise refuse(standard.where, "a standard population needs ages. Add a column headed 'age'.")
    filled = strata.filled
    if not filled:
        return []

    sexes = [stratum.sex for stratum in filled] if by_age else []
    rates = []
    for sex in dict.fromkeys([*sexes, None]):
        prefix = f"{sex}, " if sex else ""
        counted = np.array([sex in (None, stratum.sex) for stratum in filled])
        size = _people_aged(population, covered, findings, sex)
        label = f"{prefix}strata added up".capitalize()
        rates.append(Rate(label, size, strata.weighted(counted / size)))
        if not by_age:
            continue
        weights = []
        for stratum in filled:
            in_standard = standard.count(stratum.band, None, findings)
            weights.append(in_standard / population.count(stratum.band, sex, findings))
        standard_size = _people_aged(standard, covered, findings)
        if not standard_size or not np.dot(weights, counted):
            raise refuse(standard.where, NOBODY_AT_THESE_AGES)
        share = strata.weighted(counted * np.array(weights) / standard_size)
        label = f"{prefix}age-standardised".capitalize()
        rates.append(Rate(f"{label} to {standard.name}", NAN, share))
    return [rate._replace(share=_at_most_everyone(rate.share)) for rate in rates]


def _extrapolated(
    request: CaptureRequest,
    crude: Rate,
    population: Population,
    strata: StrataEstimates | None,
    covered: Sequence[AgeBand],
    findings: Findings,
) -> list[Rate]:
    if request.extrapolate is None:
        return []
    larger = read_population(request.extrapolate, "--extrapolate", findings, year=request.year)
    size = _people_aged(larger, covered, findings)
    if not size:
        raise refuse(larger.where, NOBODY_AT_THESE_AGES)
    rates = [Rate("At the crude rate", size, crude.share)]
    if strata and _is_split_like(larger, strata):
        ratios = []
        for stratum in strata.filled:
            in_larger = _stratum_population(larger, stratum, covered, findings)
            ratios.append(in_larger / _stratum_population(population, stratum, covered, findings))
        if any(ratios):
            share = strata.weighted(np.array(ratios) / size)
            rates.append(Rate("At each stratum's rate", size, share))
    return rates


def _whole_table(
    rates: list[StudyRate],
    strata: StrataEstimates | None,
    zero_elsewhere: bool,
    findings: Findings,
    notes: list[str],
) -> list[StudyRate]:
    """A rate at every age, as a study needs.

    Zero is put where the lists have nobody only if the user says so.
    """
    sexes: list[str | None] = [None]
    if strata:
        failed = [stratum.label for stratum in strata.filled if not stratum.estimate.exists]
        if failed:
            message = f"not written, as there is no estimate for {'; '.join(failed)}."
            remedy = (
                "Use wider --ages or fewer strata in --by, "
                "or share out the overall estimate with --pool."
            )
            findings.warn(STUDY_TABLE, f"{message} {remedy}")
            return []
        sexes = list(dict.fromkeys(stratum.sex for stratum in strata.each))

    edges = {0, math.inf}
    for rate in rates:
        edges.update(rate.band)
    bands = [AgeBand(int(start), end) for start, end in itertools.pairwise(sorted(edges))]
    cells = list(itertools.product(sexes, bands))
    given = {(rate.sex, rate.band): rate.prevalence for rate in rates}
    missing = [cell for cell in cells if cell not in given]
    gaps = "; ".join(f"{sex or ''} ages {band.label}".strip() for sex, band in missing)
    if gaps and not zero_elsewhere:
        remedy = "To cost only the people that they cover, add --zero-elsewhere."
        findings.warn(
            STUDY_TABLE,
            f"not written, as a study needs every age and the lists have nobody for {gaps}. "
            f"{remedy}",
        )
        return []
    if gaps:
        notes.append(
            f"{STUDY_TABLE} has 0 for {gaps}, as --zero-elsewhere asks. That is not an estimate."
        )
    return [StudyRate(sex, band, given.get((sex, band), 0.0)) for sex, band in cells]
