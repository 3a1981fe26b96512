"""The curves of a frame: the density against the site, and N against time."""

from bisect import bisect_right

import numpy as np

from dfc_model.live.measured_state import without_stripes
from dfc_model.theory.exact import quick_exact_profile
from dfc_model.theory.mean_field import why_it_misleads
from dfc_tui.drawing.diagram_axes import SEEN_COLOR, TWIN_COLOR
from dfc_tui.drawing.figures import Series
from dfc_tui.frame.parts import Densities, Profile, Rows, Trace
from dfc_tui.framing.sight import Sight
from dfc_tui.simulation.history import Count, History

_PERIODS = 3.5
_COUNTS = 240  # in view, where nothing swings
_POINTS = 140


def profile_of(sight: Sight) -> Profile:
    by_lane = tuple(_densities(sight, history) for history in sight.histories)
    has_theory = by_lane[0].mean_field is not None
    return Profile(
        by_lane=by_lane,
        threshold=sight.parameters.rho_star if sight.has_control("rho_star") else None,
        mean_field_fails=has_theory and bool(why_it_misleads(sight.parameters)),
    )


def _densities(sight: Sight, history: History) -> Densities:
    parameters = history.parameters
    shows_road = sight.shows_readings and sight.shows_diagram
    mean_field = history.mean_field_average if sight.shows_theory else None
    fails = mean_field is not None and why_it_misleads(parameters)
    return Densities(
        measured=history.profile if shows_road else None,
        smoothed=without_stripes(history.profile, parameters) if shows_road else None,
        mean_field=mean_field,
        exact=quick_exact_profile(parameters) if fails else None,
    )


def trace_of(sight: Sight, rows: Rows) -> Trace:
    """N against time, over at least the time that the diagram has in view."""
    parameters = sight.parameters
    period = sight.history.period
    in_view = rows.by_lane[0]
    end = in_view[-1].time
    counts = _counts_until(sight.history, end)
    if period:
        begin = max(end - _PERIODS * period, 0)
        end = begin + _PERIODS * period
    else:
        begin = min(counts[-_COUNTS:][0].time, in_view[0].time)
        end = max(end, begin + 1)
    # A detector's threshold is for its own cars, and so has no place beside N.
    has_threshold = sight.has_control("rho_star") and parameters.ends.detector.is_whole_road
    curves = _curves(sight, begin, in_view[-1].time) if sight.shows_readings else []
    threshold = parameters.n_star if has_threshold else None
    return Trace(begin, end, tuple(curves), threshold, is_swinging=bool(period))


def _curves(sight: Sight, begin: float, end: float) -> list[Series]:
    """The road's own N comes last, so that it lies on top."""
    ends = sight.parameters.ends
    curves = []
    for history in reversed(sight.histories):
        times, cars, seen = np.array(_counts_until(history, end)[-4 * _COUNTS :]).T
        even_times = np.linspace(max(begin, times[0]), times[-1], _POINTS)
        now = np.interp(even_times, times, cars)
        if history.is_twin:
            curves.append(Series("twin", even_times, now, color=TWIN_COLOR))
            continue
        if ends.delays_feedback and ends.detector.is_whole_road:
            earlier = np.interp(even_times, times, seen * sight.parameters.length)
            curves.append(Series("τ ago", even_times, earlier, "dashed", SEEN_COLOR))
        curves.append(Series("N", even_times, now))
    return curves


def _counts_until(history: History, end: float) -> list[Count]:
    """The counts of N up to this time. There is at least one, even for a twin that came later."""
    counts = list(history.counts)
    return counts[: max(bisect_right(counts, end, key=lambda count: count.time), 1)]
