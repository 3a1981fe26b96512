"""Frames paced by the terminal's replies.

SSH buffers megabytes, so a write that succeeds says nothing about the link. A reply to "where is
the cursor?" does: the terminal has then shown all that was sent before the question.
"""

import threading
import time
from collections.abc import Callable

QUESTION = "\x1b[H\x1b[6n"
_MAX_UNANSWERED = 2
_LOST_SECONDS = 10.0
_BURST_SECONDS = 0.25


class Pacer:
    """Until a first reply arrives, the terminal counts as one that never replies."""

    def __init__(
        self, bytes_per_second: float | None = None, clock: Callable[[], float] = time.monotonic
    ) -> None:
        self._bytes_per_second, self._clock = bytes_per_second, clock
        self._changed = threading.Condition()
        self._unanswered, self._has_replied = 0, False
        self._last_news = self._budget_free_at = clock()

    def is_ready(self) -> bool:
        """Whether another frame would reach the screen without queueing."""
        now = self._clock()
        with self._changed:
            if self._has_replied and self._unanswered >= _MAX_UNANSWERED:
                if now - self._last_news < _LOST_SECONDS:
                    return False
                self._unanswered = _MAX_UNANSWERED - 1
            return now >= self._budget_free_at

    def wrote(self, size: int) -> None:
        if self._bytes_per_second is not None:
            earliest = max(self._budget_free_at, self._clock() - _BURST_SECONDS)
            self._budget_free_at = earliest + size / self._bytes_per_second

    def should_ask(self) -> bool:
        """Call this after each frame, and send QUESTION if it says so."""
        with self._changed:
            if not self._has_replied and self._unanswered >= _MAX_UNANSWERED:
                return False
            self._unanswered += 1
            self._last_news = self._clock()
            return True

    def replied(self) -> None:
        with self._changed:
            self._unanswered, self._has_replied = max(0, self._unanswered - 1), True
            self._last_news = self._clock()
            self._changed.notify_all()

    def await_replies(self, silent_seconds: float, slow_seconds: float) -> None:
        """Wait for what is on its way, which would otherwise be typed into the shell."""
        with self._changed:
            if self._changed.wait_for(lambda: self._has_replied, silent_seconds):
                self._changed.wait_for(lambda: not self._unanswered, slow_seconds)
