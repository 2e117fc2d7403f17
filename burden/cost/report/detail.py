"""Results in detail: for each country, by cause, and by age and sex."""

import itertools
from collections.abc import Iterable, Iterator

import numpy as np

from burden.book.contents import Column, Ref, Row, Sheet, sentence_case, text_sheet
from burden.book.units import MILLION, THOUSAND, WORDS, fitting_size
from burden.book.words import listed
from burden.cost.measures import POPULATION
from burden.cost.report.context import ReportContext
from burden.dimensions import ALL, POPULATION_DIMENSIONS
from burden.quantity import Grouping
from burden.quantity.axes import aligned, shape

TABLE_NAMES = {
    "inputs.who_prevalence": "prevalence rates",
    "inputs.prevalence": "prevalence rates",
    "inputs.cause_shares": "cause shares",
    "inputs.mortality": "death rates",
}
MAX_ROWS = 2_500
ALL_RESULTS = "All results"
ALL_RESULTS_TITLE = "Every measure by place, year and cause, labelled as in results.csv"
PARTIAL = (
    "The places are too many to list by cause, so only the total is. results.csv has the rest."
)


def country_sheets(context: ReportContext) -> Iterator[Sheet]:
    places = context.study.places
    listed = set(places.regions)
    covered = listed.intersection(places.labels)
    if not covered:
        return
    yield _countries_sheet(context)
    missing = listed - covered
    if missing and len(covered) > len(listed) / 2:
        yield _left_out_sheet(context, missing)


def _left_out_sheet(context: ReportContext, missing: set[str]) -> Sheet:
    regions = context.study.places.regions
    rows = sorted([context.place_name(place), place, regions[place]] for place in missing)
    note = (
        "Source: the places table. "
        "These have no rows in the population table, so no total includes them."
    )
    headings = ["Place", "Code", "Region"]
    return text_sheet("Left out", "Places that are left out", [note], headings, rows)


def _countries_sheet(context: ReportContext) -> Sheet:
    places = context.study.places
    years = context.structure.years
    measures = dict.fromkeys(
        [POPULATION.key, context.results.main_count.key, *context.results.bottom_lines]
    )

    columns = [Column(context.place_heading), Column("Code"), Column("Region")]
    figures = []
    for measure in measures:
        overall = context.results.measures[measure].select("cause", ALL).select("severity", ALL)
        declared = context.results.declared[measure]
        size = fitting_size(MILLION if declared.is_money else THOUSAND, overall.values[:-1], 10)
        symbol = context.symbol if declared.is_money else ""
        unit = f"{symbol} {WORDS[size]}".strip() or "number"
        for year in dict.fromkeys((years[0], years[-1])):
            columns.append(Column(f"{declared.label} in {year} ({unit})", 1))
            figures.append((overall / size, year))
    columns.append(Column("Inherited from its region"))

    inherited = _inherited_inputs(context)
    rows = []
    for place in sorted(places.labels, key=context.place_name):
        labels = [context.place_name(place), place, places.regions.get(place)]
        cells = [Ref(quantity, {"place": place, "year": year}) for quantity, year in figures]
        from_region = ", ".join(inherited[place]) or "nothing"
        rows.append(Row([*labels, *cells, from_region]))

    notes = context.notes("as given in the headings", *measures)
    title = "Each place's results, and the values that it inherited from its region"
    return Sheet("Countries", title, notes, columns, rows)


def _inherited_inputs(context: ReportContext) -> dict[str, list[str]]:
    """For each place, the names of the inputs that it takes from its region."""
    study = context.study
    places = study.places

    areas_by_input = {}
    for key, table in study.tables.items():
        if key in TABLE_NAMES and "place" in table.labels:
            areas_by_input[TABLE_NAMES[key]] = places.areas(places.recognised(table))
    for part in study.parts.values():
        for label, areas in part.builder.areas.items():
            name = label if label.startswith("GDP") else label.lower()
            areas_by_input[name] = areas

    inherited: dict[str, list[str]] = {place: [] for place in places.labels}
    for name, areas in areas_by_input.items():
        for place in places.labels:
            if place in places.regions and areas[place] == places.regions[place]:
                inherited[place].append(name)
    return inherited


