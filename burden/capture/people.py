"""Matching one file of people for each list, and leaving out those not alive on the day.

No key is kept in the result, and remarks give row numbers, never a cell.
"""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import IntEnum, auto

import numpy as np

from burden.capture.histories import Indices
from burden.capture.key_checks import MatchKey, check_deaths, check_keys
from burden.capture.records import (
    OUTSIDE,
    UNKNOWN,
    RecordRemark,
    Records,
    RecordTally,
    band_indices,
    sex_indices,
)
from burden.capture.register import Register
from burden.capture.request import DEFAULT_KEY, CaptureRequest, index_of
from burden.capture.spelling import MISSING, joined_spellings, meaning_of, normalise
from burden.problems import Findings, refuse, some_of
from burden.tables.files import InputFile
from burden.tables.read import read_text_table

LEFT_OUT = "left out"
KEPT = "kept"

NOT_DEAD = MISSING | {"na", "no", "n", "false", "0", "alive", "none", "nat"}
Keys = Sequence[MatchKey]  # of one file's records


@dataclass
class RemarkLog:
    findings: Findings
    remarks: list[RecordRemark] = field(default_factory=list)

    def add(
        self,
        register: Register,
        records: Sequence[int],
        outcome: str,
        reason: str,
        remedy: str = "",
    ) -> None:
        """A remark with a remedy is also a warning."""
        rows = [int(register.table.rows[record]) for record in records]
        self.remarks += [RecordRemark(register.name, row, outcome, reason) for row in rows]
        if rows and remedy:
            noun = "rows" if len(rows) > 1 else "row"
            where = f"{register.table.file.label}, {noun} {some_of(rows)}"
            self.findings.warn(where, f"{outcome}, as {reason}. {remedy}")


def on_list_of_deaths(deaths: Register, keys: Keys, log: RemarkLog) -> set[MatchKey]:
    """Those who died after the day still count."""
    if not deaths.has("death_date"):
        return set(keys)
    if deaths.request.on is None:
        message = (
            "everyone on it is left out, whenever they died. "
            "To keep those alive on a certain day, add --on."
        )
        log.findings.warn(deaths.table.file.label, message)
        return set(keys)
    later = deaths.after_the_day("death_date")
    undated = [record for record, is_later in enumerate(later) if is_later is None and keys[record]]
    reason = "'death_date' is empty or cannot be read"
    log.add(deaths, undated, "counted as dead", reason, "Correct it if it is later.")
    return {key for key, is_later in zip(keys, later, strict=True) if not is_later}


def dead_by_own_dates(register: Register, keys: Keys, log: RemarkLog) -> set[MatchKey]:
    """On a list of cases, a record with no date of death is that of someone alive."""
    if register.request.on is None:
        if register.columns_for("death_date"):
            message = (
                "its dates of death are not used. "
                "To leave out those who had died by a certain day, add --on."
            )
            log.findings.warn(register.table.file.label, message)
        return set()
    if not register.has("death_date"):
        return set()
    dead = set()
    unreadable = []
    cells = register.cells("death_date")
    for record, is_later in enumerate(register.after_the_day("death_date")):
        if not keys[record] or is_later:
            continue
        if is_later is not None:
            dead.add(keys[record])
        elif normalise(cells[record]) not in NOT_DEAD:
            unreadable.append(record)
    reason = "'death_date' cannot be read"
    log.add(register, unreadable, "counted as alive", reason, "Write a date, or leave it empty.")
    return dead


def born_later(
    registers: Sequence[Register], keys: Sequence[Keys], log: RemarkLog
) -> set[MatchKey]:
    """Where a person's records disagree, the first that has a birth date is used."""
    is_unborn: dict[MatchKey, bool] = {}
    for register, list_keys in zip(registers, keys, strict=True):
        if register.request.on is None or not register.has("birth_date"):
            continue
        overruled = []
        for record, is_later in enumerate(register.after_the_day("birth_date")):
            key = list_keys[record]
            if not key or is_later is None:
                continue
            is_unborn.setdefault(key, is_later)
            if is_later and not is_unborn[key]:
                overruled.append(record)
        reason = "an earlier record of the person gives a birth before --on, and that one is used"
        log.add(register, overruled, KEPT, reason, "Check which is right.")
    return {key for key, is_later in is_unborn.items() if is_later}


def warn_if_day_is_unused(registers: Sequence[Register], log: RemarkLog) -> None:
    has_dates = any(
        register.columns_for("birth_date") or register.columns_for("death_date")
        for register in registers
    )
    if registers[0].request.on and not has_dates:
        message = (
            "it is not used, since no file has a column of birth dates or dates of death. "
            "If one has, name it, as in --column death_date=HEADING."
        )
        log.findings.warn("--on", message)


class Fate(IntEnum):
    """Whether a person is counted, or why not."""

    COUNTED = auto()
    ON_DEATHS = auto()
    DIED = auto()
    UNBORN = auto()
    OUTSIDE_AGES = auto()


