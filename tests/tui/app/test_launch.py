import re
import termios

import pytest

from tests.support.app_in_a_pty import clock, live_app, with_fault

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    ("line", "env", "forbidden"),
    [
        ("", {"NO_COLOR": "1"}, rb"[\[;](3[0-8]|4[0-8]|9\d|10\d)[;\d]*m"),
        ("", {"TERM": "xterm"}, rb"[34]8;[25];[;\d]*m"),
        ("--colors 16", {"COLORTERM": "truecolor"}, rb"[34]8;[25];[;\d]*m"),
    ],
)
def test_no_more_colour_is_used_than_there_is(line, env, forbidden):
    with live_app(line, env=env) as terminal:
        terminal.wait_for(lambda: clock(terminal) > 30)
        terminal.send("m")
        terminal.wait_for("hysteresis")
    assert not re.search(forbidden, terminal.output)


def test_a_dumb_terminal_is_refused_in_a_line():
    with live_app(env={"TERM": "dumb"}) as terminal:
        assert terminal.wait_for_exit() == 2
    assert terminal.output.count(b"\n") == 1
    assert b"\x1b" not in terminal.output


def test_an_exception_in_the_clock_ends_the_app_with_its_message():
    code = "from dfc_tui.control.cockpit import Cockpit\nCockpit.run = lambda *_: 1 / 0"
    with with_fault(code) as terminal:
        assert terminal.wait_for_exit() == 1
        assert termios.tcgetattr(terminal.slave) == terminal.modes_before
    assert b"stopped with ZeroDivisionError: division by zero" in terminal.output
    assert b"Traceback" not in terminal.output
