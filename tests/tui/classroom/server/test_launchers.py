import sys

import psutil
import pytest

from tests.support.classroom import Classroom

pytestmark = [pytest.mark.slow, pytest.mark.skipif(sys.platform != "linux", reason="no forks here")]


def test_seats_are_forked_from_a_process_without_secrets_and_outlive_it(tmp_path):
    with Classroom(tmp_path, "--record c.csv", {"DFC_TUI_PASSWORD": "a secret word"}) as room:
        server = psutil.Process(room.process.pid)
        assert server.children() == []
        with room.visit(user="ada") as ada, room.visit(user="bob") as bob:
            ada.wait_for("coexistence")
            bob.wait_for("coexistence")
            (parent,) = server.children()
            assert len(parent.children()) == 2
            assert parent.num_threads() == 1
            for process in (parent, *parent.children()):
                assert "a secret word" not in process.environ().values()
                assert not [file for file in process.open_files() if str(tmp_path) in file.path]
            parent.kill()
            ada.send("B")
            ada.wait_for("β 0.31")
            with room.visit(user="cy") as late:
                late.wait_for("coexistence")


def test_a_system_without_forks_starts_each_seat_afresh(tmp_path):
    as_on_macos = "from dfc_tui.classroom.server import launchers as l; l.Forking = l.Spawning"
    program = [sys.executable, "-c", f"{as_on_macos}; from dfc_tui.cli.main import main; main()"]
    with Classroom(tmp_path, program=program) as room, room.visit() as student:
        student.wait_for("coexistence")
        assert psutil.Process(room.process.pid).children() == room.children
