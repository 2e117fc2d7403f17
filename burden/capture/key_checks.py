"""Signs that a key joins different people, or fails to join the same person."""

import itertools
from collections import Counter
from collections.abc import Callable, Mapping, Sequence

from burden.capture.spelling import ungrouped
from burden.problems import Findings, some_of

MatchKey = tuple[str, ...]

FALSE_MATCH_SHARE = 0.02  # more false matches than this share are worth a warning
PERSONAL = ("initials", "name", "first_name", "last_name", "birth_date", "sex")


def check_keys(
    lists: Mapping[str, set[MatchKey]], meanings: Sequence[str], findings: Findings
) -> None:
    """`lists` has each file's keys, and `meanings` says what their parts are."""
    keys = list(lists.values())
    if len(meanings) > 1:
        _check_false_matches(keys, findings)
    for index, meaning in enumerate(meanings):
        if meaning not in PERSONAL:
            _check_near_matches(keys, index, meaning, findings)
    _check_isolated_lists(lists, meanings, findings)


def check_deaths(
    label: str,
    deaths: set[MatchKey],
    listed: set[MatchKey],
    meanings: Sequence[str],
    findings: Findings,
) -> None:
    if deaths.isdisjoint(listed):
        message = "nobody here is on any list, so this file leaves nobody out."
        findings.warn(label, f"{message} {_remedy_for_no_match(deaths, listed, meanings)}")


def _check_false_matches(lists: Sequence[set[MatchKey]], findings: Findings) -> None:
    matches = _matches(lists)
    pairs = sum(len(one) * len(other) for one, other in itertools.combinations(lists, 2))
    people = set().union(*lists)
    by_chance = min(_chance_of_same_key(people) * pairs, matches)
    if by_chance > max(FALSE_MATCH_SHARE * matches, 1):
        findings.warn(
            "Matching",
            f"about {by_chance:,.0f} of the {matches:,} matches may be different people who share "
            "a key. That lowers the estimate. Use fuller names or an identifier in --match.",
        )


def _check_near_matches(
    lists: Sequence[set[MatchKey]], index: int, meaning: str, findings: Findings
) -> None:
    """Identifiers that differ only in a way that may or may not matter."""
    identifiers = {key[index] for key in itertools.chain.from_iterable(lists)}

    def warn_if_more_match(simplify: Callable[[str], str], what: str, remedy: str) -> None:
        if all(simplify(text) == text for text in identifiers):
            return
        simplified = [_with_part_changed(keys, index, simplify) for keys in lists]
        lost = _matches(simplified) - _matches(lists)
        if lost > 0:
            message = f"{lost:,} more records would match if {what} '{meaning}' were ignored."
            findings.warn("Matching", f"{message} {remedy}")

    warn_if_more_match(
        _without_leading_zeros,
        "the zeros that begin",
        "A spreadsheet may have dropped them: write it one way in all.",
    )
    warn_if_more_match(
        _letters_and_digits,
        "the spaces and punctuation in",
        "If they are the same people, write it one way in all.",
    )


def _check_isolated_lists(
    lists: Mapping[str, set[MatchKey]], meanings: Sequence[str], findings: Findings
) -> None:
    """Lists that share nobody with the rest most likely write their keys another way."""
    main, *isolated = sorted(_linked_groups(lists), key=len, reverse=True)
    main_keys = set().union(*(lists[label] for label in main))
    for group in isolated:
        keys = set().union(*(lists[label] for label in group))
        message = f"nobody here matches anybody in {some_of(main)}, which raises the estimate."
        remedy = _remedy_for_no_match(keys, main_keys, meanings)
        findings.warn(some_of(group), f"{message} {remedy}")


def _linked_groups(lists: Mapping[str, set[MatchKey]]) -> list[list[str]]:
    """The lists, in groups that have nobody in common."""
    groups: list[list[str]] = []
    for label, keys in lists.items():
        linked = []
        for group in list(groups):
            if any(not keys.isdisjoint(lists[other]) for other in group):
                groups.remove(group)
                linked += group
        groups.append([*linked, label])
    return groups


def _remedy_for_no_match(one: set[MatchKey], other: set[MatchKey], meanings: Sequence[str]) -> str:
    """It names the part of the key without which most would match, if any would."""
    matches_without = {}
    for index, meaning in enumerate(meanings):
        blanked = [_with_part_changed(keys, index, lambda _: "") for keys in (one, other)]
        matches_without[meaning] = _matches(blanked)
    suspect = max(meanings, key=matches_without.__getitem__)
    part = f"'{suspect}'" if matches_without[suspect] else "the key"
    return f"Check that {part} is written the same way in every file."


def _without_leading_zeros(text: str) -> str:
    return ungrouped(text).lstrip("0") if text.startswith("0") else text


def _letters_and_digits(text: str) -> str:
    return "".join(filter(str.isalnum, text))


def _with_part_changed(
    keys: set[MatchKey], index: int, change: Callable[[str], str]
) -> set[MatchKey]:
    return {(*key[:index], change(key[index]), *key[index + 1 :]) for key in keys}


def _matches(lists: Sequence[set[MatchKey]]) -> int:
    return sum(len(one & other) for one, other in itertools.combinations(lists, 2))


def _chance_of_same_key(people: set[MatchKey]) -> float:
    """For two different people, if the key's parts are independent."""
    chance = 1.0
    pairs = max(len(people) * (len(people) - 1), 1)
    for part in zip(*people, strict=True):
        chance *= sum(count * (count - 1) for count in Counter(part).values()) / pairs
    return chance
