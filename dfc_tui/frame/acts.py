"""What a viewer asks for, and how a text names that without naming a key or a button."""

from typing import NamedTuple

ANSWER = "answer"
"""The number in `text`, or else the choice `x`, which unless it is a vote awaits CONFIRM."""
CONFIRM = "confirm"
"""The choice with the number `x`, as an answer that cannot be changed."""
CHOOSE = "choose"
NUDGE = "nudge"
"""The `control`, by one step in the direction `x`."""
SET = "set"
"""The `control`, to the number in `text`."""
POINT = "point"
"""To the place (`x`, `y`) of the map."""
PLACE = "place"
"""The bottleneck, or the start of the detector, at the share `x` of the sites in view."""
ZOOM = "zoom"
"""By the factor `y`, around the share `x` of the sites in view."""
SHOW = "show"
"""So many sites as `y`, from the index `x`."""
LESSON = "lesson"
"""The one with the index `x`."""
REPLY = "reply"
"""To the open prompt, with the `text`. Without one, it is closed."""
SCROLL = "scroll"
"""Back by `x` rows."""


class Act(NamedTuple):
    """`action` is one of those above, or the id of a command in the table of keys."""

    action: str
    control: str = ""
    x: float = 0.0
    y: float = 0.0
    text: str = ""


class Cue(NamedTuple):
    """An `action` and its `outcome`, such as "goes on". A screen puts its key or button before."""

    action: str
    outcome: str


class Offer(NamedTuple):
    """A command that is allowed just now. `is_on` is None unless it is a switch."""

    action: str
    name: str
    is_on: bool | None = None
