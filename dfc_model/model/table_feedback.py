"""Any entry law, as a table of α(n) for each number of cars that the detector can hold."""

import warnings
from collections.abc import Callable, Sequence, Set
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from dfc_model.basics.errors import InputError, quoted
from dfc_model.basics.message import Message
from dfc_model.basics.ranges import Range, values_in
from dfc_model.model.detector import Detector
from dfc_model.model.feedback_law import FeedbackLaw

Function = Callable[[float], float]

_WHOLE_CAR = 1e-9  # n/ℓ × ℓ misses n by less
_MOST_SPARE_RATES = 1_000_000  # so that an endless iterator is refused too


@dataclass(frozen=True)
class TableLaw(FeedbackLaw):
    table: tuple[float, ...]

    def rate(self, density: float) -> float:
        """Interpolated between whole numbers of cars."""
        table = self.table
        cars = min(max(density, 0), 1) * (len(table) - 1)
        if abs(cars - round(cars)) < _WHOLE_CAR:
            return table[round(cars)]
        below = int(cars)
        return table[below] + (cars - below) * (table[below + 1] - table[below])

    @cached_property
    def top_rate(self) -> float:
        return max(self.table)

    @cached_property
    def rises(self) -> bool:
        return any(after > before for before, after in pairwise(self.table))

    @cached_property
    def steepest(self) -> float:
        return float(np.abs(np.diff(self.table)).max()) * (len(self.table) - 1)

    @cached_property
    def knots(self) -> Sequence[float]:
        length = len(self.table) - 1
        own = {cars / length for cars in range(length + 1)}
        return sorted(own | set(super().knots))

    def holds_free_flow(self, density: float) -> bool:
        """Where it falls by more than 1 for each unit of density, between two cars."""
        length = len(self.table) - 1
        below = min(int(density * length), length - 1)
        return (self.table[below] - self.table[below + 1]) * length > 1 + 1e-9


class Tabulated(tuple[float, ...]):
    """A table that remembers its function, in memory only: a lambda cannot go to a process."""

    function: Function

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple, (tuple(self),)

    def __deepcopy__(self, memo: object) -> "Tabulated":
        return self


def checked_table(law: object, detector: Detector, allowed: Range) -> tuple[float, ...]:
    """A rate for each n, from a list or a function. A function is evaluated again for a new ℓ."""
    function = law if callable(law) else getattr(law, "function", None)
    if function is None:
        return _checked(law, detector, allowed)
    if isinstance(law, Tabulated) and len(law) == detector.length + 1:
        table = Tabulated(_checked(law, detector, allowed))
    else:
        table = Tabulated(_evaluated(function, detector, allowed))
    table.function = function
    return table


def _evaluated(function: Function, detector: Detector, allowed: Range) -> tuple[float, ...]:
    densities = [cars / detector.length for cars in range(detector.length + 1)]
    rates = [_rate_at(function, density) for density in densities]
    table = _checked(rates, detector, allowed)
    if rates != [_rate_at(function, density) for density in densities]:
        warnings.warn(
            Message(
                "`entry_rates` gives other rates each time that it is called, and this road keeps "
                "the first of them for good. For a noisy reading, give the mean rate over the "
                "noise."
            ),
            stacklevel=1,
        )
    return table


def _checked(law: object, detector: Detector, allowed: Range) -> tuple[float, ...]:
    """A list of rates as a table, if it has one allowed rate for each n."""
    count = detector.length + 1
    rates = values_in("entry_rates", law, most=count + _MOST_SPARE_RATES)
    if rates is None or isinstance(law, Set):  # a set has no order
        raise InputError(Message("`entry_rates` must be a list or a function, not {}", quoted(law)))
    if len(rates) != count:
        counted = Message("`length` {:,}", detector.length)
        if not detector.is_whole_road:
            counted = Message("a detector of {:,} sites", detector.length)
        raise InputError(
            Message(
                "`entry_rates` has {:,} rates, and {} needs {:,}: one for each number of cars, "
                "from none to full. Only a function of the density fits any length",
                len(rates),
                counted,
                count,
            )
        )
    return tuple(allowed.check(f"entry_rates[{n}]", rate) for n, rate in enumerate(rates))


def _rate_at(function: Function, density: float) -> float:
    try:
        return function(density)
    except Exception as error:
        cause = f"{type(error).__name__} ({error})"
        raise InputError(
            Message("`entry_rates` raised {} at density {:g}", cause, density)
        ) from error
