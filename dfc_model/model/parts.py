"""The parts of a road, and how a parameter is declared as belonging to one."""

import dataclasses
from enum import Flag, auto
from typing import Any, NamedTuple

from dfc_model.basics.ranges import Range


class Part(Flag):
    """What a parameter describes. `names_in` gives the parameters of any of these."""

    LENGTH = auto()
    DYNAMICS = auto()
    BOTTLENECK = auto()
    RING = auto()
    ALPHAS = auto()
    SHARPNESS = auto()
    TABLE = auto()
    THRESHOLD = auto()
    DELAY = auto()
    DETECTOR = auto()
    EXIT = auto()

    READING = DELAY | DETECTOR
    """How the controller learns the density."""
    RATES = ALPHAS | EXIT
    TWO_RATE_LAW = ALPHAS | SHARPNESS
    """What a table takes the place of."""
    FEEDBACK = TWO_RATE_LAW | THRESHOLD | READING
    """What α takes the place of, wherever a plain road is described."""
    OPEN_ENDS = FEEDBACK | TABLE | EXIT
    """What means nothing on a ring."""
    OPTIONAL = BOTTLENECK | READING | TABLE | RING
    """Off at their defaults. They then stay out of seeds and digests, as in the first release."""


class Quantity(NamedTuple):
    """A numeric parameter. `words` name it where `meaning` has no room, as on an axis.

    A key in the app adds `step`, or if that is None goes 1, 2, 5, 10.
    """

    symbol: str
    words: str
    meaning: str
    range: Range
    step: float | None = 0.01


def declared(default: object, part: Part, quantity: Quantity | None = None) -> Any:
    """A field of Parameters."""
    return dataclasses.field(default=default, metadata={"part": part, "quantity": quantity})
