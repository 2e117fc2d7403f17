"""The options that would probably read a table of unknown layout, or one with repeated keys."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress

from burden.dimensions import DIMENSIONS, POPULATION_DIMENSIONS, SEXES
from burden.importers.collector import LIMITS
from burden.importers.download_sheet import MISSING, DownloadSheet, plain_code
from burden.importers.labels import (
    NUMBERED_SEXES,
    OLDEST_AGES,
    band_from_code,
    is_label,
    labels_in,
    sex_from,
)
from burden.importers.request import ImportRequest, option, typed, year_span
from burden.importers.series import (
    COUNTS,
    INDICATORS,
    OF_A_CONDITION,
    PRICE_YEAR,
    SUBJECTS,
    import_command,
)
from burden.importers.tidy.description import (
    PEOPLE,
    RATE,
    Description,
    ValueColumn,
    count_columns,
    country_named,
    describe_columns,
)
from burden.problems import InputError, refuse, some_of
from burden.tables.countries import country_code
from burden.tables.files import shown
from burden.tables.numbers import parse_numeral
from burden.tables.text import as_name, quoted

NOT_THE_FIGURE = re.compile(r"(^|_)(id|code|low|lower|high|upper|ci|se|flag|index|no)(_|$)|^$")
SHARES = re.compile(r"%|(?<![a-z])(pct|per ?cent(age)?|share)(?![a-z])", re.IGNORECASE)
CASES = re.compile(
    r"(?<![a-z])(people|persons|cases|number|count|patients)(?![a-z])", re.IGNORECASE
)
MOST = 0.6
SHEET = "sheet"  # as the HEADING of --where, it chooses a sheet


def unknown_layout(sheet: DownloadSheet, request: ImportRequest) -> InputError:
    problem = f"this is not a layout that burden knows. Its headings are {sheet.listed_headings}."
    if has_figures(sheet.header):
        message = (
            "this row holds figures, and no row above it has a heading for every column. "
            "Add a row of headings, such as place, year, sex, age and value."
        )
        return refuse(sheet.where(), message)
    columns = _dimensions(sheet, request)
    figures = _figures(sheet, columns, request)
    if not figures:
        what = SUBJECTS[request.kind].what
        return refuse(sheet.label, f"{problem} No column holds numbers. Give a table of {what}.")
    is_across = any("age" in labels_in(sheet.header[column]) for column in figures)
    are_numbers = request.kind in COUNTS or PEOPLE in figures.values()
    needs_ages = request.kind in LIMITS and not are_numbers
    if needs_ages and "age" not in columns and not is_across:
        remedy = "Give a table by age, or name its column of ages with --column age=HEADING."
        return refuse(sheet.label, f"{problem} No column seems to hold ages. {remedy}")
    for heading, value in request.where:
        if (chosen_by := columns.get(heading, sheet.headed(heading))) is not None:
            sheet.filters.setdefault(chosen_by, []).append(value)
    rows = list(sheet.reread())
    words = [import_command(request.kind), *(typed(shown(path)) for path in request.files)]
    for role, column in columns.items():
        words.append(option("--column", f"{role}={sheet.heading_to_type(column)}"))
    for column, name in figures.items():
        words.append(option("--column", f"{name}={sheet.heading_to_type(column)}"))
    words += _codes(sheet, columns, rows, request)
    for column, choice in _filters(columns, figures, rows).items():
        words.append(sheet.where_option(column, choice))
        labels = some_of(map(quoted, sheet.sampled(column)))
        problem += f" Under {quoted(sheet.header[column])} it has {labels}, and one is taken."
    words += _place_and_year(sheet, columns, figures, rows, request)
    words += request.other_options
    remedy = "This command would probably work. Check each guess in it, and any word in capitals:"
    return refuse(sheet.label, f"{problem} {remedy}\n\n  {' '.join(words)}\n")


def has_figures(row: list[str]) -> bool:
    """Whether a row has numbers that could not be years or ages."""
    return any(_is_number(cell) and not is_label(cell) for cell in row)


def _dimensions(sheet: DownloadSheet, request: ImportRequest) -> dict[str, int]:
    """By their headings, or else by what they hold."""
    known = describe_columns(sheet, request.columns).columns
    if "place_code" in known:
        known["place"] = known["place_code"]
    roles: tuple[str, ...] = POPULATION_DIMENSIONS
    if request.kind in OF_A_CONDITION:
        roles += ("cause", "severity")
    columns = {role: known[role] for role in roles if role in known}
    tests: dict[str, Callable[[list[str]], bool]] = {
        "place": _are_countries,
        "year": _are_years,
        "sex": _are_sexes,
        "age": _are_ages,
    }
    for role, test in tests.items():
        for column, heading in enumerate(sheet.header):
            cells = sheet.sampled(column)
            is_free = column not in columns.values() and not labels_in(heading)
            if role not in columns and is_free and heading and cells and test(cells):
                columns[role] = column
    for column in range(len(sheet.header)):
        if column not in columns.values() and _are_country_and_parts(sheet.sampled(column)):
            columns.setdefault("place", column)
    if "place" in columns and "place" not in dict(request.columns):
        columns["place"] = _best_for_places(sheet, columns)
    return columns


def _best_for_places(sheet: DownloadSheet, columns: dict[str, int]) -> int:
    """The column that identifies the most countries. Codes do so in any language."""

    def merit(column: int) -> tuple[int, bool]:
        cells = [cell for cell in sheet.sampled(column) if not cell.isdecimal()]
        are_codes = all(cell.isupper() and len(cell) == 3 for cell in cells)
        return len(set(filter(None, map(country_code, cells)))), are_codes

    free = [
        column
        for column, heading in enumerate(sheet.header)
        if heading and column not in columns.values() and _are_countries(sheet.sampled(column))
    ]
    return max([columns["place"], *free], key=merit)


def _are_countries(cells: list[str]) -> bool:
    countries = [cell for cell in cells if not cell.isdecimal() and country_code(cell)]
    return bool(countries) and len(countries) >= len(cells) / 2


def _are_country_and_parts(cells: list[str]) -> bool:
    """A census puts the country above or below its districts."""
    ends = (cells[0], cells[-1]) if len(cells) > 1 else ()
    return any(len(cell) > 3 and country_code(cell) for cell in ends)


def _are_years(cells: list[str]) -> bool:
    return all(1900 <= min(year_span(cell), default=0) <= 2100 for cell in cells)


def _are_sexes(cells: list[str]) -> bool:
    sexes = {sex_from(cell) or NUMBERED_SEXES.get(plain_code(cell)) for cell in cells}
    return len(cells) <= 3 and bool(sexes & {"female", "male"}) and len(sexes) == len(cells) > 1


def _are_ages(cells: list[str]) -> bool:
    bands = [band for band in map(band_from_code, cells) if band]
    is_numbered = all(cell.isdecimal() for cell in cells)
    starts_well = "0" in cells or not is_numbered
    are_whole = not any(re.fullmatch(r"\d+[.,]\d+", cell) for cell in cells)
    return len(bands) > 1 and len(bands) >= MOST * len(cells) and starts_well and are_whole


def _figures(
    sheet: DownloadSheet, columns: dict[str, int], request: ImportRequest
) -> dict[int, str]:
    """The columns of figures, each with its NAME."""
    numeric = [
        column
        for column, heading in enumerate(sheet.header)
        if heading and column not in columns.values() and _are_numbers(sheet.sampled(column))
    ]
    likely = [one for one in numeric if not NOT_THE_FIGURE.search(sheet.column_names[one])]
    likely = likely or numeric
    if request.kind in ("population", *COUNTS):
        likely = [one for one in likely if not SHARES.search(sheet.header[one])] or likely
    if request.kind == "price-indices":
        return _price_columns(sheet, numeric)
    families: dict[str, list[int]] = {}
    for column in likely:
        labels = labels_in(sheet.header[column])
        if request.kind in INDICATORS and labels.get("sex") in SEXES:
            continue
        if labels.keys() - columns.keys():
            families.setdefault(_family(sheet.header[column]), []).append(column)
    across = max(families.values(), key=len, default=[])
    if any("age" in labels_in(sheet.header[column]) for column in across):
        across = [column for column in across if "age" in labels_in(sheet.header[column])]
    if len(across) > 1:
        return _named(sheet, across, request)
    values = count_columns(sheet, request.kind) or describe_columns(sheet).values
    usual = [value.column for value in values if value.column in likely]
    return _named(sheet, usual[:1] or likely[-1:], request)


def _named(sheet: DownloadSheet, figures: list[int], request: ImportRequest) -> dict[int, str]:
    """Prevalence may be in people, as its headings show."""
    headings = [sheet.header[column] for column in figures]
    are_people = all(CASES.search(one) and not RATE.search(one) for one in headings)
    if request.kind == "prevalence" and are_people and not request.unit:
        return dict.fromkeys(figures, PEOPLE)
    return dict.fromkeys(figures, SUBJECTS[request.kind].columns[0])


def _family(heading: str) -> str:
    """What the headings of one series share, once their years, ages and sexes are taken out."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)
    words = re.findall(r"[^\W\d_]+", spaced)
    age_words = ("to", "plus", "under", "and", "over", "year", "years")
    return " ".join(word for word in words if not sex_from(word) and word.lower() not in age_words)


