"""What every input is fitted to: the study's places, years, sexes, ages, severities and causes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from burden.assumptions.bands import age_bands, sexes_to_read
from burden.assumptions.input_builder import InputBuilder
from burden.assumptions.interpolation import interpolated, neighbours
from burden.assumptions.places import Places
from burden.dimensions import SEXES, AgeBand
from burden.problems import Note, some_of
from burden.quantity import Label, Quantity, constant
from burden.tables.table import Spellings, Table


@dataclass(frozen=True)
class Strata:
    """How a study divides its cases, beyond place, year and sex."""

    ages: tuple[AgeBand, ...] = ()
    severities: tuple[str, ...] = ()
    causes: tuple[str, ...] = ()
    cause_sets: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # named sets of causes
    spellings: Spellings = field(default_factory=dict)  # of the severities and causes
    labels: Mapping[str, str] = field(default_factory=dict)  # shown in place of their keys
    has_prevalence: bool = True

    def named(self, *parts: object) -> str:
        """As in `Disability weight, Moderate vision loss`, from a name and some keys."""
        return ", ".join(self.labels.get(part, part) for part in map(str, parts))


@dataclass(frozen=True)
class BuildContext:
    """`strata` and `population` are empty until their tables have been read."""

    builder: InputBuilder
    places: Places
    years: tuple[int, ...]
    sexes: tuple[str, ...]
    first_age: int = 0  # of the population
    strata: Strata = field(default_factory=Strata)
    # In the study's years, and in any others that a count is for.
    population: Quantity = field(default_factory=lambda: constant(0))
    reserved_names: tuple[str, ...] = ()  # which a user may not give to anything of their own

    def cube(
        self, key: str, table: Table, column: str, name: str, unit: str, **dimensions: str
    ) -> Quantity:
        """A column of numbers by each of the table's keys, at the study's places, years and sexes.

        `dimensions` renames keys, as in `age="band"`.
        """
        quantity = self.stated(key, table, column, name, unit, **dimensions)
        if "area" in quantity.axes:
            quantity = quantity.take("area", "place", self.places.areas(table))
        quantity = self._by_sex(quantity, table, name, unit)
        return interpolated(quantity, self.years, name, self.builder.unit(unit))

    def stated(
        self, key: str, table: Table, column: str, name: str, unit: str, **dimensions: str
    ) -> Quantity:
        """The cells that `cube` needs, by the table's own places, years and sexes."""
        axes: dict[str, Sequence[Label]] = {}
        for key_field in table.layout.keys:
            if key_field.name in table.labels:
                axes[key_field.name] = table.labels[key_field.name].labels
        areas = self.places.areas(table) if "place" in axes else {}
        if areas:
            axes["place"] = tuple(sorted(set(areas.values())))
            dimensions["place"] = "place" if axes["place"] == self.places.labels else "area"
        if "sex" in axes:
            axes["sex"] = sexes_to_read(table, self.sexes)
        if "age" in axes:
            age_bands(table, self.first_age)
        # A row missing from a year that is not used is still a sign of a damaged table.
        table.grid(axes)
        if "year" in axes:
            axes["year"] = self._years_needed(table)
        return self.builder.column(key, table, column, axes, name, unit, dimensions)

    def _years_needed(self, table: Table) -> tuple[int, ...]:
        stated = sorted(map(int, table.labels["year"].labels))
        if earlier := [year for year in self.years if year < stated[0]]:
            message = f"it has no data for {some_of(earlier)}, so its nearest year is used."
            self.builder.findings.warn(table.file.label, f"{message} Add years to avoid this.")
        if later := [year for year in self.years if year > stated[-1]]:
            self.builder.findings.warnings.append(
                held_rates(table.file.path.name, stated[-1], later)
            )
        needed = set()
        for year in self.years:
            before, after, _ = neighbours(stated, year)
            needed |= {before, after}
        return tuple(sorted(needed))

    def _by_sex(self, quantity: Quantity, table: Table, name: str, unit: str) -> Quantity:
        if quantity.axes.get("sex", self.sexes) == self.sexes:
            return quantity
        if quantity.axes["sex"] == ("all",):
            return quantity.select("sex", "all")
        message = (
            "the population is not split by sex, so the mean of the female and male rates is used."
        )
        self.builder.findings.warn(table.file.label, message)
        return (quantity.sum("sex") / len(SEXES)).named(f"{name}, mean of the sexes", unit)


def held_rates(what: str, last_year: int, later: Sequence[int]) -> Note:
    """Data always stop before today, so this is no mistake."""
    years = f"{later[0]} to {later[-1]}" if len(later) > 2 else some_of(later)
    return Note(what, f"it has no data for {years}, so the rates of {last_year} are held.")
