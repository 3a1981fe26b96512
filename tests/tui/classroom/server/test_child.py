import asyncio
import os
import socket

import pytest

from dfc_tui.classroom.server import child
from dfc_tui.control.settings import AppSettings
from tests.support.app import asynchronous


@asynchronous
async def test_a_process_that_cannot_exit_while_its_pty_is_open_still_ends(monkeypatch):
    class AsOnMacOS:
        def kill(self):
            pass

        def poll(self):
            try:
                os.ttyname(process._pty)
            except OSError:
                return -9
            return None

    monkeypatch.setattr(child, "_spawn", lambda *_: AsOnMacOS())
    ended = asyncio.get_running_loop().create_future()
    with socket.socket(socket.AF_UNIX) as line:
        process = child.StudentProcess(
            [], line, AppSettings(), (80, 24), pytest.fail, ended.set_result
        )
        process.kill()
    assert await asyncio.wait_for(ended, 20) == -9
