"""What the keys and the mouse do to the road."""

import dataclasses
from functools import partial

from dfc_model import InputError, preset
from dfc_model.basics.errors import quoted
from dfc_model.basics.message import Message
from dfc_model.basics.ranges import Range
from dfc_model.dynamics.base.ring import EVEN, JAM
from dfc_model.model.parameters import ALPHA, RING, SETTABLE, defaults_in, names_in
from dfc_model.model.parts import Part
from dfc_model.model.presets import PAPER_PANELS, PRESETS
from dfc_model.model.rules import DYNAMICS
from dfc_tui.control.controller import Controller
from dfc_tui.control.increments import next_in, stepped
from dfc_tui.control.prompt import Prompt
from dfc_tui.lessons.lesson import FEEDBACK_SWITCH, RESTART
from dfc_tui.lessons.question import ANY_NUMBER
from dfc_tui.simulation.scene import as_steered
from dfc_tui.simulation.setting_aside import opened, with_feedback_switched

_FIRST_SHARPNESS = 10
_FIRST_BOTTLENECK = 0.3
_FIRST_DELAY = 3  # × L: the default road's shock then swings over more than half of it
_FIRST_DETECTOR = {"detector_from": 0.4, "detector_to": 0.6}
_FIRST_RING = 0.3  # the density of a ring that would otherwise be all but empty
_RING_RESTARTS = {"empty": EVEN, "full": JAM, "step": JAM, "predicted": EVEN}


def select_next(controller: Controller, direction: int) -> None:
    controller.require_free(controller.selected)
    controller.select(next_in(controller.adjustable, controller.selected, direction))


def nudge(controller: Controller, direction: int, name: str | None = None) -> None:
    """One step up or down, of the selected parameter unless another is named."""
    name = name or controller.selected
    if name == "alpha_minus" and ALPHA in controller.shown.controls:
        name = ALPHA
    controller.select(name)
    parameters = controller.simulation.parameters
    value = stepped(parameters, name, direction)
    if value == getattr(parameters, name):
        way = "higher" if direction > 0 else "lower"
        controller.say(f"{SETTABLE[name].symbol} goes no {way}.")
    _set(controller, name, value)


def _set(controller: Controller, name: str, value: float) -> None:
    parameters = controller.simulation.parameters
    controller.change(**as_steered(parameters, name, value, controller.shelf.controls))


def begin_typing(controller: Controller) -> None:
    """The chosen parameter's value, or where none is free, a number that is asked for."""
    if not controller.adjustable and begins_a_number(controller, "0"):
        begin_answer(controller)
        return
    name = controller.selected
    controller.require_free(name)
    question = f"{SETTABLE[name].symbol} ({_allowed(controller, name)}) ="
    controller.prompt = Prompt(question, partial(set_value, controller, name), is_a_number=True)


def set_value(controller: Controller, name: str, typed: str) -> None:
    _set(controller, name, _allowed(controller, name).parse(name, typed))


def _allowed(controller: Controller, name: str) -> Range:
    allowed = controller.simulation.parameters.range_of(name)
    if name == "length":
        return dataclasses.replace(allowed, high=controller.simulation.limits.length)
    return allowed


def press_digit(controller: Controller, digit: int) -> None:
    """An answer while a question is asked, and otherwise a preset."""
    if controller.guide.question:
        controller.guide.answer(digit)
    else:
        use_preset(controller, list(PRESETS)[digit - 1])


def begins_a_number(controller: Controller, text: str) -> bool:
    """Whether a key that types this text is the first of a number that is asked for."""
    question = controller.guide.question
    return bool(question and not question.choices and text and text[0] in "0123456789.,-")


def begin_answer(controller: Controller, text: str = "") -> None:
    controller.prompt = Prompt("Your answer:", partial(answer, controller), is_a_number=True)
    controller.prompt.edit("paste", text)


def answer(controller: Controller, typed: str) -> None:
    try:
        number = ANY_NUMBER.parse("answer", typed)
    except InputError:
        raise InputError(f"{quoted(typed)} is no plain number, such as 0.25 or 1200.") from None
    controller.guide.answer(number)


def use_preset(controller: Controller, name: str) -> None:
    controller.require_free(*PRESETS[name]._fields)
    controller.require_meaning("alpha_minus")
    controller.update(parameters=preset(name, controller.parameters))
    if not controller.parameters.has_feedback:
        controller.simulation.drop_controls(names_in(Part.ALPHAS))
    message = f"Preset {name}."
    if name in PAPER_PANELS:
        message = f"Preset {name}, the paper's Fig. 4{PAPER_PANELS[name]}."
    if controller.shelf.player is not None:
        message += " It replaced the lesson's rates."
    controller.say(message)


