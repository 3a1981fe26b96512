"""The last resort for quitting, for when the app or its terminal no longer responds."""

import os
import termios
import threading
from contextlib import suppress

# Mouse, focus, paste and size reports off. Then line wrap, plain text, main screen and cursor on.
RESTORE = "\x1b[?1000l\x1b[?1002l\x1b[?1006l\x1b[?1015l\x1b[?1004l\x1b[?2004l\x1b[?2048l"
RESTORE += "\x1b[?7h\x1b[0m\x1b[?1049l\x1b[?25h"
_PATIENCE_SECONDS = 6.0


class Watchdog:
    """Make it while the terminal still has the modes that it is to be left in."""

    def __init__(self, descriptor: int) -> None:
        self._descriptor = descriptor
        self._modes = termios.tcgetattr(descriptor)
        self._has_ended = threading.Event()

    def expect_the_end(self, status: int) -> None:
        threading.Thread(target=self._wait, args=(status,), daemon=True).start()

    def stand_down(self) -> None:
        self._has_ended.set()

    def _wait(self, status: int) -> None:
        if not self._has_ended.wait(_PATIENCE_SECONDS):
            restoring = threading.Thread(target=self._restore, daemon=True)
            restoring.start()
            restoring.join(1)  # a terminal that takes no output would block it
            os._exit(status)

    def _restore(self) -> None:
        with suppress(OSError, termios.error):
            termios.tcsetattr(self._descriptor, termios.TCSANOW, self._modes)
            os.write(self._descriptor, RESTORE.encode())
