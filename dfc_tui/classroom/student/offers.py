"""A frame's card and offers, as the buttons of a page."""

from collections.abc import Iterator
from typing import Any

from dfc_tui.control.acting import action_of
from dfc_tui.control.cockpit import Cockpit
from dfc_tui.control.guide import Guide
from dfc_tui.control.keys import label_of
from dfc_tui.frame import acts
from dfc_tui.frame.card import Card
from dfc_tui.frame.frame import Frame

_GROUPS = {"previous_step": "way", "next_step": "way", "hand": "way", "pause": "road"}
_WITH_THEIR_KEYS = ("feedback", "light", "restart_empty")


def page_card(frame: Frame, guide: Guide) -> dict[str, Any]:
    card = frame.card or Card("")
    shown = {name: getattr(card, name) for name in ("title", "text", "verdict", "explanation")}
    names = ("name", "group", "label", "field", "is_chosen")
    return shown | {
        "footer": card.status,
        "message": frame.notice.text if frame.notice else "",
        "is_error": bool(frame.notice and frame.notice.is_error),
        "offers": [dict(zip(names, each, strict=True)) for each in _buttons(frame, card, guide)],
    }


def _buttons(frame: Frame, card: Card, guide: Guide) -> Iterator[tuple[str, str, str, str, bool]]:
    if frame.typing:
        yield "reply", "prompt", frame.typing.question, "text", False
    for number, choice in enumerate(card.choices, 1):
        yield f"answer {number}", "answers", choice, "", number == card.chosen
    for control in (control for control in frame.controls if control.is_free):
        label = f"{control.symbol}: {control.words}"
        yield f"choose {control.name}", "parameters", label, "", control.is_chosen
        if control.is_chosen:
            yield "lower", "steering", "−", "", False
            yield "raise", "steering", "+", "", False
            yield f"set {control.name}", "steering", "value", "number", False
    for action, name, is_on in frame.offers:
        if action == acts.ANSWER and not card.choices:
            yield action, "answers", name, "number", False
        elif action == "lessons":
            titles = enumerate(lesson.title for lesson in guide.lessons)
            yield from (
                (f"lesson {n}", "lessons", title, "", False) for n, title in titles if title
            )
        elif action in _WITH_THEIR_KEYS:
            yield action, "road", f"{name} ({label_of(action)})", "", bool(is_on)
        elif action != acts.ANSWER:
            yield action, _GROUPS.get(action, "more"), name, "", bool(is_on)


def take(cockpit: Cockpit, name: str, text: str) -> None:
    """Do what the button of that name stands for."""
    action, _, subject = name.partition(" ")
    number = int(subject[:3]) if subject.isdecimal() else 0
    if action == "reply":
        cockpit.type("paste", text)
        cockpit.type("enter", "")
    elif action == "lesson" and number < len(cockpit.guide.lessons):
        cockpit.open_lesson(number)
    elif callable(run := action_of(acts.Act(action, subject, x=number, text=text))):
        run(cockpit)
