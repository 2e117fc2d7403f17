"""A column of labels: places, names, years, sexes or ages."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence

import numpy as np

from burden.dimensions import AgeBand, parse_age
from burden.problems import Findings, some_of
from burden.quantity import Label
from burden.tables.age_dates import possible_bands, recovered
from burden.tables.layout import Field
from burden.tables.names import keys_of
from burden.tables.sheet import RECALCULATE, UNCALCULATED, TextColumn
from burden.tables.table import MAX_PROBLEMS, Coded
from burden.tables.text import as_name, quoted

SPELLINGS = {
    "female": (
        "f female females woman women girl girls w "
        "femme femmes mujer mujeres feminino weiblich frauen"
    ),
    "male": "m male males man men boy boys homme hommes hombre hombres masculino männlich männer",
    "all": "all both both_sexes all_sexes total t persons people all_persons btsx",
}
SEX_OF_WORD: dict[str, str] = {}
for _sex, _words in SPELLINGS.items():
    SEX_OF_WORD |= dict.fromkeys(_words.split(), _sex)
TOTAL = re.compile(r"(?:grand_|sub_?)?totals?(?:_.*)?|.*_total|sum|all_ages|all_years")
SHEET_ERROR = re.compile(r"#(?:N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|SPILL!|#+)")
YEAR = re.compile(
    r"(?:yr?|x)?([12])[,. '\xa0\u202f]?([0-9]{3})(?:[.,]0+| \[yr\1\2\]|-0[17]-01)?", re.IGNORECASE
)


def parse_sex(text: str) -> str:
    """`female`, `male` or `all`. Raises ValueError for other text."""
    name = as_name(unicodedata.normalize("NFKC", text))
    if name not in SEX_OF_WORD:
        raise ValueError("expected female, male or all")
    return SEX_OF_WORD[name]


def parse_year(text: str) -> int:
    """Raises ValueError for text that is not one year."""
    match = YEAR.fullmatch(text.strip())
    if not match:
        raise ValueError("expected one year, such as 2020")
    return int(match[1] + match[2])


def parse_label(text: str, field: Field) -> Label:
    if field.kind == "year":
        return parse_year(text)
    if field.kind == "sex":
        return parse_sex(text)
    if field.kind == "age":
        return parse_age(text).label
    text = unicodedata.normalize("NFC", " ".join(text.split()))
    if field.kind != "name":
        return text
    if name := as_name(text):
        return name
    raise ValueError("expected a name")


def read_labels(
    cells: TextColumn, field: Field, where: Callable[[int], str], findings: Findings
) -> Coded[Label]:
    """Each distinct cell is parsed once. Mistakes and warnings go to `findings`."""
    texts, codes = Coded.of(cells)

    def where_first(text: str) -> str:
        return where(int(np.argmax(codes == texts.index(text))))

    labels, mistakes = _parse_each(texts, field)
    if field.kind == "age" and mistakes:
        known = set(map(parse_age, labels))
        if bands := recovered(mistakes, known):
            labels |= {text: band.label for text, band in bands.items()}
            first_date = next(iter(bands))
            findings.warn(where_first(first_date), _dates_warning(bands))
    unparsed = [text for text in mistakes if text not in labels]
    for text in unparsed[:MAX_PROBLEMS]:
        findings.error(where_first(text), mistakes[text])
    if len(labels) < len(texts):
        return Coded((), codes)

    if field.kind == "text":
        labels = _one_spelling(labels, np.bincount(codes).tolist())
    if field.kind == "name":
        labels |= keys_of(labels)
    distinct = _in_natural_order(set(labels.values()), field)
    position = {label: number for number, label in enumerate(distinct)}
    new_codes = np.array([position[labels[text]] for text in texts], np.intp)
    return Coded(tuple(distinct), new_codes[codes])


def _parse_each(texts: Iterable[str], field: Field) -> tuple[dict[str, Label], dict[str, str]]:
    """The label of each good text, and what is wrong with each of the first bad ones."""
    labels = {}
    mistakes = {}
    for text in texts:
        try:
            labels[text] = _label(text, field)
        except ValueError as error:
            mistakes[text] = str(error)
            if len(mistakes) > 100:
                break
    return labels, mistakes


def _dates_warning(bands: Mapping[str, AgeBand]) -> str:
    read_as = some_of(f"{quoted(text)} as {band.label}" for text, band in bands.items())
    return (
        f"a spreadsheet turned age bands into dates. Their neighbours settle them: {read_as}. "
        "Write them as '5 to 9' to prevent this."
    )


def _in_natural_order(labels: set[Label], field: Field) -> list[Label]:
    if field.kind == "age":
        return sorted(labels, key=lambda label: parse_age(str(label)))
    return sorted(labels, key=str)


def _label(text: str, field: Field) -> Label:
    if text == UNCALCULATED:
        raise ValueError(RECALCULATE)
    if not text and field.may_be_empty:
        return text
    if not text:
        remedy = f"Give the {field.name} in every row, or remove the row."
        raise ValueError(f"this cell is empty. {remedy}")
    if SHEET_ERROR.fullmatch(text):
        raise ValueError(f"found {quoted(text)}, which is a spreadsheet's error. Mend its formula.")
    try:
        return parse_label(text, field)
    except ValueError as error:
        if TOTAL.fullmatch(as_name(text)) or as_name(text) == "all":
            raise ValueError(f"{quoted(text)} is a total of other rows. Remove its rows.") from None
        if field.kind == "age" and possible_bands(text):
            raise ValueError(
                f"{quoted(text)} looks like an age band that a spreadsheet turned into a date, "
                "and its neighbours do not settle it. Write the band as in '5 to 9'."
            ) from None
        raise ValueError(f"found {quoted(text)}: {error}.") from None


def _one_spelling(labels: Mapping[str, Label], uses: Sequence[int]) -> dict[str, Label]:
    """Labels that differ only in case take the commonest spelling, whatever the order of rows."""
    counted = zip(uses, labels.values(), strict=True)
    commonest_first = sorted((-times, str(label)) for times, label in counted)
    chosen: dict[str, Label] = {}
    for _, label in commonest_first:
        chosen.setdefault(label.casefold(), label)
    return {text: chosen[str(label).casefold()] for text, label in labels.items()}
