"""What the keys and the mouse do to the road."""

import dataclasses
import math
import re
from functools import partial

from dfc_model import InputError, preset
from dfc_model.basics.errors import quoted
from dfc_model.basics.message import Message
from dfc_model.basics.ranges import Range, in_ascii
from dfc_model.model.ends import EVEN, JAM
from dfc_model.model.parameters import ALPHA, RING, SETTABLE, defaults_in, names_in
from dfc_model.model.parts import Part
from dfc_model.model.presets import PAPER_PANELS, PRESETS
from dfc_model.model.rules import DYNAMICS
from dfc_model.studies.threshold_search import threshold_of
from dfc_model.theory.phase_diagram import PHASE_DIAGRAM
from dfc_tui.control.cockpit import Cockpit
from dfc_tui.control.increments import next_in, stepped
from dfc_tui.control.prompt import Prompt
from dfc_tui.lessons.lesson import FEEDBACK_SWITCH, RESTART
from dfc_tui.lessons.question import ANY_NUMBER
from dfc_tui.simulation.features import Feature, as_steered, highest_place
from dfc_tui.simulation.setting_aside import opened, with_feedback_switched
from dfc_tui.simulation.speeds import Reason

_FIRST_BOTTLENECK = 0.3
_FIRST_RING = 0.3  # the density of a ring that would otherwise be all but empty
_DECIMALS_OR_THOUSANDS = re.compile(r"([+-]?[1-9]\d{0,2})[.,](\d{3})")
_RING_RESTARTS = {"empty": EVEN, "full": JAM, "step": JAM, "predicted": EVEN}


def select_next(cockpit: Cockpit, direction: int) -> None:
    cockpit.require_free(cockpit.selected)
    cockpit.select(next_in(cockpit.adjustable, cockpit.selected, direction))


def nudge(cockpit: Cockpit, direction: int, name: str | None = None) -> None:
    """One step up or down, of the selected parameter unless another is named."""
    name = name or cockpit.selected
    if name == "alpha_minus" and ALPHA in cockpit.shown.controls.names:
        name = ALPHA
    cockpit.select(name)
    parameters = cockpit.simulation.parameters
    if getattr(parameters, name) is None:
        raise InputError(f"This road has no {SETTABLE[name].words}.")
    value = stepped(parameters, name, direction)
    if value == getattr(parameters, name):
        way = "higher" if direction > 0 else "lower"
        cockpit.say(f"{SETTABLE[name].symbol} goes no {way}.")
    _set(cockpit, name, value)


def _set(cockpit: Cockpit, name: str, value: float) -> None:
    parameters = cockpit.simulation.parameters
    cockpit.change(**as_steered(parameters, name, value, cockpit.guide.controls))


def press_enter(cockpit: Cockpit) -> None:
    """Confirm the choice that has been made, or else begin to type."""
    if (choice := cockpit.guide.choice) is None:
        begin_typing(cockpit)
    else:
        cockpit.guide.answer(choice)


def begin_typing(cockpit: Cockpit) -> None:
    """The chosen parameter's value, or where none is free, a number that is asked for."""
    if not cockpit.adjustable and asks_for_a_number(cockpit):
        begin_answer(cockpit)
        return
    name = cockpit.selected
    cockpit.require_free(name)
    question = f"{SETTABLE[name].symbol} ({range_of(cockpit, name)}) ="
    cockpit.ask(Prompt(question, partial(set_value, cockpit, name), is_a_number=True))


def set_value(cockpit: Cockpit, name: str, typed: str) -> None:
    _set(cockpit, name, range_of(cockpit, name).parse(name, typed))
    cockpit.select(name)


def range_of(cockpit: Cockpit, name: str) -> Range:
    """The values that one of SETTABLE may take here."""
    allowed = cockpit.parameters.range_of(name)
    if name == "length":
        return dataclasses.replace(allowed, high=cockpit.simulation.limits.length)
    return allowed


def press_digit(cockpit: Cockpit, digit: int) -> None:
    """A choice while a question is asked, and otherwise a preset."""
    if cockpit.guide.question:
        cockpit.guide.choose(digit)
    else:
        use_preset(cockpit, list(PRESETS)[digit - 1])


def asks_for_a_number(cockpit: Cockpit) -> bool:
    question = cockpit.guide.question
    return bool(question and not question.choices)


def begin_answer(cockpit: Cockpit, text: str = "") -> None:
    cockpit.ask(Prompt("Your answer:", partial(answer, cockpit), is_a_number=True))
    cockpit.type("paste", text)


def answer(cockpit: Cockpit, typed: str) -> None:
    """A number that is refused costs nothing: the question stays open."""
    if either := _DECIMALS_OR_THOUSANDS.fullmatch(in_ascii(typed)):
        whole, rest = either.groups()
        raise InputError(
            f"Do you mean {whole}{rest} or {whole}.{rest}0? Type it again, as it stands here."
        )
    try:
        number = ANY_NUMBER.parse("answer", typed)
    except InputError:
        raise InputError(f"{quoted(typed)} is no plain number, such as 0.25 or 1200.") from None
    cockpit.guide.answer(number)


def use_preset(cockpit: Cockpit, name: str) -> None:
    cockpit.require_free(*PRESETS[name]._fields)
    cockpit.require_meaning("alpha_minus")
    cockpit.update(parameters=preset(name, cockpit.parameters))
    if not cockpit.parameters.has_feedback:
        cockpit.simulation.controls.drop(names_in(Part.ALPHAS))
    message = f"Preset {name}."
    if name in PAPER_PANELS:
        message = f"Preset {name}, the paper's Fig. 4{PAPER_PANELS[name]}."
    if cockpit.guide.player is not None:
        message += " It replaced the lesson's rates."
    cockpit.say(message)


