"""What a student is allowed."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from dfc_model.basics.ranges import Range
from dfc_tui.simulation.scene import Limits

LIMITS = Limits(
    length=1000, speed=1000, sites=64_000, place="sorry, but in this classroom", rows=400
)
CLASS_FPS = 5.0
"""On a busy machine the seats draw fewer."""
PASSWORD_VARIABLE = "DFC_TUI_PASSWORD"
LARGEST_WINDOW = (240, 70)
LONGEST_NAME = 64
CLEAR_LETTERS = "abcdefghjkmnpqrstuvwxyz23456789"  # none that look alike on a projector
STUDENTS = Range(1, 500, whole=True)
IDLE_MINUTES = Range(0.01, 1440)
STYLE_WORDS: dict[str, dict[str, object]] = {
    "ascii": {"ascii": True},
    "mono": {"colors": "none"},
    "light": {"background": "light"},
    "dark": {"background": "dark"},
    "halfblocks": {"blocks": "half"},
    "colorblind": {"palette": "colorblind"},
}
"""A student has no flags, so these words in the user name stand in for them."""


class ClassLimits(NamedTuple):
    max_students: int = 100
    idle_minutes: float = 30.0


def style_of(words: Iterable[str]) -> dict[str, Any]:
    return {name: value for word in words for name, value in STYLE_WORDS[word].items()}
