"""A question as a value: it reads, words, judges and tallies its own answers."""

import math
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from itertools import pairwise
from typing import Any, NamedTuple, Self

from dfc_model.basics.errors import InputError
from dfc_model.basics.ranges import Range
from dfc_tui.drawing.curves import ticks

MAX_CHOICES = 5
ANY_NUMBER = Range(-1e9, 1e9)
_MOST_BINS = 6
_OUTLYING = 10  # one in so many of the numbers, at each end, may lie beyond the bins

Answer = float
"""The number of a choice, from 1, or the number that was typed."""


class Bar(NamedTuple):
    """One line of a tally. `earlier` is its count in the vote before."""

    label: str
    votes: int
    earlier: int = 0


@dataclass(frozen=True)
class Question(ABC):
    """A step's question. Without a `right` answer it only asks for opinions."""

    text: str
    right: Answer | None

    @property
    def choices(self) -> tuple[str, ...]:
        return ()

    def judge(self, answer: Answer) -> bool | None:
        return None if self.right is None else self._is_near(answer, self.right)

    def without_answer(self) -> Self:
        return replace(self, right=None)

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)

    def most_common(self, answers: Sequence[Answer]) -> tuple[str, int]:
        """The words of the answer that was given most, and how many gave it."""
        (words, count), *_ = Counter(map(self._likeness, sorted(answers))).most_common()
        return words, count

    @abstractmethod
    def checked(self, answer: Answer) -> Answer:
        """The answer, or an InputError that says what is allowed."""

    @abstractmethod
    def words(self, answer: Answer) -> str: ...

    @abstractmethod
    def verdict(self, answer: Answer | None) -> str:
        """What its student is told. None is for one who gave no answer."""

    @abstractmethod
    def tally(self, answers: Sequence[Answer], earlier: Sequence[Answer] = ()) -> tuple[Bar, ...]:
        """The bars of a vote, which tell nothing of the right answer."""

    @abstractmethod
    def _is_near(self, answer: Answer, right: Answer) -> bool: ...

    def _likeness(self, answer: Answer) -> str:
        return self.words(answer)


@dataclass(frozen=True)
class ChoiceQuestion(Question):
    options: tuple[str, ...]

    @property
    def choices(self) -> tuple[str, ...]:
        return self.options

    def checked(self, answer: Answer) -> Answer:
        if answer not in range(1, len(self.options) + 1):
            raise InputError(f"There is no such choice: there are {len(self.options)}")
        return int(answer)

    def words(self, answer: Answer) -> str:
        return self.options[int(answer) - 1]

    def verdict(self, answer: Answer | None) -> str:
        yours = "" if answer is None else f"You chose “{self.words(answer)}”"
        if self.right is None:
            return yours
        right = f"“{self.words(self.right)}”"
        if answer == self.right:
            return f"✓ You chose the right answer, {right}"
        return f"✗ {yours} The answer is {right}" if yours else f"The answer is {right}"

    def tally(self, answers: Sequence[Answer], earlier: Sequence[Answer] = ()) -> tuple[Bar, ...]:
        numbered = enumerate(self.options, 1)
        return tuple(Bar(text, answers.count(n), earlier.count(n)) for n, text in numbered)

    def _is_near(self, answer: Answer, right: Answer) -> bool:
        return answer == right


@dataclass(frozen=True)
class NumberQuestion(Question):
    """An answer is right within the `tolerance`, to either side."""

    tolerance: float

    def checked(self, answer: Answer) -> Answer:
        return ANY_NUMBER.check("answer", answer)

    def words(self, answer: Answer) -> str:
        return f"{answer:.10g}"

    def verdict(self, answer: Answer | None) -> str:
        yours = "" if answer is None else f"You gave {self.words(answer)}."
        if self.right is None:
            return yours
        right = f"The answer is {self.words(self.right)} ± {self.words(self.tolerance)}."
        if answer is None:
            return right
        return f"{'✓' if self.judge(answer) else '✗'} {yours} {right}"

    def tally(self, answers: Sequence[Answer], earlier: Sequence[Answer] = ()) -> tuple[Bar, ...]:
        """A histogram with round edges. A wild guess gets a bin at its end, and stretches none."""
        edges = _bin_edges(sorted([*answers, *earlier]))
        bars = []
        for low, high in pairwise([-math.inf, *edges, math.inf]):
            now, before = (sum(low <= x < high for x in each) for each in (answers, earlier))
            if math.isfinite(high - low):
                bars.append(Bar(f"{low:g} to {high:g}", now, before))
            elif now or before:
                bars.append(
                    Bar(f"under {high:g}" if low < edges[0] else f"{low:g} up", now, before)
                )
        return tuple(bars)

    def _is_near(self, answer: Answer, right: Answer) -> bool:
        return abs(answer - right) <= self.tolerance + 1e-9 * abs(right)  # the edge is within

    def _likeness(self, answer: Answer) -> str:
        """To the digit that the tolerance has."""
        digits = -math.floor(math.log10(self.tolerance)) if self.tolerance else 10
        return self.words(round(answer, digits))


def question_of(stored: dict[str, Any]) -> Question:
    """The one that gave this `to_dict`."""
    if "tolerance" in stored:
        return NumberQuestion(**stored)
    return ChoiceQuestion(stored["text"], stored["right"], tuple(stored["options"]))


def _bin_edges(rising: list[Answer]) -> list[float]:
    if not rising:
        return []
    outliers = (len(rising) + _OUTLYING // 2) // _OUTLYING
    low = rising[outliers]
    high = rising[-1 - outliers]
    least_width = 0.02 * max(abs(low), abs(high)) or 1
    first, second, *_ = ticks(low - least_width, max(high, low) + least_width, _MOST_BINS)
    step = float(f"{second - first:.3g}")
    multiples = range(math.floor(low / step + 1e-9), math.floor(high / step + 1e-9) + 2)
    return [float(f"{k * step:.12g}") for k in multiples]