def _price_columns(sheet: DownloadSheet, numeric: list[int]) -> dict[int, str]:
    """By the words in their headings."""
    patterns = {
        "deflator_growth": "inflation|growth|change",
        "deflator": "defl|price.*index",
        "ppp": "ppp|parity",
        "exchange_rate": "exch|fx|xr|rate",
    }
    found: dict[int, str] = {}
    for column in numeric:
        for name, pattern in patterns.items():
            if re.search(pattern, sheet.column_names[column]) and name not in found.values():
                found[column] = name
                break
    return found or dict.fromkeys(numeric[-1:], "NAME")


def _are_numbers(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell.casefold() not in MISSING]
    return bool(filled) and sum(map(_is_number, filled)) >= MOST * len(filled)


def _is_number(cell: str) -> bool:
    with suppress(ValueError):
        parse_numeral(cell)
        return True
    return False


def _codes(
    sheet: DownloadSheet, columns: dict[str, int], rows: list[list[str]], request: ImportRequest
) -> list[str]:
    codes = []
    if "sex" in columns:
        for cell in dict.fromkeys(row[columns["sex"]] for row in rows):
            if cell and not sex_from(cell):
                codes.append(f"sex:{cell}={NUMBERED_SEXES.get(plain_code(cell), 'SEX')}")
    if "age" in columns and request.kind not in INDICATORS:
        bands = {row[columns["age"]]: band_from_code(row[columns["age"]]) for row in rows}
        for cell, band in bands.items():
            if cell and not band:
                codes.append(f"age:{cell}={'total' if _is_number(cell) else 'AGES'}")
        known = {band: cell for cell, band in bands.items() if band and band.start > 0}
        is_closed = OLDEST_AGES not in bands.values() and not any(band.is_open for band in known)
        if known and is_closed:
            codes.append(f"age:{known[max(known)]}={max(known).start}+")
    return [option("--code", code) for code in codes[:12]]


