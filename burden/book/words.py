"""Labels as they read in a title or a sentence."""

import re
from collections.abc import Iterable

# A first word that keeps its capital: a possessive, an abbreviation, a person or a place.
PROPER_NAME = re.compile(
    r"\w+['’]s\b|\w+[A-Z]|[A-Z]\b|(African|Burkitt|Chagas|Down|Ebola|Guillain|Guinea|Hodgkin|"
    r"Klinefelter|Turner|Zika)\b"
)


def in_sentence(label: str) -> str:
    return label if PROPER_NAME.match(label) else label[:1].lower() + label[1:]


def listed(names: Iterable[str]) -> str:
    """As in `a, b and c`."""
    *first, last = list(names) or [""]
    return f"{', '.join(first)} and {last}" if first else last
