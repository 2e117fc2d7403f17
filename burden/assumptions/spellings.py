"""One entry of a mapping may be spelt in several ways, such as `KEN.blind` and `blind.KEN`."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache

from burden.assumptions.fields import GROWTH_KEY
from burden.assumptions.shape import Key, Shape
from burden.dimensions import SEXES, parse_age
from burden.tables.labels import SEX_OF_WORD

Identity = tuple[Key, Key]  # the mapping's key, and the entry's labels in a standard order


@lru_cache(maxsize=1024)
def identity(key: Key, shape: Shape) -> Identity:
    """It is the same for every spelling. A key that is no entry has no labels."""
    root = shape.root_of(key) or key
    labels = []
    for length, name in enumerate(key[len(root) :], len(root) + 1):
        is_like_a_keyword = key[:length] in shape.own_labels
        labels.append(f"'{name}'" if is_like_a_keyword else _standard(name))
    return root, tuple(sorted(labels))


def is_year(label: str) -> bool:
    return len(label) == 4 and label.isdecimal()


def is_about_time(label: str) -> bool:
    return label == GROWTH_KEY or is_year(label)


@lru_cache(maxsize=4096)
def _standard(label: str) -> str:
    """A letter, a bare number or `Male` may be the name of a place, so they stay as they are."""
    if len(label) == 1 or label.isdecimal() or label == "Male":
        return label
    if SEX_OF_WORD.get(label.casefold()) in SEXES:
        return SEX_OF_WORD[label.casefold()]
    with suppress(ValueError):
        return parse_age(label).label
    return label


class Spellings:
    """Finds entries among some keys, however they are spelt."""

    def __init__(self, keys: Iterable[Key], shape: Shape) -> None:
        self.shape = shape
        self._keys: dict[Identity, list[Key]] = defaultdict(list)
        self._with_label: dict[tuple[Key, str], set[Key]] = defaultdict(set)
        for key in keys:
            root, labels = identity(key, shape)
            self._keys[root, labels].append(key)
            for label in labels:
                self._with_label[root, label].add(key)

    def same(self, key: Key) -> list[Key]:
        return self._keys.get(identity(key, self.shape), [])

    def narrower(self, key: Key) -> dict[Key, set[str]]:
        """The entries that have all of an entry's labels and more, each with those others."""
        root, labels = identity(key, self.shape)
        if not labels:
            return {}
        keys = set.intersection(*(self._with_label[root, label] for label in labels))
        narrower = {}
        for other in sorted(keys):
            if more := set(identity(other, self.shape)[1]).difference(labels):
                narrower[other] = more
        return narrower
