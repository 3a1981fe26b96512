import asyncio
import os
import signal
import socket

import pytest

from dfc_tui.classroom.server import child
from dfc_tui.control.settings import AppSettings
from tests.support.app import asynchronous
from tests.support.commands import wait_until


@asynchronous
async def test_a_process_that_cannot_exit_while_its_pty_is_open_still_ends():
    class AsOnMacOS:
        def launch(self, *_):
            return self

        def send_signal(self, number):
            pass

        def poll(self):
            try:
                os.ttyname(process._pty)
            except OSError:
                return -9
            return None

    ended = asyncio.get_running_loop().create_future()
    with socket.socket(socket.AF_UNIX) as line:
        process = child.StudentProcess(
            launcher=AsOnMacOS(),
            lessons=[],
            line=line,
            settings=AppSettings(),
            size=(80, 24),
            on_output=pytest.fail,
            on_end=ended.set_result,
        )
        process.kill()
    assert await asyncio.wait_for(ended, 20) == -9


@pytest.mark.slow
def test_a_students_environment_stays_out_and_a_dropped_link_ends_the_child(room):
    wait_until(lambda: not room.children)
    with room.visit("-oSetEnv=CHOSEN=1") as student:
        student.wait_for("coexistence")
        (child,) = room.children
        assert "CHOSEN" not in child.environ()
        assert "HOME" not in child.environ()
        student.process.kill()
        wait_until(lambda: not room.children)


@pytest.mark.slow
def test_a_crash_or_a_stall_affects_nobody_else(room):
    wait_until(lambda: not room.children)
    with room.visit() as crashing:
        crashing.wait_for("coexistence")
        (child,) = room.children
        with room.visit() as stalled, room.visit() as other:
            stalled.wait_for("coexistence")
            stalled.process.send_signal(signal.SIGSTOP)
            child.kill()
            crashing.wait_for("the app stopped")
            other.wait_for("coexistence")
            other.send("B")
            other.wait_for("β 0.36")
