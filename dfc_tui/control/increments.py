"""One key press up or down."""

from collections.abc import Sequence
from decimal import Decimal
from typing import TypeVar

from dfc_model import Parameters
from dfc_model.model.parameters import SETTABLE

Item = TypeVar("Item")
_ROUND_NUMBERS = tuple(digit * 10**power for power in range(7) for digit in (1, 2, 5))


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


def next_rung(ladder: Sequence[int], value: float, direction: int) -> int:
    """The next one up or down from `value`. At the end of the ladder, the value itself."""
    beyond = [rung for rung in ladder[::direction] if (rung - value) * direction > 0]
    return beyond[0] if beyond else round(value)


def next_in(items: Sequence[Item], item: Item, direction: int = 1) -> Item:
    return items[(items.index(item) + direction) % len(items)]
