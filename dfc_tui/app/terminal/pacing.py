"""Frames paced by the terminal's replies.

SSH buffers megabytes, so a write that succeeds says nothing about the link. A reply to "where is
the cursor?" does: the terminal has then shown all that was sent before the question.

Each question is asked from the next column, so its reply tells which question it answers. One
reply then also makes up for any earlier ones that were lost.
"""

import threading
import time
from collections import deque
from collections.abc import Callable

from dfc_tui.allowance import Allowance

PARK_CURSOR = "\x1b[3H"
"""If the link drops, the SSH client prints from here, which spares a student's code in line 1."""
_COLUMNS = 16
_MOST_FRAMES_ON_THE_WAY = 2
_ASK_AGAIN_SECONDS = 1.0
_SILENT_SECONDS = 10.0  # a terminal that has stopped replying still gets a frame this often
_BURST_SECONDS = 0.25


class Pacer:
    """Until a first reply arrives, the terminal counts as one that never replies."""

    def __init__(
        self, bytes_per_second: float | None = None, clock: Callable[[], float] = time.monotonic
    ) -> None:
        self._bytes = None
        if bytes_per_second is not None:
            self._bytes = Allowance(bytes_per_second, _BURST_SECONDS * bytes_per_second, clock)
        self._clock = clock
        self._changed = threading.Condition()
        self._asked = 0
        self._answered = 0
        # For each frame that is still on its way, the number of the question behind it.
        self._frames: deque[int] = deque()
        self._asked_at = clock()
        self._waiting_since = clock()

    @property
    def awaits_reply(self) -> bool:
        return 0 < self._answered < self._asked

    @property
    def next_question(self) -> int:
        """The number of the question that will follow the next frame."""
        return self._asked + 1

    def has_answered(self, question: int) -> bool:
        """Return whether the terminal has shown all before that question, as far as it tells."""
        return not 0 < self._answered < question

    def is_ready(self) -> bool:
        """Whether another frame would reach the screen without queueing."""
        now = self._clock()
        with self._changed:
            if self._answered and self._is_link_full():
                if now - self._waiting_since < _SILENT_SECONDS:
                    return False
                self._frames.popleft()
                self._waiting_since = now
            return self._bytes is None or self._bytes.left >= 0

    def wrote(self, size: int) -> None:
        if self._bytes is not None:
            self._bytes.spend(size)

    def question_after_frame(self) -> str:
        """What to send behind a frame. It is empty while enough questions are open."""
        with self._changed:
            if self._is_link_full():
                return self._next_question() if self._is_overdue() else ""
            if not self._frames:
                self._waiting_since = self._clock()
            question = self._next_question()
            self._frames.append(self._asked)
            return question

    def question_if_overdue(self) -> str:
        """A reply may have been lost. Asking again costs a few bytes, and queues no frame."""
        with self._changed:
            return self._next_question() if self.awaits_reply and self._is_overdue() else ""

    def question_now(self) -> str:
        """To go behind other questions, so that waiting for its reply waits for theirs too."""
        with self._changed:
            return self._next_question()

    def replied(self, column: int) -> None:
        with self._changed:
            latest_from_there = self._asked - (self._asked - column) % _COLUMNS
            # A window that is too narrow reports another column. That still answers one question.
            self._answered = min(max(latest_from_there, self._answered + 1), self._asked)
            while self._frames and self._frames[0] <= self._answered:
                self._frames.popleft()
            self._waiting_since = self._clock()
            self._changed.notify_all()

    def await_replies(self, silent_seconds: float, slow_seconds: float) -> None:
        """Wait for what is on its way, which would otherwise be typed into the shell."""
        with self._changed:
            if self._changed.wait_for(lambda: self._answered, silent_seconds):
                self._changed.wait_for(lambda: not self.awaits_reply, slow_seconds)

    def _is_link_full(self) -> bool:
        return len(self._frames) >= _MOST_FRAMES_ON_THE_WAY

    def _is_overdue(self) -> bool:
        return self._clock() - self._asked_at >= _ASK_AGAIN_SECONDS

    def _next_question(self) -> str:
        column = self._asked % _COLUMNS + 1
        self._asked += 1
        self._asked_at = self._clock()
        return f"\x1b[3;{column}H\x1b[6n\r"
