"""A question to the whole class, which may be put to the vote more than once."""

import dataclasses
import itertools
from dataclasses import dataclass, field

from dfc_model import InputError
from dfc_tui.classroom.messages import Question
from dfc_tui.lessons.lesson import MAX_CHOICES, LessonStep
from dfc_tui.lessons.toml_table import one_line

_SERIALS = itertools.count()


@dataclass
class Poll:
    """`votes` goes by the number of the student. Showing the tally closes the round."""

    step: LessonStep
    lesson: str = ""
    source: tuple[int, int] | None = None
    """The indices of its lesson and its step."""
    votes: dict[int, int] = field(default_factory=dict)
    earlier_tallies: list[tuple[int, ...]] = field(default_factory=list)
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

    @property
    def round(self) -> int:
        return len(self.earlier_tallies) + 1

    @property
    def tally(self) -> tuple[int, ...]:
        votes = list(self.votes.values())
        return tuple(votes.count(choice) for choice in range(1, len(self.step.choices) + 1))

    @property
    def cells(self) -> dict[str, object]:
        """What each of its rows in the record says."""
        step, text = self.source and self.source[1] + 1, self.step.text
        return {"lesson": self.lesson, "step": step, "question": text, "round": self.round}

    def vote_again(self) -> None:
        self.earlier_tallies.append(self.tally)
        self.votes, self.serial = {}, next(_SERIALS)
        self.shows_tally = self.is_revealed = False

    def seen_by(self, student: int) -> Question:
        secret = {} if self.is_revealed else {"answer": None, "explanation": ""}
        step = dataclasses.replace(self.step, scene=None, **secret)  # type: ignore[arg-type]
        tally = self.tally if self.shows_tally else None
        vote = self.votes.get(student)
        return Question(self.serial, self.round, step, vote, tally, self.is_revealed, self.source)
