"""The range of a numeric input, and the one reader of typed numbers."""

import math
import re
import sys
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from dfc_model.model.errors import InputError, quoted

_NOISE = 64 * sys.float_info.epsilon
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE | re.ASCII)
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})+")


@dataclass(frozen=True)
class Range:
    low: float
    high: float
    whole: bool = False

    def __str__(self) -> str:
        return f"{_bound(self.low)} to {_bound(self.high)}"

    def check(self, name: str, value: object) -> float:
        """The value as a plain int or float, or an InputError that names the range."""
        value = value[()] if isinstance(value, np.ndarray) and not value.ndim else value
        if isinstance(value, Real) and not isinstance(value, bool):
            number = self._without_noise(value)
            if self.low <= number <= self.high and not (self.whole and number % 1):
                return int(number) if self.whole else float(number) + 0.0  # no negative zero
        raise self._refusal(name, value)

    def _without_noise(self, value: Any) -> float:
        """The short decimal that arithmetic just missed, as in 0.30000000000000004."""
        if not isinstance(value, float | np.floating) or not math.isfinite(value):
            return value  # type: ignore[no-any-return]
        is_single = isinstance(value, np.float32 | np.float16)
        digits, noise = (5, 4 * float(np.finfo(value).eps)) if is_single else (10, _NOISE)
        number, short = float(value), float(f"{value:.{digits}g}")
        if self.low - _NOISE < number < self.low:
            return self.low
        return short if abs(number - short) <= noise * abs(short) else number

    def parse(self, name: str, text: str) -> float:
        """Read a typed number. A comma is a decimal mark, or groups the digits of a count."""
        digits = text.strip().replace("−", "-")
        grouped = _THOUSANDS.fullmatch(digits)
        if grouped and not self.whole and self.high >= 1000 and digits.count(",") == 1:
            raise InputError(f"`{name}`: {quoted(text)} is ambiguous; write it without a comma")
        groups_digits = grouped and (self.whole or digits.count(",") > 1)
        digits = digits.replace(",", "" if groups_digits else ".")
        if len(digits) > 100 or not _NUMBER.fullmatch(digits):
            raise self._refusal(name, text)
        try:
            return self.check(name, exactly(digits) if self.whole else float(digits))
        except InputError:
            raise self._refusal(name, text) from None

    def _refusal(self, name: str, value: object) -> InputError:
        kind = "a whole number" if self.whole else "a number"
        return InputError(f"`{name}` must be {kind} from {self}, not {quoted(value)}")


def exactly(text: str) -> float:
    """A whole number as an int, however it is spelled, since a float would lose its last digits."""
    number = float(text)
    return int(Decimal(text)) if abs(number) < 1e30 and not Decimal(text) % 1 else number


def _bound(value: float) -> str:
    return f"{int(value):,}" if value == int(value) else f"{value:g}"


AUTO = "auto"
"""What a user writes in place of a number that the program is to choose."""
UNIT = Range(0, 1)
RATE = Range(0, 100)
SEED = Range(0, 2**63 - 1, whole=True)
