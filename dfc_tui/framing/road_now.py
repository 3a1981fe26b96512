"""The road's own part of a frame: its cars at this moment, and the signal at its entrance."""

from collections.abc import Sequence
from itertools import pairwise

from dfc_tui.drawing.diagram_rows import Row, shown_kinds
from dfc_tui.frame.parts import RoadNow, Rows, Signal
from dfc_tui.framing.sight import Sight

_WATCHED_SECONDS = 3.0
_MOST_SWITCHES = 3  # in that time, beyond which the signal would flicker
_SHARE_STEP = 0.05


def road_now(sight: Sight, rows: Rows, is_present: bool, is_still: bool) -> RoadNow | None:
    """Return the road as it is. For one who looks back, it is that of the last row in view."""
    if not (sight.shows_diagram and all(rows.by_lane)):
        return None
    newest = [lane[-1] for lane in rows.by_lane]
    roads = [observed.road for observed in sight.simulation.observed]
    if is_present:
        newest = [
            row._replace(kinds=shown_kinds(road.kinds(), road.parameters))
            for row, road in zip(newest, roads, strict=True)
        ]
    by_lane = tuple(row._replace(is_brief=True, shock=None) for row in newest)
    parameters = sight.parameters
    if not (parameters.has_feedback and parameters.law.has_threshold):
        return RoadNow(by_lane, signal=None)

    comparison = ""
    if is_present and sight.shows_readings:
        first_bond, last_bond, _ = parameters.ends.detector
        counted = round(roads[0].seen_density * (last_bond - first_bond))
        comparison = f"{counted}{'≥' if roads[0].is_plus else '<'}{parameters.n_star}"
    watched = 0 if is_still else _WATCHED_SECONDS * sight.simulation.pace.speed
    return RoadNow(by_lane, Signal(_plus_share(rows.by_lane[0], watched), comparison))


def _plus_share(rows: Sequence[Row], watched: float) -> float:
    """Return α+'s share of the `watched` time if the rate has often switched, or else 0 or 1."""
    rates = [row.is_plus for row in rows if row.time >= rows[-1].time - watched]
    if sum(one != other for one, other in pairwise(rates)) <= _MOST_SWITCHES:
        return float(rows[-1].is_plus)
    share = _SHARE_STEP * round(sum(rates) / len(rates) / _SHARE_STEP)
    return min(max(share, _SHARE_STEP), 1 - _SHARE_STEP)
