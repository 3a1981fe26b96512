"""Lines on stderr: errors, warnings and progress."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta

from dfc_model.kernels.compiling import watching_the_compiler
from dfc_model.public import COMPILING, Progress
from dfc_tui.drawing.theme import Theme
from dfc_tui.reports.report import console_for
from dfc_tui.text.transliteration import printable
from dfc_tui.text.wording import with_flags

FAILED = 1
BAD_INPUT = 2
_QUIET_SECONDS = 1.0
_LOG_EVERY_SECONDS = 10.0


def say(message: str) -> None:
    with suppress(OSError):  # a lost terminal must not cost a result, or a student's seat
        print(printable(" ".join(message.splitlines())), file=sys.stderr)


def warn(message: object) -> None:
    """A warning of the library, with its arguments named as flags."""
    say(f"Warning: {with_flags(message)}")


@contextmanager
def progress_bar(label: str, theme: Theme) -> Iterator[Progress]:
    """Yield a way to show the progress, which stays silent unless the work proves slow."""
    line = _ProgressBar(label, theme)
    try:
        with watching_the_compiler(line.note_compiling):
            yield line
    finally:
        line.stop()


class _ProgressBar:
    """A bar on a terminal. Where stderr is a log, it is a line now and then."""

    def __init__(self, label: str, theme: Theme) -> None:
        from rich import progress  # The live app need not wait for this import.

        self._label = label
        self._bar = progress.Progress(
            progress.TextColumn(label),
            progress.BarColumn(),
            progress.TaskProgressColumn(),
            progress.TextColumn("{task.description}"),
            console=console_for(sys.stderr, theme),
            transient=True,
            refresh_per_second=4,
            redirect_stdout=False,
        )
        self._task = self._bar.add_task("")
        self._began = time.monotonic()
        self._next_log = _LOG_EVERY_SECONDS / 2
        self._stage = ""
        self._is_compiling = False

    def __call__(self, done: float, planned: float) -> None:
        elapsed = time.monotonic() - self._began
        if elapsed < _QUIET_SECONDS or self._is_compiling:
            return
        left = elapsed * (planned - done) / done if done else 0.0
        estimate = f"{timedelta(seconds=round(min(left, 1e9)))} left" if done else "starting"
        if self._stage:
            estimate += f" in {self._stage}"
        self._bar.update(self._task, completed=done, total=planned, description=estimate)
        if sys.stderr.isatty():
            self._bar.start()
        elif elapsed >= self._next_log:
            self._next_log = elapsed + _LOG_EVERY_SECONDS
            say(f"{self._label}: {done / planned:.0%} done, {estimate}")

    def note(self, text: str) -> None:
        """Name the stage that the work has reached, such as a round."""
        self._stage = text

    def note_compiling(self, has_begun: bool) -> None:
        """Say that a kernel is being compiled. The time left is then told from its end on."""
        self._is_compiling = has_begun
        self._began = time.monotonic()
        self._bar.update(self._task, description=COMPILING if has_begun else "")
        if has_begun and sys.stderr.isatty():
            self._bar.start()
        elif has_begun:
            say(f"{self._label}: {COMPILING}")

    def stop(self) -> None:
        with suppress(OSError):
            if self._bar.live.is_started:
                self._bar.stop()