REASONS = {
    Fate.ON_DEATHS: "the person is on the list of deaths",
    Fate.DIED: "a list dates the person's death on or before --on",
    Fate.UNBORN: "the person was born after --on",
    Fate.OUTSIDE_AGES: "the person is outside the ages asked for",
}


def read_people(request: CaptureRequest, findings: Findings) -> Records:
    registers = _registers(request, findings)
    log = RemarkLog(findings)
    meanings = list(dict.fromkeys(map(meaning_of, request.match or DEFAULT_KEY)))
    short_years = _has_short_years(registers, meanings)
    if short_years:
        findings.warn(
            "Matching",
            "some years have two digits, so no century is known. Write them in full if you can.",
        )
    keys = [_keys(register, meanings, short_years, log) for register in registers]
    keys = _with_joined_digits(keys)
    warn_if_day_is_unused(registers, log)
    on_deaths: set[MatchKey] = set()
    if request.deaths:
        death_keys = keys.pop()
        on_deaths = on_list_of_deaths(registers.pop(), death_keys, log)
        listed_keys = set(filter(None, itertools.chain(*keys)))
        check_deaths(request.deaths.label, set(death_keys), listed_keys, meanings, findings)
    dated_dead: set[MatchKey] = set()
    keys_by_file = {}
    for register, list_keys in zip(registers, keys, strict=True):
        dated_dead |= dead_by_own_dates(register, list_keys, log)
        keys_by_file[register.table.file.label] = set(list_keys) - {()}
    unborn = born_later(registers, keys, log)
    check_keys(keys_by_file, meanings, findings)

    distinct_keys = dict.fromkeys(filter(None, itertools.chain(*keys)))
    numbers = {key: number for number, key in enumerate(distinct_keys)}
    persons = [_person_numbers(list_keys, numbers) for list_keys in keys]

    by = request.by
    if by is None:
        by = ("age",) if len(request.ages) > 1 else ()
    if "age" in by and not request.ages:
        raise refuse("--by", "strata by age need bands. Add them, as in --ages 0-14,15-49,50+.")
    age = None
    if _needs_ages(request, registers):
        age = _attribute("age", registers, persons, len(numbers), log)
    sex = None
    if "sex" in by:
        sex = _attribute("sex", registers, persons, len(numbers), log)

    fates = np.full(len(numbers), Fate.COUNTED)
    if age is not None:
        fates[age == OUTSIDE] = Fate.OUTSIDE_AGES
    not_alive = {Fate.UNBORN: unborn, Fate.DIED: dated_dead, Fate.ON_DEATHS: on_deaths}
    for fate, people in not_alive.items():
        fates[[numbers[key] for key in people if key in numbers]] = fate
    marks = np.zeros((len(numbers), len(registers)), dtype=bool)
    tallies = []
    for index, (register, listed) in enumerate(zip(registers, persons, strict=True)):
        marks[listed[listed >= 0], index] = True
        tallies.append(_tally(register, listed, fates, log))
    return Records(
        lists=tuple(register.name for register in registers),
        marks=marks,
        counts=(fates == Fate.COUNTED).astype(float),
        bands=tuple(request.ages),
        age=age if "age" in by else None,
        sex=sex,
        tallies=tallies,
        remarks=sorted(log.remarks),
    )


def _has_short_years(registers: Sequence[Register], meanings: Sequence[str]) -> bool:
    for register, meaning in itertools.product(registers, meanings):
        if register.is_date(meaning) and register.dates(meaning).short_years:
            return True
    return False


def _person_numbers(keys: Sequence[MatchKey], numbers: dict[MatchKey, int]) -> Indices:
    return np.array([numbers[key] if key else UNKNOWN for key in keys], dtype=np.intp)


def _tally(register: Register, persons: Indices, fates: Indices, log: RemarkLog) -> RecordTally:
    """Counts what became of a list's records, and logs those that are left out."""
    first = _first_records(register, persons, log)
    records = {fate: first[fates[persons[first]] == fate].tolist() for fate in Fate}
    for fate, reason in REASONS.items():
        remedy = "Check the birth date." if fate == Fate.UNBORN else ""
        log.add(register, records[fate], LEFT_OUT, reason, remedy)
    keyed = int(np.count_nonzero(persons >= 0))
    return RecordTally(
        name=register.name,
        records=len(persons),
        unkeyed=len(persons) - keyed,
        repeated=keyed - len(first),
        dead=len(records[Fate.ON_DEATHS]) + len(records[Fate.DIED]),
        outside_ages=len(records[Fate.OUTSIDE_AGES]) + len(records[Fate.UNBORN]),
        kept=len(records[Fate.COUNTED]),
    )


