"""`dfc-tui serve` on loopback, visited with the real ssh client."""

import signal
import subprocess

import psutil
import pytest

from tests.support.classroom import Classroom
from tests.support.commands import require, wait_until
from tests.support.terminal import environment

pytestmark = pytest.mark.slow


def test_each_student_has_an_app_of_their_own(room):
    with room.visit() as first, room.visit(user="ascii") as second:
        first.wait_for("coexistence")
        first.send("B")
        first.wait_for("β 0.36")
        second.wait_for("beta 0.35")
        first.resize(160, 48)
        first.wait_for("travel time")
        first.send("q")
        assert first.wait_for_exit() == 0
        assert b"--beta 0.36" in first.output


def test_caps_are_polite_and_nothing_is_saved(room):
    before = set(room.folder.rglob("*"))
    with room.visit() as student:
        student.wait_for("coexistence")
        for keys, message in (
            ("v", "keeps no files"),
            ("FFFF", "speed must be a whole number from 0 to 1,000"),
            ("LLLL", "L must be a whole number from 1 to 1,000"),
        ):
            student.send(keys)
            student.wait_for(message)
        student.resize(300, 30)
        student.wait_for("at most 240 × 70")
        student.send("\x10")
        student.wait_for("Search commands")
        assert "screenshot" not in student.text.lower()
    assert set(room.folder.rglob("*")) == before


def test_there_is_no_command_and_no_session_without_a_terminal(room, tmp_path):
    for flags, command, message in (
        (["-t"], ["touch", str(tmp_path / "made")], "runs no commands"),
        (["-T"], [], "ssh -t"),
        (["-s"], ["sftp"], "subsystem request failed"),
    ):
        with room.visit(*flags, command=command) as student:
            assert student.wait_for_exit() != 0
            assert message in student.text
    assert not list(tmp_path.iterdir())


def test_a_full_room_and_the_end_of_class(tmp_path):
    given = {"DFC_TUI_PASSWORD": "10µm-traffic"}
    with Classroom(tmp_path, "--max-students 1", given) as room, room.visit() as seated:
        assert room.password == "10µm-traffic"
        seated.wait_for("coexistence")
        with room.visit() as late:
            late.wait_for("classroom is full")
        (child,) = room.children
        room.process.send_signal(signal.SIGINT)
        seated.wait_for("The class has ended")
        assert room.process.wait(20) == 130
        assert not child.is_running()


def test_keys_in_place_of_a_password_and_an_idle_student(tmp_path):
    require("ssh-keygen")
    keygen = ["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", tmp_path / "id"]
    subprocess.run(keygen, check=True, env=environment())
    with Classroom(tmp_path, "--authorized-keys id.pub --idle-minutes 0.12") as room:
        with room.visit() as stranger:
            assert stranger.wait_for_exit() == 255
        with room.visit("-i", str(tmp_path / "id")) as student:
            student.wait_for("your seat closes in")
            student.wait_for("idle minutes")


def stop_while_keys_come(process, student):
    """The keys raise β, and raise or lower the hand."""
    process.suspend()
    student.send("BH")
    student.watch(1.5)
    process.resume()


def test_a_seat_goes_on_after_it_or_its_server_was_stopped(room):
    wait_until(lambda: not room.children)
    with room.visit() as student:
        student.wait_for("code ")
        (app,) = room.children
        stop_while_keys_come(app, student)
        student.wait_for("β 0.36")
        student.wait_for("hand up")

        stop_while_keys_come(psutil.Process(room.process.pid), student)
        student.wait_for("β 0.37")
        student.wait_for(lambda: "hand up" not in student.text)
