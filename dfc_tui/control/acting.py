"""From what a viewer does, by a key or by an Act, to what the cockpit is to do."""

from collections.abc import Callable
from functools import partial

from dfc_model import InputError
from dfc_model.basics.errors import quoted
from dfc_model.model.parameters import SETTABLE
from dfc_tui.control import steering, viewing
from dfc_tui.control.cockpit import Cockpit
from dfc_tui.control.keys import BY_ID, BY_KEY, Action
from dfc_tui.frame import acts
from dfc_tui.frame.acts import Act, Cue


def action_of_key(cockpit: Cockpit, key: str, text: str) -> Action | None:
    """`text` is what the key types. None if it is to be passed over, as a lone Shift is."""
    if cockpit.prompt is not None:
        return lambda _: cockpit.type(key, text)
    # Whatever has no other meaning may begin a number, which is then read or refused as a whole.
    may_begin_a_number = text and (key not in BY_KEY or text in "0123456789.,")
    if may_begin_a_number and steering.asks_for_a_number(cockpit):
        return partial(steering.begin_answer, text=text)
    if command := BY_KEY.get(key):
        return command.on_key or command.run
    if not text:
        return None
    return lambda _: cockpit.say("That key has no meaning here.", cue=Cue("help", "lists the keys"))


def action_of(act: Act) -> Action:
    """An unknown one is an InputError."""
    if act.action in BY_ID:
        return BY_ID[act.action].run
    needs_a_control = act.action in (acts.CHOOSE, acts.NUDGE, acts.SET, acts.PLACE)
    if act.action not in _WITH_VALUES or (needs_a_control and act.control not in SETTABLE):
        raise InputError(f"There is no such action as {quoted(act.action + ' ' + act.control)}")
    return lambda cockpit: _WITH_VALUES[act.action](cockpit, act)


def _answer(cockpit: Cockpit, act: Act) -> None:
    if act.text:
        steering.answer(cockpit, act.text)
    else:
        cockpit.guide.answer(act.x)


_WITH_VALUES: dict[str, Callable[[Cockpit, Act], None]] = {
    acts.ANSWER: _answer,
    acts.CHOOSE: lambda cockpit, act: cockpit.select(act.control),
    acts.NUDGE: lambda cockpit, act: steering.nudge(cockpit, 1 if act.x > 0 else -1, act.control),
    acts.SET: lambda cockpit, act: steering.set_value(cockpit, act.control, act.text),
    acts.POINT: lambda cockpit, act: steering.point_on_the_map(cockpit, act.x, act.y),
    acts.PLACE: lambda cockpit, act: steering.place_in_view(cockpit, act.control, act.x),
    acts.ZOOM: lambda cockpit, act: viewing.zoom(cockpit, act.y, act.x),
    acts.SCROLL: lambda cockpit, act: viewing.scroll_back(cockpit, round(act.x)),
}
