"""What is wrong with a user's input, where it is, and what to do about it."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

# Looking for the nearest name takes time, and no one reads further than this.
MAX_ERRORS = 200


@dataclass(frozen=True)
class Problem:
    """One mistake or warning.

    `where` names the file and the place in it; `message` ends with the remedy.
    """

    where: str
    message: str

    def __str__(self) -> str:
        return f"{self.where}: {self.message}"

    @classmethod
    def parse(cls, text: str) -> "Problem":
        """One that was stored as text."""
        where, _, message = text.partition(": ")
        return cls(where, message)


class Note(Problem):
    """What readers should know of an input, though its writer has nothing to mend."""


class InputError(ValueError):
    """Input that cannot be used. `problems` holds every mistake that was found."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = tuple(dict.fromkeys(problems))

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))

    def __reduce__(self) -> tuple[type["InputError"], tuple[Problem, ...]]:
        """So that it comes back from another process, whatever arguments a subclass takes."""
        return InputError, self.problems


class Findings:
    """Collects mistakes, so that the user hears of all of them at once, and warnings."""

    def __init__(self) -> None:
        self.errors: list[Problem] = []
        self.warnings: list[Problem] = []

    def error(self, where: str, message: str) -> None:
        self.errors.append(Problem(where, message))
        if len(self.errors) >= MAX_ERRORS:
            self.raise_errors()

    def warn(self, where: str, message: str) -> None:
        self.warnings.append(Problem(where, message))

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """Keep an InputError's problems and carry on after the block."""
        try:
            yield
        except InputError as error:
            self.errors.extend(error.problems)

    def raise_errors(self) -> None:
        if self.errors:
            raise InputError(*self.errors)


def refuse(where: str, message: str) -> InputError:
    return InputError(Problem(where, message))


def suggestion(name: str, valid: Iterable[str]) -> str:
    """A sentence that offers the nearest valid name, or else lists the valid names."""
    by_lower_case = {choice.casefold(): choice for choice in valid}
    nearest = difflib.get_close_matches(name.casefold(), by_lower_case, n=1)
    if nearest:
        return f"Did you mean '{by_lower_case[nearest[0]]}'?"
    if by_lower_case:
        return f"Choose from: {some_of(by_lower_case.values(), 24)}."
    return "Remove it."


def some_of(names: Iterable[object], most: int = 8) -> str:
    """Names joined by commas, cut short when they are many."""
    texts = [str(name) for name in names]
    listed = ", ".join(texts[:most])
    if len(texts) > most:
        return f"{listed} and {len(texts) - most:,} more"
    return listed
