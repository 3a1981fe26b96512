"""A step of a lesson as a card."""

from functools import lru_cache

from dfc_tui.drawing.theme import Theme
from dfc_tui.frame.card import Card, card_lines
from dfc_tui.lessons.lesson import LessonStep
from dfc_tui.lessons.question import Answer


def step_card(step: LessonStep, chosen: Answer | None, is_done: bool) -> Card:
    if not is_done:
        return Card(step.text, step.question.choices if step.question else (), chosen)
    verdict = step.question.verdict(chosen) if step.question else ""
    if step.goal:
        verdict = "✓ Goal met."
    return Card(step.text, chosen=chosen, verdict=verdict, explanation=step.explanation)


@lru_cache(maxsize=16)
def _most_lines(cards: tuple[Card, ...], width: int, theme: Theme) -> int:
    return max(len(card_lines(card, width, theme)) for card in cards)


def most_lines(step: LessonStep, width: int, theme: Theme) -> int:
    """The height of a step's text at its tallest: before it is done, or after any answer."""
    choices = step.question.choices if step.question else ()
    answers = [None, *range(1, max(len(choices), 1) + 1)]
    outcomes = [step_card(step, chosen, is_done=True) for chosen in answers]
    return _most_lines((step_card(step, None, is_done=False), *outcomes), width, theme)
