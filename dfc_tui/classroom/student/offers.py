"""What a student may do just now, as data from which a page makes its buttons."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

from dfc_model.basics.errors import InputError
from dfc_model.model.parameters import RING, SETTABLE
from dfc_model.storage.documents import values_of
from dfc_tui.classroom.student.guide import StudentGuide
from dfc_tui.control import steering
from dfc_tui.control.controller import Controller
from dfc_tui.control.keys import BY_ID, Action
from dfc_tui.lessons.card import Card
from dfc_tui.lessons.lesson import FEEDBACK_SWITCH, RESTART

_NEXT = "Next"
NUMBER = "number"
TEXT = "text"
_SHOWN = ("name", "group", "label", "field", "is_chosen")


class Offer(NamedTuple):
    """`group` says where its button goes. With a `field`, it takes what was typed there."""

    name: str
    group: str
    label: str
    run: Callable[[str], object]
    field: str = ""
    is_chosen: bool = False


def page_card(guide: StudentGuide) -> dict[str, Any]:
    controller = guide.controller
    card = guide.card(_NEXT, "") or Card("")
    shown = {name: getattr(card, name) for name in ("title", "text", "verdict", "explanation")}
    return shown | {
        "footer": _footer_beside_buttons(card),
        "message": controller.message,
        "is_error": controller.is_error,
        "offers": [values_of(offer, *_SHOWN) for offer in offers(guide)],
    }


def _footer_beside_buttons(card: Card) -> str:
    """Without what the buttons say by themselves."""
    if card.footer.startswith((_NEXT, "press")):
        return ""
    return card.footer.partition(": press")[0].replace("a digit", "another answer")


def take(guide: StudentGuide, name: str, text: str) -> None:
    """Do what was offered under that name."""
    offer = next((offer for offer in offers(guide) if offer.name == name), None)
    if offer is None:
        raise InputError("That cannot be done just now.")
    offer.run(text)


def offers(guide: StudentGuide) -> Iterator[Offer]:
    controller = guide.controller
    if controller.prompt is not None:
        yield from _of_the_prompt(controller)
    yield from _answers(guide)
    yield from _of_the_parameters(controller)
    yield from _of_the_road(controller)
    yield from _of_the_way(guide)
    yield from _of_the_rest(guide)


def _of_the_prompt(controller: Controller) -> Iterator[Offer]:
    assert controller.prompt is not None

    def reply(text: str) -> None:
        if controller.prompt is not None:
            controller.prompt.text = ""
        controller.type("paste", text)
        controller.type("enter", "")

    field = NUMBER if controller.prompt.is_a_number else TEXT
    yield Offer("reply", "prompt", controller.prompt.question, reply, field)


def _answers(guide: StudentGuide) -> Iterator[Offer]:
    card = guide.card(_NEXT, "")
    if card is None:
        return
    for number, choice in enumerate(card.choices, 1):
        run = partial(_with_no_text, partial(guide.answer, number))
        yield Offer(f"choose_{number}", "answers", choice, run, is_chosen=number == card.chosen)
    if guide.question and not guide.question.choices and guide.awaits_an_answer:
        yield Offer(
            "answer", "answers", "Your answer", partial(steering.answer, guide.controller), NUMBER
        )


def _of_the_parameters(controller: Controller) -> Iterator[Offer]:
    if not controller.adjustable:
        return
    for name in controller.adjustable:
        label = f"{SETTABLE[name].symbol}: {SETTABLE[name].words}"
        select = partial(_with_no_text, partial(controller.select, name))
        yield Offer(
            f"select_{name}", "parameters", label, select, is_chosen=name == controller.selected
        )
    yield _command(controller, "lower", "steering", "−")
    yield _command(controller, "raise", "steering", "+")
    set_it = partial(steering.set_value, controller, controller.selected)
    yield Offer("set", "steering", "value", set_it, NUMBER)


def _of_the_road(controller: Controller) -> Iterator[Offer]:
    """Each is named with its key, by which the lessons speak of it."""
    if controller.why_locked or controller.aside:
        return
    free = controller.shelf.controls
    is_open = not controller.parameters.is_ring
    yield _command(controller, "pause", "road", "Run" if controller.is_paused else "Pause")
    for id, label, applies in (
        ("feedback", "Feedback", FEEDBACK_SWITCH in free and is_open),
        ("light", "Light", "bottleneck" in free),
        ("restart_empty", "Restart", RESTART in free),
    ):
        if applies:
            yield _command(controller, id, "road", f"{label} ({BY_ID[id].label})")
    for id, applies in (
        ("delay", "delay" in free and is_open),
        ("detector", "detector_from" in free and is_open),
        ("ring", RING in free and RESTART in free),
        ("dynamics", "dynamics" in free),
        ("twin", is_open and not controller.shelf.player),
        ("follow", True),
        ("zoom_in", True),
        ("zoom_out", True),
        ("slower", True),
        ("faster", True),
    ):
        if applies:
            yield _command(controller, id, "more", f"{BY_ID[id].title} ({BY_ID[id].label})")


def _of_the_way(guide: StudentGuide) -> Iterator[Offer]:
    controller = guide.controller
    player = controller.shelf.player
    can_move = not (controller.why_locked or guide.is_voting)
    if can_move and player and player.index > 0 and not guide.ballot:
        yield _command(controller, "previous_step", "way", "Back")
    hand = partial(_with_no_text, guide.toggle_hand)
    yield Offer("hand", "way", "Hand", hand, is_chosen=guide.has_hand_up)
    if can_move and (player or guide.ballot):
        yield _command(controller, "next_step", "way", _NEXT)


def _of_the_rest(guide: StudentGuide) -> Iterator[Offer]:
    controller = guide.controller
    if controller.why_locked or guide.is_voting:
        return
    if controller.shelf.player:
        yield _command(controller, "reset_step", "more", "reset the step")
        yield _command(controller, "skip_step", "more", "skip the step")
        yield _command(controller, "leave_lesson", "more", "leave the lesson")
    if guide.has_own_name:
        yield Offer("name", "more", "change your name", partial(_with_no_text, guide.ask_for_name))
        yield Offer("code", "more", "resume by a code", partial(_with_no_text, guide.ask_for_code))
    for number, lesson in enumerate(controller.shelf.lessons):
        if lesson.title:
            run = partial(_with_no_text, partial(controller.open_lesson, number))
            yield Offer(f"lesson_{number}", "lessons", lesson.title, run)


def _command(controller: Controller, id: str, group: str, label: str) -> Offer:
    action: Action = BY_ID[id].run
    assert callable(action)
    return Offer(id, group, label, partial(_with_no_text, partial(action, controller)))


def _with_no_text(run: Callable[[], object], text: str) -> None:
    run()