def next_dynamics(cockpit: Cockpit) -> None:
    """Switch to the next dynamics that accepts this road."""
    names = list(DYNAMICS)
    present = names.index(cockpit.parameters.dynamics)
    refusals = []
    for name in names[present + 1 :] + names[:present]:
        try:
            parameters = cockpit.parameters.replace(dynamics=name)
        except InputError as refusal:
            refusals.append(refusal)
            continue
        cockpit.update(parameters=parameters)
        message = f"Dynamics: {parameters.rules.describe(parameters)}."
        if refusals:
            message += f" Passed over, since {Message.of(refusals[0]).plain}."
        cockpit.say(message)
        return
    raise refusals[0]


def toggle_feedback(cockpit: Cockpit) -> None:
    """The cars stay where they are, and each side of the switch keeps its own settings."""
    cockpit.require_free(FEEDBACK_SWITCH)
    simulation = cockpit.simulation
    before = simulation.parameters
    if before.is_ring:
        raise InputError("A ring has no entrance, and so no feedback.")
    after, remarks = with_feedback_switched(before, simulation.scene.when_switched)
    scene = simulation.scene.replace(parameters=after, when_switched=before)
    if after.has_feedback:
        simulation.apply(scene, label="on")
        news = "Feedback is on: the entry rate follows the density."
    else:
        simulation.apply(scene, label="off")
        simulation.controls.drop(names_in(Part.FEEDBACK))
        news = "Feedback is off: cars enter at the one rate α."
    cockpit.stop_waiting()
    cockpit.say(" ".join([news, *remarks]))


def toggle_feature(cockpit: Cockpit, feature: Feature) -> None:
    """Add it with its first values, and choose its control, or else take it off."""
    scene = cockpit.simulation.scene
    symbol = SETTABLE[feature.control].symbol
    if feature.is_on(scene.parameters):
        cockpit.apply(scene.with_values(defaults_in(feature.part)), label=f"no {symbol}")
        cockpit.simulation.controls.drop(names_in(feature.part))
        cockpit.say(feature.when_off)
        return
    cockpit.require_free(feature.control)
    cockpit.require_meaning(feature.control)
    if not scene.parameters.has_feedback:
        raise InputError(
            Message(
                "This road has no feedback for `{}` to act on: turn that on first.", feature.control
            )
        )
    cockpit.apply(scene.with_values(feature.first_values(scene.parameters)), label=symbol)
    cockpit.select(feature.control)
    cockpit.say(feature.when_on)


def point_on_the_map(cockpit: Cockpit, across: float, up: float) -> None:
    """Move the road to a place of the map, whose sides are 1 long."""
    across = round(across, 2)
    parameters = cockpit.parameters
    if parameters.is_ring:
        cockpit.change(ring=across)
    elif PHASE_DIAGRAM.covers(parameters):
        name = ALPHA if ALPHA in cockpit.shown.controls.names else "rho_star"
        cockpit.change(**{name: across, "beta": round(up, 2)})
    else:
        cockpit.change(rho_star=across)


def place_in_view(cockpit: Cockpit, name: str, share: float) -> None:
    """Put the bottleneck, or the control of this name, at a share of the sites in view."""
    viewport = cockpit.view.viewport
    site = viewport.first + math.ceil(share * viewport.count)
    place = threshold_of(site, viewport.length)
    if name == "bottleneck_at":
        place_bottleneck(cockpit, place)
    else:
        _set(cockpit, name, min(place, highest_place(cockpit.parameters, name)))


def place_bottleneck(cockpit: Cockpit, place: float) -> None:
    """Move the bottleneck, or make one if there is none. A green light stays green."""
    if "bottleneck" in cockpit.shown.controls.names:
        cockpit.change(bottleneck_at=place)
        return
    cockpit.change(bottleneck=_FIRST_BOTTLENECK, bottleneck_at=place)
    cockpit.select("bottleneck")
    cockpit.say("A bottleneck: r is its hop rate, and x its place.")


def move_bottleneck(cockpit: Cockpit, direction: int) -> None:
    place_bottleneck(cockpit, stepped(cockpit.simulation.parameters, "bottleneck_at", direction))


def toggle_light(cockpit: Cockpit) -> None:
    """Cars that are in view stay, so that they are seen to stop and to start again."""
    shows_cars = cockpit.simulation.pace.reason == Reason.CARS
    color, strength = ("green", 1) if cockpit.parameters.bottleneck == 0 else ("red", 0)
    scene = cockpit.simulation.scene.with_values({"bottleneck": strength})
    cockpit.apply(scene, label=color)
    if shows_cars:
        cockpit.simulation.rule.keep_cars()
    cockpit.say(f"The light is {color}.")


def remove_bottleneck(cockpit: Cockpit) -> None:
    cockpit.change(bottleneck=1)
    cockpit.simulation.controls.drop(names_in(Part.BOTTLENECK))


def toggle_ring(cockpit: Cockpit) -> None:
    """A ring begins with as many cars as the road had."""
    cockpit.require_free(RING, RESTART)
    scene = cockpit.simulation.scene
    if scene.parameters.is_ring:
        parameters, remarks = opened(scene.parameters, scene.when_open)
        cockpit.update(parameters=parameters)
        cockpit.say(" ".join(remarks))
        return
    density = round(cockpit.simulation.road.density, 2)
    cockpit.change(ring=density if density >= 0.05 else _FIRST_RING)
    cockpit.select(RING)


def restart(cockpit: Cockpit, start: str) -> None:
    cockpit.require_free(RESTART)
    if cockpit.parameters.is_ring:
        start = _RING_RESTARTS[start]
    cockpit.update(start=start, restart=True)
    cockpit.say(f"Restarted {start} with seed {cockpit.simulation.seed}.")
