"""What leads a user through lessons: their own shelf, or in a class the teacher as well."""

from typing import Protocol

from dfc_tui.lessons.card import Card
from dfc_tui.lessons.question import Answer, Question


class Guide(Protocol):
    """A move that is refused raises InputError."""

    @property
    def hidden(self) -> tuple[str, ...]:
        """The parts of the screen that would give an answer away."""

    @property
    def question(self) -> Question | None:
        """The one that a digit would answer."""

    def card(self, next_key: str, corner: str) -> Card | None: ...

    def answer(self, answer: Answer) -> None: ...

    def observe(self) -> bool:
        """Call this as the road runs. It is True where the step wants the road to wait."""

    def open(self, number: int, step: int | None = None) -> None: ...

    def turn(self, direction: int, skips: bool = False) -> str:
        """Go a step on or back. It returns what there is to say about that."""

    def leave(self) -> str:
        """Leave the lesson. It returns what there is to say about that."""
