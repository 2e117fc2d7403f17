"""A file's years join those that it inherits, though its author may have meant to replace them."""

from collections import defaultdict
from collections.abc import Collection

from burden.assumptions.settings import Revision, Setting
from burden.assumptions.spellings import Identity, identity, is_year
from burden.problems import some_of

Series = dict[int, Setting]  # by year


def warn_of_kept_years(revision: Revision) -> None:
    inherited = revision.inherited()
    new = [setting for key, setting in revision.after.items() if key not in inherited]
    written = _series_in(new, revision)
    if not written:
        return
    before = _series_in(revision.before.values(), revision)
    for labels, kept in _series_in(inherited.values(), revision).items():
        if labels in written and _is_new_series(written[labels], before[labels], kept):
            _warn(revision, written[labels], kept)


def _series_in(settings: Collection[Setting], revision: Revision) -> dict[Identity, Series]:
    """The entries that have a year, by their other labels."""
    series: dict[Identity, Series] = defaultdict(dict)
    for setting in settings:
        if not any(map(is_year, setting.key)):
            continue
        root, labels = identity(setting.key, revision.shape)
        others = tuple(label for label in labels if not is_year(label))
        for year in filter(is_year, labels):
            series[root, others][int(year)] = setting
    return series


def _is_new_series(written: Series, before: Series, kept: Series) -> bool:
    """It adds a year, or spans one that it leaves. Otherwise it only corrects some values."""
    spans_a_kept_year = any(min(written) < year < max(written) for year in kept)
    return spans_a_kept_year or not written.keys() <= before.keys()


def _warn(revision: Revision, written: Series, kept: Series) -> None:
    years = sorted(kept)
    values = some_of(f"{year}: {kept[year].value.value:g}" for year in years)
    removals = some_of((f"'{'.'.join(kept[year].key)}: null'" for year in years), 24)
    message = (
        f"these years join the inherited ones, which still apply ({values}, from "
        f"{kept[years[0]].set_in}). To drop those, add {removals}. To keep them, repeat them here."
    )
    revision.findings.warn(written[min(written)].where, message)
