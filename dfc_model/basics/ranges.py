"""The range of a numeric input, and the one reader of typed numbers."""

import math
import re
import sys
import unicodedata
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice
from numbers import Real
from typing import Any

import numpy as np

from dfc_model.basics.errors import InputError, quoted
from dfc_model.basics.message import Message

_NOISE = 64 * sys.float_info.epsilon
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE | re.ASCII)
_THOUSANDS = re.compile(r"[1-9]\d{0,2}((,\d{3})+|(\.\d{3})+)")
_THOUSANDS_BY_SPACE = re.compile(r"[+-]?[1-9]\d{0,2}(\s\d{3})+([.,]\d+)?")
_SIGNS = str.maketrans("−–‐‑‒﹣－＋．。，٫", "-------+..,.")


@dataclass(frozen=True)
class Range:
    low: float
    high: float
    whole: bool = False

    def __str__(self) -> str:
        return f"{_bound(self.low)} to {_bound(self.high)}"

    def check(self, name: str, value: object) -> float:
        """The value as a plain int or float, or an InputError that names the range."""
        if isinstance(value, np.ndarray) and value.ndim == 0:
            value = value[()]
        if isinstance(value, Real) and not isinstance(value, bool):
            number = self._without_noise(value)
            is_in_range = self.low <= number <= self.high
            if is_in_range and not self.whole:
                return float(number) + 0.0  # no negative zero
            if is_in_range and number % 1 == 0:
                return int(number)
        raise self._refusal(name, value)

    def _without_noise(self, value: Any) -> float:
        """The short decimal that arithmetic just missed, as in 0.30000000000000004."""
        if not isinstance(value, float | np.floating) or not math.isfinite(value):
            return value  # type: ignore[no-any-return]
        if isinstance(value, np.float32 | np.float16):
            short = float(f"{value:.5g}")
            noise = 4 * float(np.finfo(value).eps)
        else:
            short = float(f"{value:.10g}")
            noise = _NOISE
        number = float(value)
        if self.low - _NOISE < number < self.low:
            return self.low
        return short if abs(number - short) <= noise * abs(short) else number

    def parse(self, name: str, text: str) -> float:
        """Read a typed number. A comma or a point is a decimal mark, or groups the digits.

        If both readings are in range it is refused. A count such as 10,000 is taken as we print it.
        """
        digits = in_ascii(text)
        spellings = [digits.replace(",", ".")]
        if _THOUSANDS.fullmatch(digits):
            is_a_count = self.whole and "," in digits
            spellings = [*([] if is_a_count else spellings), re.sub("[.,]", "", digits)]
        readings = []
        for spelling in spellings:
            with suppress(InputError):
                if len(spelling) <= 100 and _NUMBER.fullmatch(spelling):
                    readings.append(self.check(name, (exactly if self.whole else float)(spelling)))
        if not readings:
            raise self._refusal(name, text)
        if len(readings) > 1:
            small, large = readings
            # A zero more or less keeps the small one from looking like thousands again.
            plain = f"{small:g}0" if _THOUSANDS.fullmatch(f"{small:g}") else f"{small:g}"
            raise InputError(
                Message(
                    "`{}`: {} is ambiguous: write {} or {:.0f}", name, quoted(text), plain, large
                )
            )
        return readings[0]

    def _refusal(self, name: str, value: object) -> InputError:
        kind = "a whole number" if self.whole else "a number"
        return InputError(
            Message("`{}` must be {} from {}, not {}", name, kind, self, quoted(value))
        )


def in_ascii(number: str) -> str:
    """With the digits and signs of any keyboard as ASCII's. All else stays, to be refused."""
    digits = "".join(str(unicodedata.decimal(char, char)) for char in number.strip())
    digits = digits.translate(_SIGNS)
    return re.sub(r"\s", "", digits) if _THOUSANDS_BY_SPACE.fullmatch(digits) else digits


def values_in(name: str, collection: object, most: int) -> list[Any] | None:
    """The first `most` values of a list, an array or a table. None if it is no such thing.

    Iterating over a DataFrame would give its labels, so an array is asked for its values.
    """
    if hasattr(collection, "__array__"):
        array = np.asanyarray(collection)
        if array.ndim == 0:
            return None
        if array.size != max(array.shape):
            raise InputError(
                Message(
                    "`{}` must be one row or one column, not a table of shape {}", name, array.shape
                )
            )
        return list(array.ravel()[:most])
    if isinstance(collection, Iterable) and not isinstance(collection, str | bytes | Mapping):
        return list(islice(collection, most))
    return None


def exactly(text: str) -> float:
    """A whole number as an int, however it is spelled, since a float would lose its last digits."""
    number = float(text)
    is_whole = abs(number) < 1e30 and Decimal(text) % 1 == 0
    return int(Decimal(text)) if is_whole else number


def _bound(value: float) -> str:
    return f"{int(value):,}" if value == int(value) else f"{value:g}"


AUTO = "auto"
"""What a user writes in place of a number that the program is to choose."""
UNIT = Range(0, 1)
RATE = Range(0, 100)
SEED = Range(0, 2**63 - 1, whole=True)
