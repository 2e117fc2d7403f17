"""The units that figures are shown in."""

import math
from dataclasses import dataclass

import numpy as np

from burden.quantity.axes import Array

THOUSAND = 1e3
MILLION = 1e6
BILLION = 1e9
WORDS = {1.0: "", THOUSAND: "thousand", MILLION: "million", BILLION: "billion"}


@dataclass(frozen=True)
class Unit:
    size: float
    symbol: str = ""  # of money

    @property
    def label(self) -> str:
        """As in `$ billion`, `000s` or `million`."""
        if not self.symbol and self.size == THOUSAND:
            return "000s"
        return f"{self.symbol} {WORDS[self.size]}".strip() or "number"


def with_symbol(amount: str, symbol: str) -> str:
    """Money in a sentence, as in `$12.5 million` or `12.5 million EUR`."""
    is_a_sign = len(symbol) <= 1 or symbol in ("US$", "Int$")
    return symbol + amount if is_a_sign else f"{amount} {symbol}"


def fitting_size(size: float, values: Array, least: float) -> float:
    """Step down by thousands until the median of the non-zero values shows as `least` or more."""
    magnitudes = np.sort(abs(values[values != 0]))
    if not len(magnitudes):
        return size
    median = magnitudes[len(magnitudes) // 2]
    while size > 1 and median < least * size:
        size /= THOUSAND
    return size


def decimals_for(values: Array, digits: int, most: int) -> int:
    """Enough to give the smallest of the values `digits` significant digits, up to `most`."""
    magnitudes = abs(values[np.isfinite(values)])
    visible = magnitudes[magnitudes >= 10.0**-most]
    if not visible.size:
        return 0
    whole_digits = math.floor(math.log10(visible.min())) + 1
    return min(max(digits - whole_digits, 0), most)
