"""What a student reads: a step of a lesson or a question to the class, laid out in lines."""

from functools import lru_cache
from typing import NamedTuple

from dfc_tui.drawing.canvas import wrap
from dfc_tui.drawing.theme import Theme
from dfc_tui.lessons.lesson import LessonStep
from dfc_tui.lessons.question import Answer
from dfc_tui.lessons.toml_table import BULLET

_WIDEST = 110


class Card(NamedTuple):
    """`footer` says what to do next, and `corner` how to get out."""

    text: str
    choices: tuple[str, ...] = ()
    chosen: Answer | None = None
    verdict: str = ""
    explanation: str = ""
    title: str = ""
    footer: str = ""
    corner: str = ""


class Line(NamedTuple):
    text: str
    is_accented: bool = False
    choice: int | None = None


def step_card(step: LessonStep, chosen: Answer | None, is_done: bool) -> Card:
    if not is_done:
        return Card(step.text, step.question.choices if step.question else (), chosen)
    verdict = step.question.verdict(chosen) if step.question else ""
    if step.goal:
        verdict = "✓ Goal met."
    return Card(step.text, chosen=chosen, verdict=verdict, explanation=step.explanation)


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


@lru_cache(maxsize=16)
def _most_lines(cards: tuple[Card, ...], width: int, theme: Theme) -> int:
    return max(len(card_lines(card, width, theme)) for card in cards)


def most_lines(step: LessonStep, width: int, theme: Theme) -> int:
    """The height of a step's text at its tallest: before it is done, or after any answer."""
    choices = step.question.choices if step.question else ()
    answers = [None, *range(1, max(len(choices), 1) + 1)]
    outcomes = [step_card(step, chosen, is_done=True) for chosen in answers]
    return _most_lines((step_card(step, None, is_done=False), *outcomes), width, theme)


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
