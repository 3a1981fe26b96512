"""The entry point: standard streams, signals and the exit."""

import io
import os
import sys
from typing import NoReturn

from dfc_tui.app.importing import collector_off
from dfc_tui.cli.signals import INTERRUPTED, KILLED_BY, StopRequests


def main() -> NoReturn:
    # BLAS is hardly used, and starting its threads would delay the first frame.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    _fill_closed_streams()
    _buffer_standard_output()
    requests = StopRequests()
    with requests.listening(with_ctrl_c=False):
        status = _run_command()
        requests.hold()
        if status == INTERRUPTED:
            status = requests.exit_code or INTERRUPTED
        _flush_or_exit(status)
    if status > KILLED_BY or _is_compiling():
        os._exit(status)  # A thread may be compiling. An ordinary exit would wait for it, or crash.
    sys.exit(status)


def _run_command() -> int:
    try:
        with collector_off():
            from dfc_tui.cli.dispatch import dispatch

        return dispatch(sys.argv[1:])
    except KeyboardInterrupt:
        return INTERRUPTED


def _is_compiling() -> bool:
    from dfc_model.kernels.background import background_compiler

    compiler = background_compiler()
    return compiler is not None and compiler.is_busy


def _flush_or_exit(status: int) -> None:
    """Python's own exit would report a closed pipe or a lost terminal with a traceback."""
    try:
        sys.stdout.flush()
    except OSError:
        os._exit(status or 1)
    try:
        sys.stderr.flush()
    except OSError:
        os._exit(status)


def _fill_closed_streams() -> None:
    """Otherwise the next file to be opened would take a closed stream's place."""
    for name, mode in {"stdin": "r", "stdout": "w", "stderr": "w"}.items():
        if getattr(sys, name) is None:
            descriptor = os.open(os.devnull, os.O_RDWR)
            setattr(sys, name, os.fdopen(descriptor, mode, encoding="utf-8"))


def _buffer_standard_output() -> None:
    """Under PYTHONUNBUFFERED, Python drops what a full disk does not take, and raises nothing."""
    stream = sys.stdout
    if isinstance(stream.buffer, io.RawIOBase):
        sys.stdout = os.fdopen(
            stream.fileno(),
            "w",
            buffering=1,
            encoding=stream.encoding,
            errors=stream.errors,
            closefd=False,
        )
