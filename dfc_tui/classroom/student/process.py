"""A student's app, as a process. The server hands over its settings in an open file."""

import fcntl
import os
import pickle
import socket
import sys
import termios

from dfc_tui.app.importing import collector_off
from dfc_tui.app.launch import prepare_terminal
from dfc_tui.text.wording import measure_command


def run_a_seat(handover: int, line: int) -> int:
    """On the terminal that is its stdin, in a session of its own. It returns the exit code."""
    fcntl.ioctl(0, termios.TIOCSCTTY, 0)  # so that a resize or a hang-up reaches this process
    os.nice(5)  # the server must be able to pass on keys however busy the class is
    with os.fdopen(handover, "rb") as file:
        lessons, settings = pickle.load(file)  # from the server, never from a student
    driver = prepare_terminal(settings)
    with collector_off():
        from dfc_tui.classroom.student.app import StudentApp

        app = StudentApp(lessons, settings, driver, socket.socket(fileno=line))
    app.run(size=settings.window())
    if not app.return_code:
        scene = app.cockpit.simulation.scene
        print(measure_command(scene.parameters), flush=True)
    return app.return_code or 0


if __name__ == "__main__":
    sys.exit(run_a_seat(*map(int, sys.argv[1:])))
