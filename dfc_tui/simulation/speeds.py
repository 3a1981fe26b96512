"""The speed and the time in a row that suit each thing that there is to see."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from dfc_model import Parameters
from dfc_model.theory.time_scales import crossing_time
from dfc_tui.drawing.diagram_rows import LONGEST_CAR_ROW, LONGEST_PIXEL_ROW
from dfc_tui.simulation.precision import Asked

ROWS_PER_SECOND = 20.0
_MOST_PIXEL_ROWS_PER_SECOND = 150.0
_FAST = 2.5  # × L time units a second: a shock is pinned within three seconds
_SHORTEST = 20  # a shorter road counts as this long
_LENGTHS_IN_VIEW = 6  # × L time units: a start, from the first fan to the pinned shock
_PERIODS_IN_VIEW = 2.4
_CROSSING_SECONDS = 5.0
_FASTEST_WANDERING = 2000  # time units per second, which a short road reaches with ease
_SPAN_SECONDS = 4.0  # in which a lesson's span passes
_QUICK_SECONDS = 1.5
_SLOW_SECONDS = 90.0


class Reason(StrEnum):
    """What an automatic speed is for, as the title says it."""

    CARS = "cars"
    FAST_FORWARD = "fast-forward"
    TIME_LAPSE = "time-lapse"


class Audience(NamedTuple):
    """What the screen and a lesson ask of the pace.

    Attributes:
        shows_sites: Whether each site in view has a pixel of its own.
        rows: How many rows the diagram has room for.
        has_pixels: Whether a row is a line of true pixels, and not half a line of text.
        rows_per_second: How many rows of single cars pass in a second.
        goal_speed: A lesson's goal wants its readings at least so fast, or 0.
        span: The time that the diagram must hold, or 0.
        asked: The number that a question asks for, which may be one of the readings.
        plots_lag: The seconds by which replicas may trail, since long chunks cost far less.
    """

    shows_sites: bool = True
    rows: int = 24
    has_pixels: bool = False
    rows_per_second: float = ROWS_PER_SECOND
    goal_speed: float = 0.0
    span: float = 0.0
    asked: Asked | None = None
    plots_lag: float = 0.25

    @property
    def most_rows_per_second(self) -> float:
        if self.has_pixels:
            return self.rows_per_second * _MOST_PIXEL_ROWS_PER_SECOND / ROWS_PER_SECOND
        return self.rows_per_second


class Pace(NamedTuple):
    """`speed` is in time units a second, and `interval` is the time in a row.

    One that was set by hand has no `reason`.
    """

    speed: float
    interval: float
    reason: Reason | None = None


@dataclass
class Comparison:
    """Before and after a switch, at the time scale on which the shock moved before it.

    `span` is the time in the diagram, and `seconds` how long the road has run since the switch.
    """

    span: float
    seconds: float = 0.0

    def pace(self, audience: Audience) -> Pace:
        """A third of the diagram fills at once. Then the past stays in view, to be talked about."""
        is_quick = self.seconds < _QUICK_SECONDS
        speed = self.span / (3 * _QUICK_SECONDS if is_quick else _SLOW_SECONDS)
        return Pace(speed, self.span / audience.rows, Reason.TIME_LAPSE)


def fast_speed(parameters: Parameters) -> float:
    return _FAST * max(parameters.length, _SHORTEST)


def by_hand(speed: float, audience: Audience) -> Pace:
    """More speed first brings more rows, where pixels have room for them, and then longer ones."""
    shortest = speed / audience.most_rows_per_second
    if audience.span:
        return Pace(speed, max(audience.span / audience.rows, shortest / 2))
    return Pace(speed, max(shortest, min(speed / audience.rows_per_second, LONGEST_CAR_ROW)))


def for_cars(audience: Audience) -> Pace:
    """Cells show so little time that a row takes only half a time unit."""
    speed = ROWS_PER_SECOND * LONGEST_CAR_ROW * (1 if audience.has_pixels else 0.5)
    return by_hand(speed, audience)._replace(reason=Reason.CARS)


def for_a_span(audience: Audience) -> Pace:
    """A lesson's event takes a few seconds, and its goal no longer."""
    speed = max(audience.span / _SPAN_SECONDS, audience.goal_speed)
    return by_hand(speed, audience)._replace(reason=Reason.TIME_LAPSE)


def for_a_moving_shock(parameters: Parameters, period: float, audience: Audience) -> Pace | None:
    """The diagram holds a wandering shock's crossing, or a few periods. None for neither."""
    if crossing := crossing_time(parameters):
        speed = max(fast_speed(parameters), min(crossing / _CROSSING_SECONDS, _FASTEST_WANDERING))
        span = min(crossing, _CROSSING_SECONDS * speed)
    elif period:
        speed = max(period, ROWS_PER_SECOND)
        span = _PERIODS_IN_VIEW * period
    else:
        return None
    return Pace(speed, span / audience.rows, Reason.TIME_LAPSE)


def fast(parameters: Parameters, audience: Audience, reason: Reason) -> Pace:
    """Pixels keep their cars, with more time between the rows. Cells show the density."""
    speed = fast_speed(parameters)
    interval = _LENGTHS_IN_VIEW * max(parameters.length, _SHORTEST) / audience.rows
    if audience.has_pixels and audience.shows_sites and reason == Reason.FAST_FORWARD:
        interval = min(LONGEST_PIXEL_ROW, parameters.length / 25 + LONGEST_CAR_ROW / 2)
        speed = min(speed, interval * _MOST_PIXEL_ROWS_PER_SECOND)
    elif not audience.has_pixels:  # a tall screen holds more time, since rows cost bytes
        interval = max(interval, speed / audience.rows_per_second)
    return Pace(speed, interval, reason)