def _filters(
    columns: dict[str, int], figures: dict[int, str], rows: list[list[str]]
) -> dict[int, str]:
    """A value for each further column that gives several rows the same keys."""
    filters = {}
    rows = [row for row in rows if any(row[column] for column in figures)]
    while rows:
        keys = [tuple(row[column] for column in columns.values()) for row in rows]
        commonest, _ = Counter(keys).most_common(1)[0]
        twins = [row for row, key in zip(rows, keys, strict=True) if key == commonest]
        column = telling_column(twins, figures)
        if column is None:
            break
        choice = likeliest(row[column] for row in twins)
        filters[column] = choice
        rows = [row for row in rows if row[column] == choice]
    return filters


def _place_and_year(
    sheet: DownloadSheet,
    columns: dict[str, int],
    figures: dict[int, str],
    rows: list[list[str]],
    request: ImportRequest,
) -> list[str]:
    words = []
    captions = " ".join([*sheet.cells_above, sheet.name, sheet.file_name])
    if "place" not in {*columns, *sheet.labels} and not request.places:
        words.append(option("--place", country_named(captions) or "COUNTRY"))
    if request.years or ("year" in sheet.labels and request.kind not in INDICATORS):
        return words
    if "year" in columns:
        texts = {row[columns["year"]] for row in rows}
    else:
        texts = {labels_in(sheet.header[column]).get("year", "") for column in figures}
    years = {year for text in texts for year in year_span(text)}
    if request.kind in INDICATORS and len(years) > 1 and PRICE_YEAR not in years:
        span = str(max(years)) if request.kind == "gdp" else f"{min(years)}-{max(years)}"
        words.append(option("--year", span))
    elif not years and (request.kind not in INDICATORS or request.kind == "gdp"):
        words.append(option("--year", labels_in(captions).get("year", "YEAR")))
    return words


