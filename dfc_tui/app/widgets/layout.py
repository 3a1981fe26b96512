"""How the panels share the screen."""

import math
from typing import NamedTuple

MARGIN = 1
"""Columns left blank at the right edge of the screen."""
GUTTER = 6
"""Columns left of the diagram and the profile: time, entry rate, density scale."""
_BARS = 2  # the title and the controls
_BETWEEN_PANES = 2
_READINGS = 5
_LEAST_TRACE = 4
_NARROWEST_SIDE = 23
_WIDEST_SIDE = 60
_LONGEST_REASON = 80


class Layout(NamedTuple):
    """`side` is a width, and the rest are heights. The diagram takes what is left."""

    side: int
    profile: int
    wide_trace: int
    """The plot of N, where it stands below the road and not at the side."""
    flow_map: int
    strip: int
    """The readings, which like the flow's map stand below the road where there is no side."""
    summary: int
    phase_map: int
    readings: int
    trace: int


class Pane(NamedTuple):
    """The columns of one road."""

    left: int
    width: int


class Needs(NamedTuple):
    """What a frame has to show.

    Attributes:
        bottom_lines: Those that a card and the hints take.
        has_card: Whether a lesson's step or a question is on show.
        is_swinging: Whether N swings, so that its plot wants room.
        has_map, has_flow_map: Whether it has any map, and whether that is one of the flow.
        has_trace: Whether N can change at all.
    """

    bottom_lines: int
    has_card: bool = False
    is_swinging: bool = False
    has_map: bool = True
    has_flow_map: bool = False
    has_trace: bool = True


def arrange(width: int, height: int, needs: Needs) -> Layout:
    """A swing's plot is wide where there is room. Only for a card does it push the profile out."""
    body = max(0, height - _BARS - needs.bottom_lines)
    side = _side_width(width)
    spacing = 1 if body >= 30 else 0
    summary = 1 + spacing
    if body >= 19:
        summary += math.ceil(_LONGEST_REASON / max(side - 3, 1))
    readings = _READINGS + spacing

    strip = 0
    if not side:
        strip = 3 if body >= 14 else 1
    profile = (body - strip) // 3 if body - strip >= 12 else 0
    wide_trace = 0
    flow_map = 0
    if needs.is_swinging and body >= 36:
        profile = wide_trace = body // 4
    elif needs.is_swinging and needs.has_card and body >= 10:
        wide_trace = max(profile, 5)
        profile = 0
    elif needs.has_flow_map and not side:  # which tells more of such a road than its profile does
        flow_map = profile
        profile = 0

    # The map and the trace share what is left of the side, and the trace is the first to go.
    rest = max(0, body - summary - readings)
    least_trace = max(rest // 2 if needs.is_swinging else rest // 3, _LEAST_TRACE)
    has_trace = (
        needs.has_trace and not wide_trace and rest >= (11 if needs.has_map else _LEAST_TRACE)
    )
    room_for_map = rest - least_trace if has_trace else rest
    phase_map = min(room_for_map, side // 2 + 1) if rest >= 4 and needs.has_map else 0
    return Layout(
        side=side,
        profile=profile,
        wide_trace=wide_trace,
        flow_map=flow_map,
        strip=strip,
        summary=summary,
        phase_map=phase_map,
        readings=readings,
        trace=rest - phase_map if has_trace else 0,
    )


def panes(width: int, count: int) -> list[Pane]:
    """Where `count` roads lie that share one gutter."""
    room = width - GUTTER
    each = max(1, (room - _BETWEEN_PANES * (count - 1)) // count)
    return [Pane(GUTTER + index * (each + _BETWEEN_PANES), each) for index in range(count)]


def _side_width(width: int) -> int:
    if width < 60:
        return 0
    side = min(max(_NARROWEST_SIDE, round(0.29 * width)), _WIDEST_SIDE)
    # Where it costs little, the default road gets a whole number of sites in each column.
    spare = (width - MARGIN - side - GUTTER) % 50
    return side + spare if spare <= 8 else side
