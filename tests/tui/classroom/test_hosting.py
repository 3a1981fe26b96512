import socket
import sys
from contextlib import ExitStack
from types import SimpleNamespace

import psutil
import pytest

from dfc_tui.classroom.server.invitation import invitation
from tests.support.classroom import Classroom, Console, Lecture
from tests.support.terminal import DFC_TUI

FAULTY_CONSOLE = """
import os
os.environ['TEXTUAL_DISABLE_KITTY_KEY'] = '1'
from dfc_tui.classroom.console import page, teacher
from dfc_tui.cli.main import main

def fail(*_):
    raise RuntimeError("[/bold] on purpose")

def fail_once_or_from_now_on(_, extra):
    if extra is teacher.Extra.MAP:
        fail()
    page.ConsolePage.draw = fail

teacher.Teacher._toggle = fail_once_or_from_now_on
main()
"""


def test_the_invitation_for_every_address_names_those_that_others_can_use(monkeypatch):
    found = {"lo": "127.0.0.1", "docker0": "172.17.0.1", "eth0": "192.0.2.7"}
    entries = {k: [SimpleNamespace(family=socket.AF_INET, address=v)] for k, v in found.items()}
    monkeypatch.setattr("psutil.net_if_addrs", lambda: entries)
    monkeypatch.setattr("psutil.net_if_stats", dict)
    assert (
        invitation("0.0.0.0", 22, "me", "", "").lines[0].endswith("me@192.0.2.7  (or @172.17.0.1)")
    )


@pytest.mark.slow
def test_a_fault_in_the_console_leaves_the_seats_alone_and_at_last_a_log_takes_over(tmp_path):
    program = [sys.executable, "-c", FAULTY_CONSOLE]
    with Console(tmp_path, program=program) as room, ExitStack() as stack:
        lecture = Lecture(room, stack)
        ada = lecture.join("ada")
        lecture.see(ada, "code ")
        lecture.teacher.send("m")
        lecture.see(lecture.teacher, "console stopped with RuntimeError: [/bold] on", "1 here")
        lecture.teacher.send(" ")
        lecture.see(ada, "paused the class")
        lecture.teacher.send("i")
        lecture.see(lecture.teacher, "Ctrl+C ends the class")
        lecture.see(ada, "code ", absent=["paused the class"])
        ada.send("B")
        lecture.see(ada, "β 0.31")


def test_a_log_has_the_link_to_send_and_the_server_may_open_many_files(tmp_path):
    with_few_files = ["sh", "-c", 'ulimit -Sn 256; exec "$@"', "sh", *DFC_TUI]
    with Classroom(tmp_path, "--web --web-port 0", program=with_few_files) as room:
        lines = [room.process.stdout.readline() for _ in range(3)]
        assert lines[-1] == f"Link to send  {room.url}#{room.password}\n"
        assert psutil.Process(room.process.pid).rlimit(psutil.RLIMIT_NOFILE)[0] > 1500


@pytest.mark.slow
@pytest.mark.parametrize("line", ["", "--no-record"])
def test_a_class_that_nobody_joined_leaves_no_file(tmp_path, line):
    with Classroom(tmp_path, line):
        assert bool(list(tmp_path.glob("class-*.sqlite"))) == (not line)
    assert not list(tmp_path.glob("*class*"))
