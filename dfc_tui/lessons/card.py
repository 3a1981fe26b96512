"""What a student reads: a step of a lesson or a question to the class, laid out in lines."""

from typing import NamedTuple

from dfc_tui.drawing.canvas import wrap
from dfc_tui.drawing.theme import Theme
from dfc_tui.lessons.lesson import LessonStep
from dfc_tui.lessons.toml_table import BULLET

_WIDEST = 110


class Card(NamedTuple):
    """`footer` says what to do next, and `corner` how to get out."""

    text: str
    choices: tuple[str, ...] = ()
    chosen: int | None = None
    verdict: str = ""
    explanation: str = ""
    title: str = ""
    footer: str = ""
    corner: str = ""


class Line(NamedTuple):
    text: str
    is_accented: bool = False
    choice: int | None = None


def step_card(step: LessonStep, chosen: int | None, is_done: bool) -> Card:
    if not is_done:
        return Card(step.text, step.choices, chosen)
    verdict = "✓ Goal met." if step.goal else verdict_on(step, chosen)
    return Card(step.text, (), chosen, verdict, step.explanation)


def verdict_on(step: LessonStep, chosen: int | None) -> str:
    yours = chosen and f"“{step.choices[chosen - 1]}”"
    if step.answer is None:
        return f"You chose {yours}" if yours else ""
    right = f"“{step.choices[step.answer - 1]}”"
    if chosen == step.answer:
        return f"✓ You chose the right answer, {right}"
    return f"✗ You chose {yours} The answer is {right}" if yours else f"The answer is {right}"


def card_lines(card: Card, width: int, theme: Theme) -> list[Line]:
    width = min(width - 2, _WIDEST)

    def hanging(lead: str, text: str) -> list[str]:
        lines = wrap(text, width - len(lead), theme)
        return [(" " * len(lead) if index else lead) + line for index, line in enumerate(lines)]

    def prose(text: str, is_accented: bool = False) -> list[Line]:
        parts = ((BULLET.match(part), part) for part in text.splitlines())
        wrapped = (hanging(m[0], part[m.end() :]) if m else hanging("", part) for m, part in parts)
        return [Line(line, is_accented) for lines in wrapped for line in lines]

    choices = [
        Line(line, number == card.chosen, number)
        for number, choice in enumerate(card.choices, 1)
        for line in hanging(f"{'▸' if number == card.chosen else ' '} {number}  ", choice)
    ]
    return prose(card.text) + choices + prose(card.verdict, True) + prose(card.explanation)
