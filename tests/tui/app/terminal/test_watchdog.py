import signal
import termios

import pytest

from tests.support.app_in_a_pty import send_key_or_signal, with_fault

pytestmark = pytest.mark.slow


HANGS_AT_A_KEY = """
import sys, time
from dfc_tui.control.cockpit import Cockpit

def hang(*_, **__):
    print("hung", file=sys.__stdout__, flush=True)
    time.sleep(99)

Cockpit.change = hang
"""


@pytest.mark.parametrize(("ending", "status"), [("\x03", 130), (signal.SIGTERM, 143)])
def test_even_an_app_that_hangs_can_be_ended(ending, status):
    with with_fault(HANGS_AT_A_KEY) as terminal:
        terminal.wait_for("coexistence")
        terminal.send("b")
        terminal.wait_for(lambda: b"hung" in terminal.output)
        send_key_or_signal(terminal, ending)
        assert terminal.wait_for_exit() == status
        assert termios.tcgetattr(terminal.slave) == terminal.modes_before
