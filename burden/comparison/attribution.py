"""Each headline's change, shared among the assumptions and tables that changed.

A change's share is its Shapley value: its effect, averaged over every order of making the changes.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from burden.assumptions.document import Document
from burden.assumptions.settings import Setting
from burden.assumptions.shape import Key
from burden.comparison.changes import Change
from burden.comparison.differences import differ, differences_in
from burden.comparison.run import Coalition, Coalitions, ComparedRun, DocumentOf, Headline
from burden.cost.lines.line import FORMS
from burden.problems import InputError, some_of
from burden.quantity.axes import Array

MAX_EXACT_PLAYERS = 10
SAMPLED_COALITIONS = 4096
FEWEST_ORDERS = 8
SEED = 2010

Game = Callable[[Coalitions], Array]  # each coalition's value of each figure

# Where an output folder's stored results are not what its assumptions give today.
OTHER_VERSION = "(another version of burden)"
YEARS: Key = ("years",)
VALUES = "values"
COSTS = "costs"
# The name of each player in the Shapley game, with the settings that change together as it.
PlayerKeys = dict[str, list[Key]]


class ShapleyValues(NamedTuple):
    values: Array  # by player and figure
    start: Array  # the figures with no change made
    end: Array  # and with all
    orders: int  # how many were sampled, or 0 where the values are exact
    errors: Array  # the standard error of each value


def shapley(players: int, game: Game) -> ShapleyValues:
    if players <= MAX_EXACT_PLAYERS:
        return _exact(players, game)
    return _sampled(players, game)


def _exact(players: int, game: Game) -> ShapleyValues:
    bitmasks = np.arange(2**players)
    coalitions = ((bitmasks[:, None] >> np.arange(players)) & 1).astype(bool)
    worth = game(coalitions)
    sizes = coalitions.sum(axis=1)
    weights = np.array([1 / (players * math.comb(players - 1, size)) for size in range(players)])
    values = np.zeros((players, worth.shape[1]))
    for player in range(players):
        without_player = bitmasks[~coalitions[:, player]]
        with_player = without_player | (1 << player)
        marginal_gains = worth[with_player] - worth[without_player]
        values[player] = weights[sizes[without_player]] @ marginal_gains
    return ShapleyValues(values, worth[0], worth[-1], 0, np.zeros_like(values))


def _sampled(players: int, game: Game) -> ShapleyValues:
    """Average over random orders, in each of which the players' gains sum to the whole change.

    Each order comes with its reverse, so swapping the sides only flips the signs.
    """
    pairs = max(SAMPLED_COALITIONS // players, FEWEST_ORDERS) // 2
    unshuffled = np.tile(np.arange(players), (pairs, 1))
    forward = np.random.default_rng(SEED).permuted(unshuffled, axis=1)
    backward = players - 1 - forward
    turns = np.concatenate([forward, backward])  # when each player joins, in each order

    has_joined = turns[:, None, :] < np.arange(players + 1)[None, :, None]
    coalitions, position = np.unique(has_joined.reshape(-1, players), axis=0, return_inverse=True)
    worth = game(coalitions)[position.reshape(len(turns), players + 1)]

    gains_by_turn = np.diff(worth, axis=1)
    gains = np.take_along_axis(gains_by_turn, turns[:, :, None], axis=1)
    pair_means = (gains[:pairs] + gains[pairs:]) / 2
    errors = pair_means.std(axis=0, ddof=1) / math.sqrt(pairs)
    return ShapleyValues(pair_means.mean(axis=0), worth[0, 0], worth[0, -1], len(turns), errors)


@dataclass(frozen=True)
class Attribution:
    contributions: Mapping[str, Mapping[Headline, float]] = field(default_factory=dict)
    method: str = ""  # or, where there are no contributions, the reason
    no_effect: frozenset[str] = frozenset()  # settings


def attribute(before: ComparedRun, after: ComparedRun, changes: Sequence[Change]) -> Attribution:
    changed = {change.setting for change in changes if change.setting}
    descriptive = before.study_kind.descriptive
    no_effect = frozenset(key for key in changed if key.partition(".")[0] in descriptive)
    headlines = [key for key in before.outcome.headlines if key in after.outcome.headlines]
    if reason := _obstacle(before, after, headlines):
        return Attribution({}, f"The change cannot be attributed: {reason}.", no_effect)

    assert before.document is not None and after.document is not None
    players = _players(before.document, after.document, changed - no_effect)
    try:
        players, document_of, shares = _share_out(before, after, players, headlines)
    except InputError as error:
        first_sentence = error.problems[0].message.partition(". ")[0]
        reason = f"some changes work only together ({first_sentence})"
        return Attribution({}, f"The change cannot be attributed: {reason}.", no_effect)

    contributions = {}
    for player, (name, keys) in enumerate(players.items()):
        values = shares.values[player]
        moves_a_headline = any(map(differ, shares.start, shares.start + values))
        if moves_a_headline:
            contributions[name] = dict(zip(headlines, values.tolist(), strict=True))
        else:
            contributions[name] = dict.fromkeys(headlines, 0.0)
            if _moves_nothing(before, document_of, player, len(players)):
                no_effect |= _dotted(keys)
    if residuals := _residuals(before, after, headlines, shares):
        contributions[OTHER_VERSION] = residuals
    return Attribution(contributions, _method(shares), no_effect)


def _dotted(keys: Iterable[Key]) -> set[str]:
    return {".".join(key) for key in keys}


def _obstacle(before: ComparedRun, after: ComparedRun, headlines: Sequence[Headline]) -> str:
    """Why the change cannot be attributed, or nothing if it can."""
    for side in (before, after):
        if side.document is None:
            remedy = "Give its output folder instead"
            return f"{side.label} is a workbook without its input tables. {remedy}"
    if unshared := sorted(set(before.places) ^ set(after.places)):
        return (
            f"the two sides have different places ({some_of(unshared)}), "
            "so neither's inputs fit the other"
        )
    if not headlines:
        return "the two sides have no year in common"
    return ""


def _players(before: Document[Any], after: Document[Any], changed: set[str]) -> PlayerKeys:
    """Each changed key on its own, except those that make sense only together.

    Those are the keys of a stage that one side lacks, of a cost line that is new or has changed
    its form, of a line's payers, and of a mapping that each side spells out in its own way.
    """
    only_before = before.settings.keys() - after.settings.keys()
    only_after = after.settings.keys() - before.settings.keys()
    one_sided = only_before | only_after
    mappings_before = {_mapping_of(key, before) for key in only_before}
    mappings_after = {_mapping_of(key, before) for key in only_after}
    respelt_mappings = mappings_before & mappings_after

    lone_values = _values_in(before.settings) ^ _values_in(after.settings)

    players: PlayerKeys = {}
    for key in sorted({*before.settings, *after.settings} - {YEARS}):
        stage = key[0]
        is_absent_before = getattr(before.assumptions, stage) is None
        is_absent_after = getattr(after.assumptions, stage) is None
        mapping = _mapping_of(key, before)
        if is_absent_before != is_absent_after:
            name = stage
        elif stage == VALUES and key[:2] in lone_values:
            continue
        elif stage == COSTS and _form_of(key[1], before) != _form_of(key[1], after):
            name = ".".join(key[:2])
        elif stage == COSTS and key[2] == "payers":
            name = ".".join(key[:3])
        elif mapping in respelt_mappings and key in one_sided:
            name = ".".join(mapping)
        elif ".".join(key) in changed:
            name = ".".join(key)
        else:
            continue
        players.setdefault(name, []).append(key)
    return {name: keys for name, keys in players.items() if changed & _dotted(keys)}


def _values_in(settings: Iterable[Key]) -> set[Key]:
    return {key[:2] for key in settings if key[0] == VALUES}


def _form_of(line: str, document: Document[Any]) -> str | None:
    keys = document.assumptions.costs.get(line)
    return next((form for form in FORMS if getattr(keys, form, None) is not None), None)


def _mapping_of(key: Key, document: Document[Any]) -> Key:
    """The mapping by place or severity that holds a key, or else the key itself."""
    for length in range(1, len(key) + 1):
        shape = document.shape.at(key[:length])
        if shape.kind == "numbers" and not shape.meaning.is_schedule:
            return key[:length]
    return key


def _share_out(
    before: ComparedRun, after: ComparedRun, players: PlayerKeys, headlines: Sequence[Headline]
) -> tuple[PlayerKeys, DocumentOf, ShapleyValues]:
    """Where a coalition is not a valid study, the changes that fail alone become one player."""

    def attempt(players: PlayerKeys) -> tuple[PlayerKeys, DocumentOf, ShapleyValues]:
        document_of = _coalition_documents(before, after, players, headlines)
        game = partial(before.study_kind.totals, document_of, headlines=headlines)
        return players, document_of, shapley(len(players), game)

    try:
        return attempt(players)
    except InputError:
        document_of = _coalition_documents(before, after, players, headlines)
        tied = []
        for player, name in enumerate(players):
            if _fails_alone(before, document_of, player, len(players)):
                tied.append(name)
        if len(tied) < 2:
            raise
        merged = {name: keys for name, keys in players.items() if name not in tied}
        merged[" + ".join(tied)] = list(chain.from_iterable(players[name] for name in tied))
        return attempt(merged)


def _fails_alone(side: ComparedRun, document_of: DocumentOf, player: int, players: int) -> bool:
    """Whether the study is refused with only this change, or with all but this one."""
    everyone = frozenset(range(players))
    try:
        side.study_kind.outcome(document_of(frozenset([player])))
        side.study_kind.outcome(document_of(everyone - {player}))
    except InputError:
        return True
    return False


def _coalition_documents(
    before: ComparedRun, after: ComparedRun, players: PlayerKeys, headlines: Sequence[Headline]
) -> DocumentOf:
    document = before.document
    assert document is not None and after.document is not None
    old = _unranked_settings(document)
    new = _unranked_settings(after.document)
    # A value that only one side has does nothing until a formula names it, so it is always there.
    new_values = _values_in(new) - _values_in(old)
    old |= {key: setting for key, setting in new.items() if key[:2] in new_values}
    keys_by_player = list(players.values())
    if YEARS in old:
        common_years = sorted({str(headline.year) for headline in headlines})
        old[YEARS] = replace(old[YEARS], value=common_years)

    def document_of(coalition: Coalition) -> Document[Any]:
        keys = set(chain.from_iterable(keys_by_player[player] for player in coalition))
        kept = {key: setting for key, setting in old.items() if key not in keys}
        taken = {key: setting for key, setting in new.items() if key in keys}
        return document.with_settings(kept | taken)

    return document_of


def _unranked_settings(document: Document[Any]) -> dict[Key, Setting]:
    """Which file overrides which is settled, and one side's ranks mean nothing to the other."""
    return {
        key: replace(setting, layer=replace(setting.layer, rank=0))
        for key, setting in document.settings.items()
    }


