"""A student's app, as a child process. The server hands over its settings in an open file."""

import fcntl
import os
import pickle
import sys
import termios

from dfc_tui.app.launch import launch
from dfc_tui.text.wording import measure_command


def main() -> int:
    fcntl.ioctl(0, termios.TIOCSCTTY, 0)  # so that a resize or a hang-up reaches this process
    os.nice(5)  # the server must be able to pass on keys however busy the class is
    with os.fdopen(int(sys.argv[1]), "rb") as handover:
        lesson, settings = pickle.load(handover)  # from the server, never from a student
    status, parameters = launch(lesson, settings)
    if status == 0:
        print(measure_command(parameters))
    return status


if __name__ == "__main__":
    sys.exit(main())
