"""A table of prevalence or of a count: rates or numbers, by age or not, with any interval."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import product

from burden.dimensions import AgeBand
from burden.importers.collector import Collector
from burden.importers.gbd_causes import OTHER_SEX, are_of_one_sex, sexes_of
from burden.importers.profiles import BOUNDS, Profile, ProfileKey, describe_bands, table_by_age
from burden.importers.request import format_years
from burden.importers.series import COUNTS, SUBJECTS
from burden.importers.summary import Imported
from burden.problems import refuse, some_of, suggestion
from burden.tables.labels import TOTAL
from burden.tables.text import as_name

# The shipped studies name their own severities and causes in these keys.
CLEARED = (
    "inputs.cause_shares",
    "productivity.severities",
    "informal_care.severities",
    "disability_weights",
    "sensitivity",
)
Row = tuple[ProfileKey, Sequence[str]]  # a key, and the names of its cause and severity
Figures = Callable[[Sequence[ProfileKey]], Iterator[list[float]]]  # each key's, in each band


def condition_table(
    collector: Collector,
    fields: Sequence[str],
    bands: Sequence[AgeBand],
    rows: Sequence[Row],
    figures_of: Figures,
) -> Imported:
    key = SUBJECTS[collector.request.kind].key
    if collector.request.kind in COUNTS:
        key += ".number" if collector.has_counts else ".rate"
        column = "value"
    else:
        collector.summary.cleared = CLEARED
        column = "people" if collector.has_counts else "prevalence"
    header = ["place", "year", "sex", "age", *fields, column]
    return Imported(key, _as_csv(collector, header, bands, rows, figures_of), collector.summary)


def _as_csv(
    collector: Collector,
    header: list[str],
    bands: Sequence[AgeBand],
    rows: Sequence[Row],
    figures_of: Figures,
) -> bytes:
    if collector.has_counts and len(bands) == 1:
        header.remove("age")
        collector.summary.taken["Ages"] = (
            "all together, so a study has no stage that depends on age"
        )

    if any(collector.profiles.labels("bound")):
        collector.summary.taken["Intervals"] = "each row's, as 'low' and 'high'"
        profiles = _with_intervals(collector, bands, rows, figures_of)
        return table_by_age([*header, *BOUNDS], bands, profiles)
    if collector.request.intervals:
        collector.summary.warn("it has no figures headed 'lower' and 'upper', so no intervals.")
    pairs = zip(rows, figures_of([key for key, _ in rows]), strict=True)
    profiles = (Profile(key[:3], names, figures) for (key, names), figures in pairs)
    return table_by_age(header, bands, profiles)


def _with_intervals(
    collector: Collector, bands: Sequence[AgeBand], rows: Sequence[Row], figures_of: Figures
) -> Iterator[Profile]:
    """An interval of no width is left empty, as is one that does not hold its estimate."""
    unusable = []
    keys = []
    for key, _ in rows:
        keys += [key, *(key._replace(bound=bound) for bound in BOUNDS)]
    figures = figures_of(keys)
    for key, names in rows:
        values = next(figures)
        lows: list[float | None] = []
        highs: list[float | None] = []
        ends = [next(figures) for _ in BOUNDS]
        for band, value, low, high in zip(bands, values, *ends, strict=True):
            holds_value = 0 <= low <= value <= high
            if not holds_value:
                unusable.append(f"({key}, {band.label})")
            is_kept = holds_value and low < high
            lows.append(low if is_kept else None)
            highs.append(high if is_kept else None)
        yield Profile(key[:3], names, values, (lows, highs))
    if unusable:
        collector.summary.warn(
            f"the estimate is outside its own interval for {some_of(unusable, 2)}. "
            "Those rows are written with no interval."
        )


PLURALS = {"cause": "causes", "severity": "severities"}


def tidy_table(collector: Collector) -> Imported:
    request = collector.request
    summary = collector.summary
    profiles = collector.profiles
    collector.locations.check()
    request.check_years(collector.years)
    places = profiles.labels("place")
    collector.locations.report(places)
    summary.taken["Years"] = format_years(profiles.years)
    bands = sorted(profiles.slots)
    summary.taken["Ages"] = describe_bands(bands)

    chosen = {
        "cause": _chosen(collector, "cause", request.causes),
        "severity": _chosen(collector, "severity", request.severities),
    }
    fields = [field for field, labels in chosen.items() if any(labels)]
    for field in fields:
        summary.taken[PLURALS[field].capitalize()] = "; ".join(chosen[field])
    if len(chosen["cause"]) > 1:
        summary.warn("a study adds its causes together, so check that none includes another.")

    found = {(key.cause, key.severity) for key in profiles.rows}
    conditions = [pair for pair in product(*chosen.values()) if pair in found]
    rows = []
    sexes = sexes_of(collector, chosen["cause"]) if request.kind in COUNTS else collector.sexes()
    for cell, condition in product(profiles.grid(places, sexes), conditions):
        key = ProfileKey(cell.place, cell.year, cell.sex, *condition)
        labels = [getattr(key, field) for field in fields]
        rows.append((key, labels))
    _fill_other_sex(collector, [key for key, _ in rows], bands)
    figures = partial(profiles.complete, bands=bands, where=request.label)
    return condition_table(collector, fields, bands, rows, figures)


def _fill_other_sex(
    collector: Collector, keys: Sequence[ProfileKey], bands: Sequence[AgeBand]
) -> None:
    """A table of both sexes has no rows for men with cervical cancer."""
    for key in keys:
        other_sex = OTHER_SEX.get(key.sex, "all")
        if key in collector.profiles.rows or not are_of_one_sex([key.cause], other_sex):
            continue
        collector.summary.taken[f"Set to 0 for {key.cause}"] = f"{key.sex}s, who have no rows"
        for band in bands:
            collector.profiles.add(key, band, 0)


def _chosen(collector: Collector, field: str, asked: tuple[str, ...]) -> list[str]:
    """The causes or severities that were asked for, or else all but their total."""
    found = collector.profiles.labels(field)
    by_name = {label.casefold(): label for label in found if label}
    for name in asked:
        if name.casefold() not in by_name:
            message = f"it has no {field} '{name}'. {suggestion(name, by_name.values())}"
            raise refuse(collector.request.label, message)
    chosen = sorted({by_name[name.casefold()] for name in asked})
    if not asked:
        chosen = [label for label in found if not _is_total(label, field)] or found
    left_out = [label or "(empty)" for label in found if label not in chosen]
    collector.summary.leave_out(f"Other {PLURALS[field]} (see --{field})", left_out)
    return chosen


def _is_total(label: str, field: str) -> bool:
    name = as_name(label)
    return name in ("", "all", "any", f"all_{PLURALS[field]}") or bool(TOTAL.fullmatch(name))
