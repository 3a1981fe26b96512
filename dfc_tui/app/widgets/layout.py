"""How the panels share the screen."""

from typing import NamedTuple

MARGIN = 1
"""Columns left blank at the right edge of the screen."""
GUTTER = 6
"""Columns left of the diagram and the profile: time, entry rate, density scale."""
_BARS = 2  # the title and the controls
_NARROWEST_SIDE, _WIDEST_SIDE = 23, 60
_LONGEST_REASON = 80


class Layout(NamedTuple):
    """`side` is a width, and the rest are heights. The diagram takes what is left."""

    side: int
    profile: int
    summary: int
    phase_map: int
    readings: int
    trace: int


def arrange(width: int, height: int, bottom_lines: int) -> Layout:
    body = max(0, height - _BARS - bottom_lines)
    side = _side_width(width)
    spacing = int(body >= 30)
    reason = -(-_LONGEST_REASON // max(side - 3, 1)) if body >= 19 else 0
    summary, readings = 1 + reason + spacing, 4 + spacing
    rest = max(0, body - summary - readings)
    trace = max(4, rest // 3) if rest >= 11 else 0
    phase_map = min(rest - trace, side // 2 + 1) if rest >= 4 else 0
    trace = rest - phase_map if trace else 0
    return Layout(side, body // 3 if body >= 12 else 0, summary, phase_map, readings, trace)


def panes(width: int, count: int) -> list[tuple[int, int]]:
    """The left edge and the width of each road, where `count` of them share one gutter."""
    room = width - GUTTER
    each = max(1, (room - 2 * (count - 1)) // count)
    return [(GUTTER + index * (each + 2), each) for index in range(count)]


def _side_width(width: int) -> int:
    if width < 60:
        return 0
    side = min(max(_NARROWEST_SIDE, round(0.29 * width)), _WIDEST_SIDE)
    # Where it costs little, the default road gets a whole number of sites in each column.
    spare = (width - MARGIN - side - GUTTER) % 50
    return side + spare if spare <= 8 else side
