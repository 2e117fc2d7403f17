"""The text of a formula as a tree. Only arithmetic is known, and no text is ever run as Python."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

MAX_CHARACTERS = 1000
MAX_DEPTH = 40
SPELLINGS = {"**": "^", "×": "*", "·": "*", "÷": "/", "−": "-", "–": "-"}
TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,3})?(?:\s*%)?)"
    r"|(?P<name>[^\W\d]\w*)"
    r"|(?P<symbol>\*\*|\S)"
)
ADVICE = {
    ",": "Write numbers with a decimal point and no thousands mark.",
    ";": "Put a comma between a function's arguments.",
    "%": "A % sign follows a number, as in 30%.",
    ")": "Remove it, or open a bracket before it.",
}
ARITHMETIC = "A formula has numbers, names, + - * / ^ and round brackets."


class FormulaError(ValueError):
    """Its message names the offending part, and ends with a remedy."""


@dataclass(frozen=True)
class Expression:
    """`op` is `number`, `name`, `call`, `negative`, or one of + - * / ^."""

    op: str
    text: str
    args: tuple["Expression", ...] = ()
    name: str = ""  # of a name or a function, in lower case
    number: float = 0
    depth: int = 1

    def walk(self) -> list["Expression"]:
        """Its parts, innermost first, and then itself."""
        parts = []
        for arg in self.args:
            parts += arg.walk()
        return [*parts, self]

    @property
    def names(self) -> set[str]:
        return {part.name for part in self.walk() if part.op == "name"}

    @property
    def functions(self) -> set[str]:
        return {part.name for part in self.walk() if part.op == "call"}

    def added_names(self) -> list[str]:
        """The names that are whole terms of it, and are added."""
        if self.op == "+":
            return [*self.args[0].added_names(), *self.args[1].added_names()]
        if self.op == "-":
            return self.args[0].added_names()
        return [self.name] if self.op == "name" else []


class Token(NamedTuple):
    kind: str  # number, name, end, or the symbol itself
    start: int
    end: int


@lru_cache(maxsize=512)
def parse_formula(text: str) -> Expression:
    text = " ".join(text.split()).removeprefix("=").strip()
    if len(text) > MAX_CHARACTERS:
        message = f"this formula is longer than {MAX_CHARACTERS:,} characters."
        raise FormulaError(f"{message} Split it into several lines.")
    return _Parser(text).formula()


class _Parser:
    """Recursive descent: a sum of products of signed powers of atoms."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = []
        for match in TOKEN.finditer(text):
            kind = SPELLINGS.get(match[0], match[0]) if match["symbol"] else str(match.lastgroup)
            self.tokens.append(Token(kind, match.start(), match.end()))
        self.tokens.append(Token("end", len(text), len(text)))
        self.index = 0
        self.open_brackets = 0

    def formula(self) -> Expression:
        expression = self._sum()
        self._expect("end")
        return expression

    @property
    def _next(self) -> Token:
        return self.tokens[self.index]

    def _take(self, *kinds: str) -> Token | None:
        token = self._next
        if token.kind not in kinds:
            return None
        self.index += 1
        return token

    def _expect(self, kind: str) -> None:
        if self._take(kind):
            return
        if self._next.kind == "end":
            raise FormulaError(f"a bracket in '{self.text}' is not closed. Add ')'.")
        is_operand = self._next.kind in ("number", "name", "(")
        raise self._unexpected("Put an operator, such as *, before it." if is_operand else "")

    def _unexpected(self, remedy: str) -> FormulaError:
        token = self._next
        if token.kind == "end":
            return FormulaError(f"the formula '{self.text}' ends too soon. Finish it.")
        found = self.text[token.start : token.end]
        before = self.text[: token.start].strip()[-30:]
        place = f"after '{before}'" if before else "at the start"
        remedy = remedy or ADVICE.get(token.kind, ARITHMETIC)
        return FormulaError(f"did not expect '{found}' {place}. {remedy}")

    def _made(self, op: str, start: int, *args: Expression, name: str = "") -> Expression:
        """An expression that runs from `start` to the last token taken."""
        text = self.text[start : self.tokens[self.index - 1].end]
        depth = 1 + max((arg.depth for arg in args), default=0)
        if depth > MAX_DEPTH:
            raise _too_deep()
        return Expression(op, text, args, name.casefold(), depth=depth)

    def _sum(self) -> Expression:
        start = self._next.start
        left = self._product()
        while operator := self._take("+", "-"):
            left = self._made(operator.kind, start, left, self._product())
        return left

    def _product(self) -> Expression:
        start = self._next.start
        left = self._power()
        while operator := self._take("*", "/"):
            left = self._made(operator.kind, start, left, self._power())
        return left

    def _power(self) -> Expression:
        """Spreadsheets and algebra read `-a^b` and `a^b^c` differently, so both are refused."""
        start = self._next.start
        is_signed = self._next.kind == "-"
        base = self._signed()
        if not self._take("^"):
            return base
        exponent = self._signed()
        power = self._made("^", start, base, exponent)
        if is_signed:
            readings = f"-({power.text[1:].strip()}) or ({base.text})^{exponent.text}"
            raise FormulaError(f"'{power.text}' can be read in two ways. Write {readings}.")
        if self._next.kind == "^":
            remedy = "Write (a^b)^c or a^(b^c)."
            raise FormulaError(f"a second ^ after '{power.text}' can be read in two ways. {remedy}")
        return power

    def _signed(self) -> Expression:
        start = self._next.start
        is_negative = False
        while sign := self._take("+", "-"):
            is_negative ^= sign.kind == "-"
        atom = self._atom()
        return self._made("negative", start, atom) if is_negative else atom

    def _atom(self) -> Expression:
        if self._take("("):
            inner = self._bracketed()
            self._expect(")")
            return inner
        token = self._take("number", "name")
        if token is None:
            is_misplaced = self._next.kind in ("*", "/", "^", ")", ",")
            raise self._unexpected("Put a number or a name before it." if is_misplaced else "")
        text = self.text[token.start : token.end]
        if token.kind == "number":
            return Expression("number", text, number=_number(text))
        if not self._take("("):
            return self._made("name", token.start, name=text)
        args = [self._bracketed()]
        while self._take(","):
            args.append(self._bracketed())
        self._expect(")")
        return self._made("call", token.start, *args, name=text)

    def _bracketed(self) -> Expression:
        self.open_brackets += 1
        if self.open_brackets > MAX_DEPTH:
            raise _too_deep()
        inner = self._sum()
        self.open_brackets -= 1
        return inner


def _number(text: str) -> float:
    number = float(Decimal(text[:-1].strip()) / 100) if text.endswith("%") else float(text)
    if not math.isfinite(number):
        raise FormulaError(f"the number {text} is too large to work with. Correct it.")
    return number


def _too_deep() -> FormulaError:
    message = f"this formula is more than {MAX_DEPTH} operations or brackets deep."
    return FormulaError(f"{message} Split it into several lines.")