def next_dynamics(controller: Controller) -> None:
    """Switch to the next dynamics that accepts this road."""
    names = list(DYNAMICS)
    present = names.index(controller.parameters.dynamics)
    refusals = []
    for name in names[present + 1 :] + names[:present]:
        try:
            parameters = controller.parameters.replace(dynamics=name)
        except InputError as refusal:
            refusals.append(refusal)
            continue
        controller.update(parameters=parameters)
        message = f"Dynamics: {parameters.rules.describe(parameters)}."
        if refusals:
            message += f" Passed over, since {Message.of(refusals[0]).plain}."
        controller.say(message)
        return
    raise refusals[0]


def toggle_feedback(controller: Controller) -> None:
    """The cars stay where they are, and each side of the switch keeps its own settings."""
    controller.require_free(FEEDBACK_SWITCH)
    simulation = controller.simulation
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
        simulation.drop_controls(names_in(Part.FEEDBACK))
        news = "Feedback is off: cars enter at the one rate α."
    controller.stop_waiting()
    controller.say(" ".join([news, *remarks]))


def _require_feedback(controller: Controller, name: str) -> None:
    controller.require_free(name)
    controller.require_meaning(name)
    if not controller.parameters.has_feedback:
        raise InputError(
            Message("This road has no feedback for `{}` to act on: turn that on first.", name)
        )


def toggle_smooth(controller: Controller) -> None:
    if controller.parameters.sharpness is None:
        _require_feedback(controller, "sharpness")
        controller.change(sharpness=_FIRST_SHARPNESS)
        controller.select("sharpness")
        controller.say("Smooth feedback: K sets how sharp.")
    else:
        controller.change(sharpness=None)
        controller.say("Feedback switches at ρ*.")


def place_bottleneck(controller: Controller, place: float) -> None:
    """Move the bottleneck, or make one if there is none. A green light stays green."""
    if "bottleneck" in controller.shown.controls:
        controller.change(bottleneck_at=place)
        return
    controller.change(bottleneck=_FIRST_BOTTLENECK, bottleneck_at=place)
    controller.select("bottleneck")
    controller.say("A bottleneck: r is its hop rate, and x its place.")


def move_bottleneck(controller: Controller, direction: int) -> None:
    place_bottleneck(
        controller, stepped(controller.simulation.parameters, "bottleneck_at", direction)
    )


def toggle_light(controller: Controller) -> None:
    color, strength = ("green", 1) if controller.parameters.bottleneck == 0 else ("red", 0)
    scene = controller.simulation.scene.with_values({"bottleneck": strength})
    controller.apply(scene, label=color)
    controller.say(f"The light is {color}.")


def remove_bottleneck(controller: Controller) -> None:
    controller.change(bottleneck=1)
    controller.simulation.drop_controls(names_in(Part.BOTTLENECK))


def toggle_delay(controller: Controller) -> None:
    scene = controller.simulation.scene
    if scene.parameters.delay:
        controller.apply(scene.with_values({"delay": 0}), label="no τ")
        controller.simulation.drop_controls(["delay"])
        controller.say("Control acts at once.")
        return
    _require_feedback(controller, "delay")
    controller.apply(
        scene.with_values({"delay": _FIRST_DELAY * scene.parameters.length}), label="τ"
    )
    controller.select("delay")
    controller.say("Control now goes by the density τ ago.")


def toggle_detector(controller: Controller) -> None:
    scene = controller.simulation.scene
    if scene.parameters.stated_in(Part.DETECTOR):
        controller.apply(scene.with_values(defaults_in(Part.DETECTOR)), label="no x₁")
        controller.simulation.drop_controls(names_in(Part.DETECTOR))
        controller.say("Control counts the cars on the whole road.")
        return
    _require_feedback(controller, "detector_from")
    controller.apply(scene.with_values(_FIRST_DETECTOR), label="x₁")
    controller.select("detector_from")
    controller.say("Control now counts only the cars in the bracket. x₁ moves it.")


def toggle_ring(controller: Controller) -> None:
    """A ring begins with as many cars as the road had."""
    controller.require_free(RING, RESTART)
    scene = controller.simulation.scene
    if scene.parameters.is_ring:
        parameters, remarks = opened(scene.parameters, scene.when_open)
        controller.update(parameters=parameters)
        controller.say(" ".join(remarks))
        return
    density = round(controller.simulation.road.density, 2)
    controller.change(ring=density if density >= 0.05 else _FIRST_RING)
    controller.select(RING)


def restart(controller: Controller, start: str) -> None:
    controller.require_free(RESTART)
    if controller.parameters.is_ring:
        start = _RING_RESTARTS[start]
    controller.update(start=start, restart=True)
    controller.say(f"Restarted {start} with seed {controller.simulation.seed}.")
