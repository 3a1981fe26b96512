"""From what a viewer does, by a key or by an Act, to what the cockpit is to do."""

from collections.abc import Callable
from functools import partial

from dfc_model import DfcError, InputError
from dfc_model.basics.errors import quoted
from dfc_model.basics.ranges import Range
from dfc_model.model.parameters import SETTABLE
from dfc_tui.control import steering, viewing
from dfc_tui.control.cockpit import Cockpit
from dfc_tui.control.keys import BY_ID, BY_KEY, Action
from dfc_tui.frame import acts
from dfc_tui.frame.acts import Act, Cue
from dfc_tui.lessons.question import ANY_NUMBER
from dfc_tui.text.wording import as_sentence

_FACTORS = Range(0.01, 100)


def carry_out(cockpit: Cockpit, deed: Callable[[], object]) -> None:
    """Do what the user asked for, or say why not."""
    cockpit.say("")
    try:
        deed()
    except DfcError as error:
        cockpit.say(as_sentence(error), is_error=True)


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
    return say_it_has_no_meaning


def say_it_has_no_meaning(cockpit: Cockpit) -> None:
    cockpit.say("That key has no meaning here.", cue=Cue("help", "lists the keys"))


def action_of(act: Act) -> Action:
    """An unknown one is an InputError."""
    if act.action in BY_ID:
        return BY_ID[act.action].run
    needs_a_control = act.action in (acts.CHOOSE, acts.NUDGE, acts.SET, acts.PLACE)
    if act.action not in _WITH_VALUES or (needs_a_control and act.control not in SETTABLE):
        raise InputError(f"There is no such action as {quoted(act.action + ' ' + act.control)}")
    for number in (act.x, act.y):
        ANY_NUMBER.check(act.action, number)
    return lambda cockpit: _WITH_VALUES[act.action](cockpit, act)


def _answer(cockpit: Cockpit, act: Act) -> None:
    if act.text:
        steering.answer(cockpit, act.text)
    else:
        cockpit.guide.choose(act.x)


def _open_lesson(cockpit: Cockpit, act: Act) -> None:
    indices = Range(0, len(cockpit.guide.lessons) - 1, whole=True)
    cockpit.open_lesson(int(indices.check("lesson", act.x)))


_WITH_VALUES: dict[str, Callable[[Cockpit, Act], None]] = {
    acts.ANSWER: _answer,
    acts.CONFIRM: lambda cockpit, act: cockpit.guide.answer(act.x),
    acts.CHOOSE: lambda cockpit, act: cockpit.select(act.control),
    acts.NUDGE: lambda cockpit, act: steering.nudge(cockpit, 1 if act.x > 0 else -1, act.control),
    acts.SET: lambda cockpit, act: steering.set_value(cockpit, act.control, act.text),
    acts.POINT: lambda cockpit, act: steering.point_on_the_map(cockpit, act.x, act.y),
    acts.PLACE: lambda cockpit, act: steering.place_in_view(cockpit, act.control, act.x),
    acts.ZOOM: lambda cockpit, act: viewing.zoom(cockpit, _FACTORS.check("zoom", act.y), act.x),
    acts.SHOW: lambda cockpit, act: viewing.show_sites(cockpit, round(act.x), round(act.y)),
    acts.LESSON: _open_lesson,
    acts.REPLY: lambda cockpit, act: cockpit.reply(act.text),
    acts.SCROLL: lambda cockpit, act: viewing.scroll_back(cockpit, round(act.x)),
}
