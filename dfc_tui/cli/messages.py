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
    """A bar once the work proves slow; where stderr is a log, a line now and then."""
    from rich import progress  # which the live app need not wait for

    bar = progress.Progress(
        progress.TextColumn(label),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TextColumn("{task.description}"),
        console=console_for(sys.stderr, theme),
        transient=True,
        refresh_per_second=4,
        redirect_stdout=False,
    )
    task = bar.add_task("")
    began = time.monotonic()
    next_log = _LOG_EVERY_SECONDS / 2
    is_compiling = False

    def report(done: float, planned: float) -> None:
        """Show the progress of a run that takes long: as a bar, or without a terminal as lines."""
        nonlocal next_log
        elapsed = time.monotonic() - began
        if elapsed < _QUIET_SECONDS or is_compiling:
            return
        left = elapsed * (planned - done) / done if done else 0.0
        estimate = f"{timedelta(seconds=round(min(left, 1e9)))} left" if done else "starting"
        bar.update(task, completed=done, total=planned, description=estimate)
        if sys.stderr.isatty():
            bar.start()
        elif elapsed >= next_log:
            next_log = elapsed + _LOG_EVERY_SECONDS
            say(f"{label}: {done / planned:.0%} done, {estimate}")

    def report_compiling(has_begun: bool) -> None:
        """Say that a kernel is being compiled. The time left is then told from its end on."""
        nonlocal is_compiling, began
        is_compiling = has_begun
        began = time.monotonic()
        bar.update(task, description=COMPILING if has_begun else "")
        if has_begun and sys.stderr.isatty():
            bar.start()
        elif has_begun:
            say(f"{label}: {COMPILING}")

    try:
        with watching_the_compiler(report_compiling):
            yield report
    finally:
        with suppress(OSError):
            if bar.live.is_started:
                bar.stop()
