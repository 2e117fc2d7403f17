"""A life table, with the death rate constant within each band, and the present value of years."""

from dataclasses import dataclass

from burden.cost.ages import Ages
from burden.dimensions import AgeBand, bands_of
from burden.quantity import Quantity, exp, log, maximum, where

# Below this the closed form loses its digits, and the undiscounted years are right to one part in
# ten million.
NEGLIGIBLE_RATE = 1e-9


def annuity(years: Quantity, rate: Quantity) -> Quantity:
    """(1 − (1 + r)^−n) ÷ r. It is written with exp because that is faster over many draws."""
    discounted = (1 - exp(years * -log(rate + 1))) / rate
    return where(maximum(rate, -rate) > NEGLIGIBLE_RATE, discounted, years)


@dataclass(frozen=True)
class LifeTable:
    ages: Ages
    death_rate: Quantity
    survivors: Quantity  # the share of newborns alive at the band's first age
    years_lived: Quantity  # in the band, for each newborn


def chance_of_dying(rate: Quantity, years: Quantity | float | None = None) -> Quantity:
    """Within `years`, or within one year."""
    if years is None:
        return 1 - exp(-rate)
    return 1 - exp(-rate * years)


def years_survived(rate: Quantity, years: Quantity, ages: Ages) -> Quantity:
    """How many of the next `years` a person can expect to live. In the open band, all the rest."""
    in_closed_band = where(
        maximum(rate, -rate) > NEGLIGIBLE_RATE, chance_of_dying(rate, years) / rate, years
    )
    return where(ages.is_open, 1 / rate, in_closed_band)


def life_table(rate: Quantity, suffix: str = "") -> LifeTable:
    ages = Ages(bands_of(rate.axes["age"]))
    younger = ages.grouped(ages.bands, "age", lambda band, other: other.start < band.start)
    hazard = (rate * ages.width).named(f"Hazard over the band{suffix}")
    cumulative_hazard = hazard.sum(by=younger)
    survivors = exp(-cumulative_hazard).named(f"Survivors to the band{suffix}", "share")
    lived = survivors * years_survived(rate, ages.width, ages)
    lived = lived.named(f"Years lived in the band{suffix}", "years")
    return LifeTable(ages, rate, survivors, lived)


def death_rate_in(ages: Ages, rate: Quantity) -> Quantity:
    """Rates in other bands: deaths over years lived, in the table's bands that each overlaps."""
    if rate.axes["age"] == ages.axes["age"]:
        return rate
    table = life_table(rate, " of the mortality table")
    overlapping = table.ages.grouped(ages.bands, "age", AgeBand.overlaps)
    deaths = (rate * table.years_lived).sum(by=overlapping)
    years = table.years_lived.sum(by=overlapping)
    return (deaths / years).named("Death rate in the population's bands", rate.unit)


def expectancy_at_birth(table: LifeTable) -> Quantity:
    return table.years_lived.sum("age").named("Life expectancy at birth", "years")


def expectancy_at_mid_band(table: LifeTable) -> Quantity:
    return _from_mid_band(table, None, "").named("Remaining life expectancy", "years")


def force_of_loss(death_rate: Quantity, rate: Quantity, suffix: str) -> Quantity:
    """Discounting takes value from later years just as dying does, so the two add up."""
    return (death_rate + log(rate + 1)).named(f"Death rate with discounting{suffix}", "a year")


def lifetime(amount: Quantity, force: Quantity, suffix: str) -> Quantity:
    """The present value of a yearly amount over the rest of a life, from each band's middle."""
    return _from_mid_band(life_table(force, suffix), amount, suffix)


def _from_mid_band(table: LifeTable, amount: Quantity | None, suffix: str) -> Quantity:
    """The rest of this band, and the later bands for each person who reaches its middle.

    Each year lived counts as the `amount` at that age, or as 1.
    """
    ages = table.ages
    half = ages.width / 2
    alive = table.survivors * exp(-table.death_rate * half)
    alive = alive.named(f"Survivors to mid-band{suffix}", "share")
    rest = years_survived(table.death_rate, half, ages)
    rest = rest.named(f"Years lived in the rest of the band{suffix}", "years")
    older = ages.grouped(ages.bands, "age", lambda band, other: other.start > band.start)
    if amount is None:
        later = table.years_lived.sum(by=older).named("Years lived in later bands", "years")
    else:
        rest = rest * amount
        in_band = (table.years_lived * amount).named(f"Amount in the band{suffix}")
        later = in_band.sum(by=older).named(f"Amount in later bands{suffix}")
    return rest + where(alive > 0, later / alive, 0)
