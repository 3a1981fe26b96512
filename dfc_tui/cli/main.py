"""The entry point."""

import os
import signal
import sys
from contextlib import suppress
from typing import NoReturn

from dfc_tui.app.importing import collector_off


def main() -> NoReturn:
    # BLAS is hardly used, and starting its threads would delay the first frame.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        with collector_off():
            from dfc_tui.cli.dispatch import dispatch

        status = dispatch(sys.argv[1:])
    except KeyboardInterrupt:
        status = 128 + signal.SIGINT
    try:
        sys.stdout.flush()
    except OSError:  # a closed pipe or a lost terminal, which Python's own exit would report
        os._exit(status or 1)
    if status == 128 + signal.SIGINT:
        with suppress(OSError):
            sys.stderr.flush()
        os._exit(status)  # a thread may be compiling, and an ordinary exit would wait for it
    sys.exit(status)
