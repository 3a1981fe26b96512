"""A number with its error, and a curve with its errors."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from dfc_model.basics.arrays import Floats


class _Arithmetic:
    """Sums and products with plain numbers, which carry the error along."""

    __array_priority__ = 1000  # NumPy's numbers then leave `2 * estimate` to this class.
    __slots__ = ()

    def _mapped(self, factor: Any, offset: Any) -> Self:
        """Return factor × self + offset."""
        if isinstance(factor, _Arithmetic) or isinstance(offset, _Arithmetic):
            raise TypeError(
                "two estimates may be correlated, so the error of their combination is unknown: "
                'use their .mean, or see "A bootstrap" in docs/python.md'
            )
        parts: Any = self
        mean, error = parts
        made: Self = type(parts)(
            None if mean is None else mean * factor + offset,
            None if error is None else error * abs(factor),
        )
        return made

    def __add__(self, other: Any) -> Self:
        return self._mapped(1, other)

    def __mul__(self, other: Any) -> Self:
        return self._mapped(other, 0)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Self:
        return self * -1

    def __sub__(self, other: Any) -> Self:
        return self._mapped(1, -other)

    def __rsub__(self, other: Any) -> Self:
        return self._mapped(-1, other)

    def __truediv__(self, other: Any) -> Self:
        return self._mapped(1 / other, 0)

    def __rtruediv__(self, other: Any) -> Self:
        mean = np.asarray(self)[()]
        return self._mapped(other / mean**2, 0)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Floats:
        parts: Any = self
        return np.array(parts.mean, dtype or float)


class _MeanAndError(NamedTuple):
    mean: float | None = None
    stderr: float | None = None


class Estimate(_Arithmetic, _MeanAndError):
    """A `mean` over replicas and its standard error, `stderr`. None is undefined.

    Arithmetic with a plain number gives an estimate. `float` and NumPy take the mean.

    >>> mean, stderr = 10 * Estimate.of(np.array([1.0, 3.0]))
    >>> mean, stderr
    (20.0, 10.0)
    """

    __slots__ = ()

    @classmethod
    def of(cls, samples: Floats) -> "Estimate":
        """Return the mean of independent samples."""
        return cls(float(samples.mean()), stderr(samples))

    def __float__(self) -> float:
        if self.mean is None:
            raise ValueError("this estimate is undefined: see the status of its result")
        return float(self.mean)

    def __str__(self) -> str:
        return "undefined" if self.mean is None else f"{self.mean:.5g} ± {self.stderr or 0:.2g}"


@dataclass(frozen=True, eq=False)
class Estimates(_Arithmetic):
    """The same for each point of a curve. Both arrays are empty if nothing was measured."""

    mean: Floats
    stderr: Floats

    def __post_init__(self) -> None:
        if np.shape(self.mean) != np.shape(self.stderr):
            raise ValueError("its means and errors differ in number")

    def __iter__(self) -> Iterator[Floats]:
        return iter((self.mean, self.stderr))


def stderr(samples: Floats) -> float:
    return float(samples.std(ddof=1) / np.sqrt(len(samples)))
