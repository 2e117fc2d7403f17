"""A study's people and death rates by single year of age."""

from collections.abc import Sequence

from burden.cost.ages import Ages
from burden.cost.life_table import life_table
from burden.dimensions import AgeBand, bands_of
from burden.incidence.study.demography import OLDEST
from burden.incidence.study.study import IncidenceStudy
from burden.quantity import Grouping, Quantity, constant, where

BEYOND_OPEN_BAND = 10


def ratio(part: Quantity, whole: Quantity, otherwise: Quantity | float = 0) -> Quantity:
    return where(whole > 0, part / whole, otherwise)


class SingleYears:
    """Ages 0 to 100, or to ten years past the start of a table's last band if that is later."""

    def __init__(self, study: IncidenceStudy) -> None:
        open_band = bands_of(study.population.axes["age"])[-1]
        last_start = max(open_band.start, study.prevalence.bands[-1].start)
        oldest = max(OLDEST, last_start + BEYOND_OPEN_BAND)
        self.ages = Ages([AgeBand(age, age + 1) for age in range(oldest + 1)])
        self.death_rate = self.each(study.death_rates)
        self.survivors = life_table(self.death_rate).survivors
        self._usual_spread = self.survivors
        if study.assumptions.spread_within_bands == "even":
            is_open = [age.start >= open_band.start for age in self.ages.bands]
            self._usual_spread = where(constant(is_open, self.ages.axes) > 0, self.survivors, 1)
        self.people = self.spread(study.population, self._usual_spread)

    def into(self, bands: Sequence[AgeBand], dimension: str = "age") -> Grouping:
        return self.ages.grouped(bands, dimension, AgeBand.holds)

    def each(self, banded: Quantity, dimension: str = "age") -> Quantity:
        """Every year of a band takes the band's value."""
        bands = bands_of(banded.axes.get(dimension, ()))
        band_of = {}
        for band, ages in self.into(bands).members.items():
            band_of.update(dict.fromkeys(ages, band))
        return banded.take(dimension, "age", band_of)

    def spread(self, people: Quantity, like: Quantity) -> Quantity:
        """Each band's people, divided among its years in proportion to `like`."""
        return self.each(people) * self.share_of_band(like, bands_of(people.axes["age"]))

    def share_of_band(self, amount: Quantity, bands: Sequence[AgeBand]) -> Quantity:
        """Each year's share of its band's amount.

        An empty band is shared out as a population's would be.
        """
        into_bands = self.into(bands)
        usual = self._usual_spread / self.each(self._usual_spread.sum(by=into_bands))
        return ratio(amount, self.each(amount.sum(by=into_bands)), otherwise=usual)
