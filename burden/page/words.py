"""A study's keys in words, for readers who have never seen an assumptions file."""

import re
from collections.abc import Iterator
from functools import cache

from burden.book.contents import sentence_case
from burden.book.provenance import without_folders
from burden.cost.results import Results
from burden.problems import Problem

# A name with a dot or an underscore in it, unless it is part of an address or a path.
KEY = re.compile(r"(?<![\w./\\@-])`?([a-z][a-z0-9]*(?:[_.]\w[\w+-]*)+)`?(?![\w/\\@])")
FILE = re.compile(r".*\.(csv|tsv|txt|xlsx?|ya?ml|html|json|zip)", re.IGNORECASE)


class Wording:
    """Only the study's own keys and names are changed, so a file's name stays as it is."""

    def __init__(self, results: Results) -> None:
        shape = results.study.document.shape
        self.meanings: dict[str, str] = {}  # of each key, in full and by its last part
        for key, at_key in shape.fixed_keys():
            self.meanings[".".join(key)] = at_key.meaning.name
            self.meanings.setdefault(key[-1], at_key.meaning.name)
        self.sections = set(shape.children)
        self.names = set(_own_names(results))
        self.text = cache(self._text)  # a long table repeats its labels

    def _text(self, text: str) -> str:
        return KEY.sub(lambda found: self._key(found[1]), text)

    def _key(self, key: str) -> str:
        words = key.replace("_", " ").replace(".", ": ")
        if key in self.names:
            return words
        is_in_a_section = key.partition(".")[0] in self.sections and not FILE.fullmatch(key)
        if key in self.meanings or is_in_a_section:
            return f"“{self.meanings.get(key) or sentence_case(words)}”"
        return key

    def warning(self, problem: Problem) -> str:
        """It opens with the assumption that it is about, or else with the file."""
        file, *_ = without_folders(problem).removesuffix(f": {problem.message}").split(", ")
        last = problem.where.rpartition(", ")[2]
        subject = "Intervals" if file == "--draws" else file
        if last.partition(".")[0] in self.sections and not FILE.fullmatch(last):
            subject = self._key(last).strip("“”")
        return f"{subject}: {self.text(problem.message)}"


def _own_names(results: Results) -> Iterator[str]:
    """The names of measures, causes, values and so on, and the options of each switch."""
    study = results.study
    yield from results.declared
    yield from map(str, results.axes["cause"])
    yield from results.structure.severities
    for key in study.document.settings:
        parts = study.document.shape.children.get(key[0])
        if parts and parts.each:
            yield from key[1:]
    for quantity in study.numbers.values():
        yield from quantity.detail.options