def all_results_sheet(context: ReportContext) -> Sheet:
    """The figures of results.csv under its own labels, for `burden diff` to read back."""
    results = context.results
    total = context.structure.total
    axes = results.axes

    columns = [Column("place"), Column("year", "0"), Column("cause")]
    column_values = []
    has_causes = []
    for name, measure in results.measures.items():
        for severity in measure.axes.get("severity", [ALL]):
            heading = name if severity == ALL else f"{name}: {severity}"
            columns.append(Column(heading, 0))
            has_causes.append(name != POPULATION.key)
            selected = measure.select("severity", severity)
            values = aligned(selected.values, selected.axes, axes)
            column_values.append(np.broadcast_to(values, shape(axes)).ravel())

    row_labels = itertools.product(*axes.values())
    row_values = np.stack(column_values, axis=1).tolist()
    is_partial = len(row_values) > MAX_ROWS
    rows = []
    for (place, year, cause), figures in zip(row_labels, row_values, strict=True):
        if is_partial and cause != ALL and place != total:
            continue
        applies = zip(figures, has_causes, strict=True)
        cells = [figure if by_cause or cause == ALL else None for figure, by_cause in applies]
        rows.append(Row([place, year, cause, *cells], bold=place == total))

    notes = context.notes(_base_units(context, results.measures), *results.measures)
    if is_partial:
        notes.append(PARTIAL)
    return Sheet(ALL_RESULTS, ALL_RESULTS_TITLE, notes, columns, rows)


def _base_units(context: ReportContext, measures: Iterable[str]) -> str:
    """As in `people, years and money, not in thousands`."""
    kinds = {context.results.declared[measure].kind.unit for measure in measures}
    names = {"people": "people", "number": "events", "years": "years", "money": "money"}
    return f"{listed(name for kind, name in names.items() if kind in kinds)}, not in thousands"


def _spread_notes(context: ReportContext) -> Iterator[str]:
    """Which numbers were given less finely than the population is."""
    structure = context.structure
    given = {"the cases": structure.spread}
    given |= {line.measure.in_sentence: line.spread for line in context.count_lines.values()}
    spreads = {name: spread for name, spread in given.items() if spread}
    for dimension in context.stages.unsplit:
        names = listed(name for name, spread in spreads.items() if dimension in spread.unsplit)
        note = f"{names} were not counted by {dimension}, so nothing here is split by it."
        yield sentence_case(note)
    wide = [name for name, spread in spreads.items() if set(spread.bands) - set(structure.ages)]
    if wide and "age" not in context.stages.unsplit:
        note = f"{listed(wide)} were counted in wider age bands, and have one rate within each."
        yield sentence_case(note)
    for dimension in sorted({"age", "sex"} - set(context.stages.unsplit)):
        lines = context.lines.values()
        totals = [line for line in lines if line.pools and dimension not in line.pools.axes]
        if names := listed(line.measure.in_sentence for line in totals):
            basis = "cases" if structure.has_prevalence else "population"
            yield f"Not given by {dimension}, and shared in proportion to the {basis}: {names}."


def age_and_sex_sheet(context: ReportContext) -> Sheet:
    """By place while the sheet stays a size that people can use, and else for the total alone."""
    structure = context.structure
    by_age_and_sex = context.results.by_age_and_sex
    measures = {
        name: by_age_and_sex[name] for name in (POPULATION.key, *context.results.main_measures)
    }
    axes = dict(measures["population"].axes)
    notes = [*context.notes(_base_units(context, measures), *measures), *_spread_notes(context)]
    if np.prod(shape(axes)) > MAX_ROWS:
        everywhere = Grouping("place", "place", {structure.total: structure.places})
        measures = {name: measure.sum(by=everywhere) for name, measure in measures.items()}
        axes["place"] = (structure.total,)
        notes.append(
            "The places are too many to list by age. "
            "For one of them, run a study of that place alone."
        )

    columns = [
        Column(context.place_heading),
        Column("Year", "0"),
        Column("Sex"),
        Column("Age"),
    ]
    column_values = []
    for name, measure in measures.items():
        declared = context.results.declared[name]
        heading = declared.label
        if declared.is_money:
            heading += f" ({context.symbol})"
        columns.append(Column(heading, 0))
        column_values.append(aligned(measure.values, measure.axes, POPULATION_DIMENSIONS).ravel())

    places = [context.place_name(place) for place in axes["place"]]
    sexes = [sentence_case(str(sex)) for sex in axes["sex"]]
    row_labels = itertools.product(places, axes["year"], sexes, axes["age"])
    row_values = np.stack(column_values, axis=1).tolist()
    rows = [Row([*labels, *values]) for labels, values in zip(row_labels, row_values, strict=True)]
    title = f"Results for {context.condition} by age and sex"
    return Sheet("By age and sex", title, notes, columns, rows)
