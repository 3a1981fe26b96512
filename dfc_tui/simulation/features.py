"""What one key adds to a road and takes off again. Each is one record."""

from collections.abc import Callable, Container, Mapping
from types import MappingProxyType
from typing import NamedTuple

from dfc_model import Parameters
from dfc_model.model.keywords import changed_names
from dfc_model.model.parameters import SETTABLE, names_in
from dfc_model.model.parts import Part


class Feature(NamedTuple):
    """A part of the feedback that a road may do without.

    Attributes:
        id: That of its command.
        key: The key that switches it.
        name: What its switch is called.
        part: Its parameters, of which the first is chosen when it comes on.
        first_values: Those that it begins with, on a given road.
        when_on, when_off: What is said then.
        carries: For a parameter, another that moves along with it.
    """

    id: str
    key: str
    name: str
    part: Part
    first_values: Callable[[Parameters], Mapping[str, float]]
    when_on: str
    when_off: str
    carries: Mapping[str, str] = MappingProxyType({})

    @property
    def control(self) -> str:
        """The name of its first parameter."""
        return names_in(self.part)[0]

    def is_on(self, parameters: Parameters) -> bool:
        return bool(parameters.stated_in(self.part))


FEATURES = (
    Feature(
        id="delay",
        key="T",
        name="delay of the control",
        part=Part.DELAY,
        # The default road's shock then swings over more than half of it.
        first_values=lambda road: {"delay": 3 * road.length},
        when_on="Control now goes by the density τ ago.",
        when_off="Control acts at once.",
    ),
    Feature(
        id="detector",
        key="D",
        name="detector",
        part=Part.DETECTOR,
        # At the entrance it lets the queue grow up to there, and the theory still holds.
        first_values=lambda road: {"detector_from": 0, "detector_to": 0.2},
        when_on="Control now counts only the cars in the bracket. x₁ moves it.",
        when_off="Control counts the cars on the whole road.",
        carries={"detector_from": "detector_to"},
    ),
    Feature(
        id="smooth",
        key="k",
        name="smooth feedback",
        part=Part.SHARPNESS,
        first_values=lambda road: {"sharpness": 10},
        when_on="Smooth feedback: K sets how sharp.",
        when_off="Feedback switches at ρ*.",
    ),
)
_CARRIED = {name: other for feature in FEATURES for name, other in feature.carries.items()}


def as_steered(
    parameters: Parameters, name: str, value: float, free: Container[str]
) -> dict[str, float]:
    """What setting one control changes: itself, and a free one that it carries along."""
    other = _CARRIED.get(name)
    if other is None or other not in free:
        return {name: value}
    moved = getattr(parameters, other) + value - getattr(parameters, name)
    return {name: value, other: min(round(moved, 10), parameters.range_of(other).high)}


def highest_place(parameters: Parameters, name: str) -> float:
    """Return how far a control can be dragged before the one that it carries leaves the road."""
    other = _CARRIED.get(name, name)
    return float(round(1 - getattr(parameters, other) + getattr(parameters, name), 10))


def symbol_of_change(before: Parameters, after: Parameters) -> str:
    """For the diagram's margin: the symbol of the one thing that has changed, or else "new"."""
    names = changed_names(before, after)
    if not names:
        return ""
    parts = (Part.BOTTLENECK, *(feature.part for feature in FEATURES))
    is_one_thing = len(names) == 1 or tuple(names) in map(names_in, parts)
    return SETTABLE[names[0]].symbol if is_one_thing and names[0] in SETTABLE else "new"