def _registers(request: CaptureRequest, findings: Findings) -> list[Register]:
    """Each list is named for its file, with the folder too where names are shared.

    The deaths come last.
    """
    files: list[InputFile] = list(request.files)
    if request.deaths:
        files.append(request.deaths)
    for earlier, later in itertools.combinations(files, 2):
        if earlier.sha256 == later.sha256:
            raise refuse(later.label, f"this is the same as {earlier.label}. Give each list once.")
    for form in ("{0.stem}", "{0.parent.name} {0.stem}", "{0.name}", "{1} {0.name}"):
        names = [form.format(file.path.absolute(), number) for number, file in enumerate(files, 1)]
        if len(set(map(str.casefold, names))) == len(names):
            break
    names[: len(request.names)] = request.names
    for name in filter(None, request.dates):
        index_of(name, names, "--dates")
    registers = [
        Register(name, read_text_table(file), request)
        for name, file in zip(names, files, strict=True)
    ]
    for register in registers:
        findings.warnings += register.table.warnings
    return registers


def _keys(
    register: Register, meanings: Sequence[str], short_years: bool, log: RemarkLog
) -> list[MatchKey]:
    """A record that cannot be keyed has an empty key."""
    key_parts = [register.key_part(meaning, short_years) for meaning in meanings]
    keys = list(zip(*key_parts, strict=True))
    faulty: dict[str, list[int]] = {}
    for record, key in enumerate(keys):
        if "" in key:
            faulty.setdefault(meanings[key.index("")], []).append(record)
            keys[record] = ()
    if not any(keys):
        part = max(faulty, key=lambda meaning: len(faulty[meaning]))
        message = f"no record can be matched, as '{part}' is empty or cannot be read."
        raise refuse(
            register.table.file.label,
            f"{message} Check that column, or choose others with --match.",
        )
    for meaning, records in faulty.items():
        reason = f"'{meaning}' is empty or cannot be read"
        log.add(register, records, LEFT_OUT, reason, "Correct it to count them.")
    return keys


def _with_joined_digits(keys: list[list[MatchKey]]) -> list[list[MatchKey]]:
    """Each file's keys, with an identifier spelt alike in all of them."""
    parts = itertools.chain.from_iterable(itertools.chain(*keys))
    joined = joined_spellings(parts)
    if not joined:
        return keys

    def respelt(key: MatchKey) -> MatchKey:
        return tuple(joined.get(part, part) for part in key)

    return [list(map(respelt, list_keys)) for list_keys in keys]


def _first_records(register: Register, persons: Indices, log: RemarkLog) -> Indices:
    """Each person's first record on a list."""
    distinct, first, inverse = np.unique(persons, return_index=True, return_inverse=True)
    first_of_person = first[inverse]
    is_repeat = (persons >= 0) & (first_of_person != np.arange(len(persons)))
    for record in np.flatnonzero(is_repeat).tolist():
        first_row = register.table.rows[first_of_person[record]]
        log.add(register, [record], LEFT_OUT, f"it repeats row {first_row}")
    return np.sort(first[distinct >= 0])


def _has(register: Register, what: str) -> bool:
    return register.has(what) or (what == "age" and register.has("birth_date"))


def _needs_ages(request: CaptureRequest, registers: Sequence[Register]) -> bool:
    """A single band, for lists that give no ages, only says which ages they cover."""
    has_ages = any(_has(register, "age") for register in registers)
    if len(request.ages) == 1:
        return has_ages or "age" in (request.by or ())
    return len(request.ages) > 1


def _attribute(
    what: str,
    registers: Sequence[Register],
    persons: Sequence[Indices],
    count: int,
    log: RemarkLog,
) -> Indices:
    """Each person's age band or sex, from the first record that gives it."""
    if not any(_has(register, what) for register in registers):
        raise registers[0].lacks(what)
    values = np.full(count, UNKNOWN, dtype=np.intp)
    for register, listed in zip(registers, persons, strict=True):
        if not _has(register, what):
            continue
        given = _given(what, register)
        known = np.flatnonzero((listed >= 0) & (given != UNKNOWN))
        new = known[values[listed[known]] == UNKNOWN]
        new_persons, first = np.unique(listed[new], return_index=True)
        values[new_persons] = given[new[first]]
        differing = known[values[listed[known]] != given[known]].tolist()
        reason = f"an earlier record of the person gives another {what}, and that one is used"
        log.add(register, differing, KEPT, reason, "Check which is right.")
    for register, listed in zip(registers, persons, strict=True):
        unknown = np.flatnonzero((listed >= 0) & (values[listed] == UNKNOWN)).tolist()
        reason = f"no list gives a usable {what}"
        log.add(register, unknown, "kept in the total only", reason, "Fill it in if you can.")
    return values


def _given(what: str, register: Register) -> Indices:
    if what == "sex":
        return sex_indices(register.sexes())
    bands = register.request.ages
    return band_indices(register.ages(), bands, lambda record: register.where(record, "age"))
