"""The entry point: standard streams, signals and the exit."""

import os
import signal
import sys
from contextlib import suppress
from typing import NoReturn

from dfc_tui.app.importing import collector_off

# What batch systems, a logout and `kill` send before they use force.
_REQUESTS_TO_STOP = ("SIGTERM", "SIGHUP", "SIGXCPU", "SIGUSR1", "SIGUSR2")
_INTERRUPTED = 128 + signal.SIGINT


def main() -> NoReturn:
    # BLAS is hardly used, and starting its threads would delay the first frame.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    _fill_closed_streams()
    heard = _stop_as_for_ctrl_c()
    try:
        with collector_off():
            from dfc_tui.cli.dispatch import dispatch

        status = dispatch(sys.argv[1:])
    except KeyboardInterrupt:
        status = _INTERRUPTED
    is_interrupted = status == _INTERRUPTED
    status = 128 + heard[0] if is_interrupted and heard else status
    try:
        sys.stdout.flush()
    except OSError:  # a closed pipe or a lost terminal, which Python's own exit would report
        os._exit(status or 1)
    try:
        sys.stderr.flush()
    except OSError:
        os._exit(status)
    if is_interrupted:
        os._exit(status)  # a thread may be compiling, and an ordinary exit would wait for it
    sys.exit(status)


def _fill_closed_streams() -> None:
    """Otherwise the next file to be opened would take a closed stream's place."""
    for name in ("stdin", "stdout", "stderr"):
        if getattr(sys, name) is None:
            descriptor = os.open(os.devnull, os.O_RDWR)
            setattr(
                sys, name, os.fdopen(descriptor, "r" if name == "stdin" else "w", encoding="utf-8")
            )


def _stop_as_for_ctrl_c() -> list[int]:
    """Returns the signals heard. Only the first interrupts, so none cuts the saving short."""
    heard: list[int] = []

    def interrupt(number: int, _frame: object) -> None:
        heard.append(number)
        if len(heard) == 1:
            raise KeyboardInterrupt

    for name in _REQUESTS_TO_STOP:
        with suppress(AttributeError):  # Windows has few of them
            if signal.getsignal(number := getattr(signal, name)) == signal.SIG_DFL:
                signal.signal(number, interrupt)
    return heard
