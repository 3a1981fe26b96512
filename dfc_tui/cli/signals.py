"""Requests to stop: the first ends the work, and none cuts the saving short by accident."""

import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

KILLED_BY = 128
"""A shell adds the number of the signal to this, to give the exit code."""
INTERRUPTED = KILLED_BY + signal.SIGINT
# What batch systems, a logout and `kill` send before they use force. Windows has few of them.
_REQUESTS = ("SIGTERM", "SIGHUP", "SIGXCPU", "SIGUSR1", "SIGUSR2")
_GIVING_UP = 3  # presses of Ctrl+C


class StopRequests:
    """Makes signals act as Ctrl+C does, but only once."""

    def __init__(self) -> None:
        self._heard: list[int] = []
        self._is_holding = False

    @property
    def exit_code(self) -> int:
        """The exit code for the first signal, or 0 if there has been none."""
        return KILLED_BY + self._heard[0] if self._heard else 0

    def hold(self) -> None:
        """From now on, a signal is only noted."""
        self._is_holding = True

    @contextmanager
    def listening(self, with_ctrl_c: bool) -> Iterator[None]:
        """A signal that was ignored on entry, as under nohup, stays so."""
        names = (*_REQUESTS, "SIGINT") if with_ctrl_c else _REQUESTS
        numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
        earlier = {}
        if threading.current_thread() is threading.main_thread():
            for number in numbers:
                if signal.getsignal(number) != signal.SIG_IGN:
                    earlier[number] = signal.signal(number, self._hear)
        try:
            yield
        finally:
            for number, handler in earlier.items():
                signal.signal(number, handler)

    def _hear(self, number: int, _frame: object) -> None:
        self._heard.append(number)
        if not self._is_holding or self._heard.count(signal.SIGINT) >= _GIVING_UP:
            self._is_holding = True
            raise KeyboardInterrupt
        if number == signal.SIGINT:
            with suppress(OSError):  # print may be in the middle of a call of its own
                os.write(2, b"Saving the result. The third Ctrl+C gives it up.\n")
