"""One key press up or down."""

import math
from collections.abc import Sequence
from decimal import Decimal
from typing import TypeVar

from dfc_model import Parameters
from dfc_model.basics.ranges import Range
from dfc_model.model.parameters import ALPHA, SETTABLE, names_in
from dfc_model.model.parts import Part

Item = TypeVar("Item")
_ROUND_NUMBERS = tuple(digit * 10**power for power in range(7) for digit in (1, 2, 5))
_HIGHEST_RUNG = 1000
_LONGEST_DELAY = 20  # × L time units
_MOST_STOPS = 200


def stepped(parameters: Parameters, name: str, direction: int) -> float:
    """The next value, held within its range. Decimal keeps 0.1 + 0.2 at 0.3."""
    value = getattr(parameters, name)
    allowed = parameters.range_of(name)
    step = SETTABLE[name].step
    if step is None:
        value = next_rung(_ROUND_NUMBERS, value, direction)
    else:
        value = float(Decimal(repr(value)) + direction * Decimal(repr(step)))
    return float(min(max(value, allowed.low), allowed.high))


def stops_of(parameters: Parameters, name: str, allowed: Range) -> tuple[float, ...]:
    """The values of a slider: those that matter on this road, by the steps that a key takes."""
    step = SETTABLE[name].step
    if step is None:
        rungs = [rung for rung in _ROUND_NUMBERS if allowed.low <= rung <= allowed.high]
        return tuple(
            rung for rung in rungs if rung <= max(_HIGHEST_RUNG, getattr(parameters, name))
        )
    usual = {"delay": _LONGEST_DELAY * parameters.length}
    usual |= dict.fromkeys((ALPHA, *names_in(Part.RATES)), 1)  # a higher rate changes little
    high = min(max(usual.get(name, math.inf), getattr(parameters, name)), allowed.high)
    stride = step * math.ceil((high - allowed.low) / step / _MOST_STOPS)
    count = round((high - allowed.low) / stride)
    return tuple(min(round(allowed.low + n * stride, 10), high) for n in range(count + 1))


def next_rung(ladder: Sequence[int], value: float, direction: int) -> int:
    """The next one up or down from `value`. At the end of the ladder, the value itself."""
    beyond = [rung for rung in ladder[::direction] if (rung - value) * direction > 0]
    return beyond[0] if beyond else round(value)


def next_in(items: Sequence[Item], item: Item, direction: int = 1) -> Item:
    return items[(items.index(item) + direction) % len(items)]
