"""A question to the whole class, which may be put to the vote more than once.

Its votes are events, so the ledger holds them.
"""

import dataclasses
import itertools
from dataclasses import dataclass, field

from dfc_model import InputError
from dfc_tui.classroom.messages import Question, StepId
from dfc_tui.classroom.server.ledger import Ledger
from dfc_tui.lessons.lesson import MAX_CHOICES, LessonStep
from dfc_tui.lessons.toml_table import one_line

_SERIALS = itertools.count()


@dataclass
class Poll:
    """Showing the tally ends the round. `serial` tells each round from every other."""

    step: LessonStep
    source: StepId | None = None
    round: int = 1
    shows_tally: bool = False
    is_revealed: bool = False
    serial: int = field(default_factory=lambda: next(_SERIALS))

    @classmethod
    def typed(cls, line: str) -> "Poll":
        """From "question | first | second", or from a question to answer with yes or no."""
        text, *choices = (one_line(part) for part in line.split("|"))
        choices = list(filter(None, choices)) or ["Yes", "No"]
        if not 2 <= len(choices) <= MAX_CHOICES:
            raise InputError(f"A question needs 2 to {MAX_CHOICES} choices, each after a |.")
        return cls(LessonStep(text, choices=tuple(choices)))

    def next_round(self) -> "Poll":
        return Poll(self.step, self.source, self.round + 1)

    def tally(self, ledger: Ledger, rounds_ago: int = 0) -> tuple[int, ...]:
        votes = list(ledger.votes_in(self.round - rounds_ago).values())
        return tuple(votes.count(choice) for choice in range(1, len(self.step.choices) + 1))

    def seen_by(self, student: int, ledger: Ledger) -> Question:
        step = dataclasses.replace(self.step, scene=None)
        if not self.is_revealed:
            step = dataclasses.replace(step, answer=None, explanation="")
        return Question(
            serial=self.serial,
            round=self.round,
            step=step,
            vote=ledger.votes_in(self.round).get(student),
            tally=self.tally(ledger) if self.shows_tally else None,
            is_revealed=self.is_revealed,
            source=self.source,
        )
