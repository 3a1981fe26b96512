"""The lines of a frame that tell of the road: its model, its clock and its followed car."""

from dfc_model import Parameters
from dfc_tui.drawing.diagram_rows import CARS, VIEWS
from dfc_tui.frame.acts import Cue
from dfc_tui.frame.parts import Clock
from dfc_tui.framing.sight import Sight
from dfc_tui.simulation.history import History
from dfc_tui.simulation.scene import MOVE_BY_MOVE
from dfc_tui.simulation.speeds import Reason
from dfc_tui.text.wording import TASEP_IN_FULL


def model_of(parameters: Parameters) -> tuple[str, ...]:
    is_tasep = parameters.dynamics == Parameters.dynamics
    name = "TASEP" if is_tasep else parameters.rules.describe(parameters)
    if parameters.is_ring:
        name += " on a ring"
    elif is_tasep:
        name += " with density feedback" if parameters.has_feedback else " without feedback"
    return name.replace("TASEP", TASEP_IN_FULL), name, parameters.rules.name


def clock_of(sight: Sight, standstill: str) -> Clock:
    """The time and the pace in words, and how to get the cars back from a time-lapse."""
    simulation = sight.simulation
    pace = simulation.pace
    rules = sight.parameters.rules
    decimals = 1 if pace.speed < 10 and not rules.discrete else 0
    speed = f"{'under ' * simulation.load.is_lagging}{pace.speed:,.0f}"
    if pace.speed == MOVE_BY_MOVE:
        in_words = "a move a row"
    elif pace.reason:
        in_words = f"{pace.reason}, {speed}/s"
    else:
        in_words = f"{speed} {rules.time_unit}/s"
    cars_come_next = VIEWS.index(simulation.scene.view) + 1 == VIEWS.index(CARS)
    is_for_good = pace.reason == Reason.TIME_LAPSE and not simulation.rule.audience.span
    return Clock(
        time=f"t = {simulation.time:,.{decimals}f}",
        paces=(in_words, f"{speed}/s"),
        standstill=standstill,
        way_back=Cue("view", "single cars") if is_for_good and cars_come_next else None,
    )


def followed_of(sight: Sight) -> tuple[str, ...]:
    if sight.history.followed is None:
        return ()
    now = sight.simulation.time if sight.shows_reading("travel_time") else None
    story = "; its twin ".join(_story(each, now) for each in sight.histories)
    unit = f" {sight.parameters.rules.time_unit}" if story[-1].isdigit() else ""
    return f"The car {story}{unit}.", f"The car {story}."


def _story(history: History, now: float | None) -> str:
    """What has become of the followed car. Without a time `now`, it tells no duration."""
    if history.followed is None:
        return "waits to enter"
    site, trip = history.followed
    if trip.entered is None:
        return "waits to enter" if site is None else f"is on site {site + 1} now"
    if now is None:
        return "has left" if site is None else f"is on site {site + 1} now"
    if site is None:
        return f"left after {(trip.left or 0) - trip.entered:,.0f}"
    return f"is on site {site + 1} after {now - trip.entered:,.0f}"
