"""Building a study a part at a time, so that a variant redoes only the parts that it changes."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from burden.assumptions.document import Document
from burden.assumptions.input_builder import InputBuilder
from burden.assumptions.prices.conversion import PriceConverter, countries_of, prices_stated
from burden.assumptions.settings import Setting
from burden.problems import Findings

Made = TypeVar("Made")


@dataclass(frozen=True)
class Part:
    made_from: tuple[object, ...]
    made: Any
    builder: InputBuilder


class BuildCache:
    """A part sees the `private` top-level keys only if it asks. It depends on all the others."""

    def __init__(
        self,
        document: Document[Any],
        findings: Findings,
        earlier: Mapping[str, Part],
        private: Collection[str],
    ) -> None:
        self.document = document
        self.findings = findings
        self.earlier = earlier
        self.private = frozenset(private)
        self.done: dict[str, Part] = {}
        self._converter: PriceConverter | None = None
        self._sections: dict[str, list[Setting]] = {}
        for key, setting in document.settings.items():
            self._sections.setdefault(key[0], []).append(setting)

    def read_prices(self) -> None:
        """After the part `context`. Those that are built later share one set of price indices."""
        stated = prices_stated(self.document)
        countries = countries_of(self.done["context"].made.places) if stated else {}
        self._converter = self.get("prices", (), InputBuilder.read_converter, stated, countries)

    def get(
        self, name: str, reads: Collection[str], build: Callable[..., Made], *arguments: object
    ) -> Made:
        """`build(builder, *arguments)`, unless the earlier study made it from the same things."""
        hidden = self.private.difference(reads)
        visible = {key: settings for key, settings in self._sections.items() if key not in hidden}
        made_from = (arguments, visible, self._converter)
        part = self.earlier.get(name)
        if part is None or part.made_from != made_from or not part.builder.is_reusable:
            builder = InputBuilder(self.document, Findings(), hidden, self._converter)
            try:
                part = Part(made_from, build(builder, *arguments), builder)
            finally:
                self.findings.errors += builder.findings.errors
        self.findings.warnings += part.builder.findings.warnings
        self.done[name] = part
        made: Made = part.made
        return made
