"""What a student reads: a step of a lesson or a question to the class, and its lines of text."""

from typing import NamedTuple

from dfc_tui.drawing.canvas import wrap
from dfc_tui.drawing.theme import Theme
from dfc_tui.frame.acts import Cue
from dfc_tui.text.prose import BULLET

_WIDEST = 110


class Card(NamedTuple):
    """Until its question is answered, it holds neither the verdict nor the explanation.

    Attributes:
        chosen: The number of the choice that was made, or the number that was typed.
        status: How far its task has come.
        cues: What can be done next, with the most important first.
        way_out: How to leave it.
        least_lines: A terminal keeps so many free, or the explanation would cut the picture short.
    """

    text: str
    choices: tuple[str, ...] = ()
    chosen: float | None = None
    verdict: str = ""
    explanation: str = ""
    title: str = ""
    status: str = ""
    cues: tuple[Cue, ...] = ()
    way_out: Cue | None = None
    least_lines: int = 0


class Line(NamedTuple):
    text: str
    is_accented: bool = False
    choice: int | None = None


def card_lines(card: Card, width: int, theme: Theme) -> list[Line]:
    width = min(width - 2, _WIDEST)
    lines = [Line(text) for text in _prose(card.text, width, theme)]
    for number, choice in enumerate(card.choices, 1):
        is_chosen = number == card.chosen
        pointer = "▸" if is_chosen else " "
        lead = f"{pointer} {choice_label(number)} "
        lines += [Line(text, is_chosen, number) for text in _hanging(lead, choice, width, theme)]
    lines += [Line(text, is_accented=True) for text in _prose(card.verdict, width, theme)]
    lines += [Line(text) for text in _prose(card.explanation, width, theme)]
    return lines


def fitted_lines(card: Card, width: int, height: int, theme: Theme) -> list[Line]:
    """Where there is no room for both, an explanation takes the place of the text before it."""
    lines = card_lines(card, width, theme)
    if len(lines) > height and card.explanation:
        return card_lines(card._replace(text=""), width, theme)
    return lines


def choice_label(number: int) -> str:
    """The brackets keep the key apart from a choice that is a number itself."""
    return f"[{number}]"


def _prose(text: str, width: int, theme: Theme) -> list[str]:
    lines = []
    for paragraph in text.splitlines():
        bullet = BULLET.match(paragraph)
        lead = bullet[0] if bullet else ""
        lines += _hanging(lead, paragraph.removeprefix(lead), width, theme)
    return lines


def _hanging(lead: str, text: str, width: int, theme: Theme) -> list[str]:
    """The text wrapped, with `lead` before its first line and the others indented as far."""
    first, *others = wrap(text, width - len(lead), theme)
    return [lead + first, *(" " * len(lead) + line for line in others)]