def _moves_nothing(side: ComparedRun, document_of: DocumentOf, player: int, players: int) -> bool:
    """A change can leave every headline be and still move results, as the shares of causes do."""
    everyone = frozenset(range(players))
    for others in dict.fromkeys([frozenset[int](), everyone - {player}]):
        old = side.study_kind.outcome(document_of(others)).figures
        new = side.study_kind.outcome(document_of(others | {player})).figures
        if differences_in(old, new):
            return False
    return True


def _residuals(
    before: ComparedRun, after: ComparedRun, headlines: Sequence[Headline], shares: ShapleyValues
) -> dict[Headline, float]:
    """The part of each headline's change that no player explains, or nothing if all are 0."""
    residuals = dict.fromkeys(headlines, 0.0)
    starts = shares.start.tolist()
    ends = shares.end.tolist()
    for headline, start, end in zip(headlines, starts, ends, strict=True):
        old = before.outcome.headlines[headline].value
        new = after.outcome.headlines[headline].value
        if differ(old, start) or differ(new, end):
            residuals[headline] = (new - end) - (old - start)
    return residuals if any(residuals.values()) else {}


def _method(shares: ShapleyValues) -> str:
    if not shares.orders:
        return (
            "Exact Shapley values: each change's effect, "
            "averaged over every order of making the changes."
        )
    players = len(shares.values)
    method = f"Sampled Shapley values, from {shares.orders} seeded orders of the {players} changes."
    sizes = abs(shares.values).sum(axis=0)
    errors = shares.errors.max(axis=0)
    relative_errors = [error / size for error, size in zip(errors, sizes, strict=True) if size > 0]
    if relative_errors:
        worst = max(relative_errors)
        method += f" The largest standard error is {worst:.2%} of the parts' combined size."
    return method
