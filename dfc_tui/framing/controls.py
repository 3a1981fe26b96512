"""What a frame lets its viewer do: the controls, and the commands that are allowed."""

from collections.abc import Iterator

from dfc_model.model.parameters import RING, SETTABLE
from dfc_model.model.parts import Part
from dfc_tui.control import steering
from dfc_tui.control.cockpit import Cockpit
from dfc_tui.control.increments import stops_of
from dfc_tui.frame.acts import Offer
from dfc_tui.frame.parts import Control
from dfc_tui.lessons.lesson import FEEDBACK_SWITCH, RESTART
from dfc_tui.simulation.features import FEATURES
from dfc_tui.text.wording import exact_number


def controls_of(cockpit: Cockpit) -> tuple[Control, ...]:
    """The parameters that are on show, with their values, ranges and locks."""
    adjustable = cockpit.adjustable
    controls = []
    for name in cockpit.shown.controls.names:
        quantity = SETTABLE[name]
        value = getattr(cockpit.parameters, name)
        allowed = steering.range_of(cockpit, name)
        has_fine_steps = quantity.step is not None and quantity.step < 0.1
        has_two_decimals = has_fine_steps and value == round(value, 2)
        controls.append(
            Control(
                name=name,
                symbol=quantity.symbol,
                words=quantity.words,
                value=value,
                text=f"{value:.2f}" if has_two_decimals else exact_number(value),
                low=allowed.low,
                high=allowed.high,
                stops=stops_of(cockpit.parameters, name, allowed),
                is_free=name in adjustable,
                is_chosen=name in adjustable and name == cockpit.selected,
            )
        )
    return tuple(controls)


def offers_of(cockpit: Cockpit) -> tuple[Offer, ...]:
    """The commands that would not be refused, with the names of their buttons."""
    guide = cockpit.guide
    is_locked = guide.why_locked or guide.aside is not None
    return (
        *(() if is_locked else _of_the_road(cockpit)),
        Offer("zoom_in", "Zoom in"),
        Offer("zoom_out", "Zoom out"),
        Offer("show_all", "The whole road"),
        *guide.offers(),
    )


def _of_the_road(cockpit: Cockpit) -> Iterator[Offer]:
    """The actions on the road that this step allows, each with the state of its switch."""
    simulation = cockpit.simulation
    parameters = simulation.parameters
    free = cockpit.guide.controls
    is_open = not parameters.is_ring
    yield Offer("pause", "Pause", cockpit.is_paused)
    if FEEDBACK_SWITCH in free and is_open:
        yield Offer("feedback", "Feedback", parameters.has_feedback)
    if "bottleneck" in free:
        yield Offer("light", "Red light", parameters.bottleneck == 0)
    if RESTART in free:
        yield Offer("restart_empty", "Restart")
    for feature in FEATURES:
        is_set_by_a_table = feature.part & Part.TWO_RATE_LAW and parameters.entry_rates
        if feature.control in free and parameters.has_feedback and not is_set_by_a_table:
            yield Offer(feature.id, feature.name.capitalize(), feature.is_on(parameters))
    if "bottleneck" in cockpit.adjustable:
        yield Offer("remove_bottleneck", "Remove the bottleneck")
    if RING in free and RESTART in free:
        yield Offer("ring", "Ring", parameters.is_ring)
    if "dynamics" in free:
        yield Offer("dynamics", "Next dynamics")
    if is_open and cockpit.guide.player is None:
        yield Offer("twin", "Twin without control", simulation.scene.twin)
    yield Offer("follow", "Follow a car", simulation.history.followed is not None)
    yield Offer("view", "Next view")
    yield Offer("slower", "Slower")
    yield Offer("faster", "Faster")
    if simulation.scene.speed is not None:
        yield Offer("auto_speed", "Automatic speed")