WHOLE = ("total", "t", "all", "both", "national", "medium", "median", "estimate", "bsl")


def second_figure(
    sheet: DownloadSheet, description: Description, value: ValueColumn, which: str
) -> InputError:
    problem = f"this is a second, different figure for {which}."
    keys = key_columns(description)
    key = [sheet.row[column] for column in keys]
    twins = [row for row in sheet.reread() if [row[column] for column in keys] == key]
    column = telling_column(twins, [one.column for one in description.values])
    if column is not None:
        choice = likeliest(row[column] for row in twins)
        remedy = (
            f"The rows differ in {quoted(sheet.header[column])}. Say what that column holds with "
            f"--column, or choose rows, as in {sheet.where_option(column, choice)}"
        )
    elif sheet.name and len(twins) == 1 and not _has_twin_columns(description):
        remedy = (
            "The first is in an earlier sheet or file. "
            f"Import one at a time, as with {option('--where', f'{SHEET}={sheet.name}')}"
        )
    elif len(twins) == 1 and _has_twin_columns(description):
        heading = sheet.heading_to_type(value.column)
        remedy = f"Choose one column of figures, as in {option('--column', f'value={heading}')}"
    else:
        remedy = "Remove one of the two, or import one file at a time."
    return refuse(sheet.where(value.column), f"{problem} {remedy}")


def _has_twin_columns(description: Description) -> bool:
    labels = {tuple(sorted(value.labels.items())) for value in description.values}
    return len(labels) < len(description.values)


def key_columns(description: Description) -> list[int]:
    roles = (*DIMENSIONS, "place_code")
    return [column for role, column in description.columns.items() if role in roles]


def telling_column(rows: Sequence[list[str]], figures: Collection[int]) -> int | None:
    """A column that tells these rows apart: one of words, if there is one."""
    differing = []
    for column, cells in enumerate(zip(*rows, strict=True)):
        if column not in figures and len(set(cells)) > 1:
            has_words = any(map(str.isalpha, "".join(cells)))
            differing.append((not has_words, column))
    return min(differing)[1] if differing else None


def likeliest(labels: Iterable[str]) -> str:
    """The label that stands for the whole, or else the first."""
    listed = list(labels)
    wholes = (label for label in listed if as_name(label).rpartition("_")[2] in WHOLE)
    return next(wholes, listed[0])
