"""`dfc-tui serve` on loopback, visited with the real ssh client."""

import asyncio
import signal
import socket
import stat
import subprocess

import asyncssh
import psutil
import pytest

from dfc_tui.classroom.server import logins
from dfc_tui.classroom.server.credentials import Credentials
from tests.support.classroom import Classroom
from tests.support.commands import require, wait_until
from tests.support.terminal import environment

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def _ssh():
    require("ssh")


@pytest.fixture(scope="module")
def room(tmp_path_factory):
    with Classroom(tmp_path_factory.mktemp("room"), "--beta 0.35") as classroom:
        yield classroom


def test_it_listens_on_loopback_with_a_lasting_private_key(room):
    sockets = psutil.Process(room.process.pid).net_connections()
    assert {s.laddr.ip for s in sockets if s.status == "LISTEN"} == {"127.0.0.1"}
    key = room.folder / "dfc-tui" / "host_key"
    assert stat.S_IMODE(key.stat().st_mode) == 0o600
    fingerprint = asyncssh.read_private_key(key).get_fingerprint()
    with Classroom(room.folder) as again:
        assert fingerprint in room.invitation and fingerprint in again.invitation
        assert again.password != room.password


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


def test_a_wrong_password_is_refused(room):
    with room.visit(password="not-the-password") as stranger:
        assert stranger.wait_for_exit() == 255
        assert "Permission denied" in stranger.text


def test_a_classs_typos_hold_up_nobody_but_guessing_queues_up_by_address(monkeypatch):
    waits = []

    async def sleep(seconds):
        waits.append(round(seconds))

    async def try_them():
        door = logins.Logins(Credentials("the-password"))
        attempts = [("a", "wrong")] * 8 + [("a", "the-password")]
        attempts += [("a", "wrong")] * 35 + [("a", "the-password"), ("b", "the-password")]
        return [await door.check(*attempt) for attempt in attempts]

    monkeypatch.setattr(logins.asyncio, "sleep", sleep)
    assert asyncio.run(try_them()) == [False] * 8 + [True] + [False] * 35 + [True] * 2
    assert waits == [1] * 8 + [0] + [1] * 33 + [2, 3, 3, 0]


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


def test_there_is_no_forwarding(room):
    with socket.create_server(("127.0.0.1", 0)) as target:
        address = f"127.0.0.1:{target.getsockname()[1]}"
        for flags in (
            ["-W", address],
            ["-N", "-oExitOnForwardFailure=yes", "-R", f"127.0.0.1:0:{address}"],
        ):
            with room.visit(*flags) as student:
                assert student.wait_for_exit() == 255
                assert "forwarding failed" in student.text
        target.setblocking(False)
        with pytest.raises(BlockingIOError):
            target.accept()


def test_a_students_environment_stays_out_and_a_dropped_link_ends_the_child(room):
    wait_until(lambda: not room.children)
    with room.visit("-oSetEnv=CHOSEN=1") as student:
        student.wait_for("coexistence")
        (child,) = room.children
        assert "CHOSEN" not in child.environ() and "HOME" not in child.environ()
        student.process.kill()
        wait_until(lambda: not room.children)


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
            student.wait_for("minutes without a key")


@pytest.mark.parametrize(
    ("option", "content", "words"),
    [
        ("--password-file", "\n", "8 characters"),
        ("--authorized-keys", "nonsense", "no valid public key"),
        ("--record", "an earlier class", "never written over"),
        ("--host-key", "nonsense", "not a private key"),
    ],
)
def test_bad_credentials_are_refused(cli, tmp_path, option, content, words):
    (tmp_path / "file").write_text(content)
    cli(f"serve --port 0 --host-key key {option} file").assert_refused(option, words)
    assert (tmp_path / "file").read_text() == content


def test_a_port_in_use_is_refused(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        cli("serve --host-key key --port", taken.getsockname()[1]).assert_refused(
            "--port", "in use"
        )


@pytest.mark.parametrize(
    "option", ['expiry-time="20200101"', 'from="a b",verify-required', "restrict"]
)
def test_a_key_with_an_option_that_is_not_enforced_is_refused(cli, tmp_path, option):
    key = asyncssh.generate_private_key("ssh-ed25519").export_public_key().decode()
    (tmp_path / "keys").write_text(f'# ours\nfrom="127.0.0.1" {key}{option} {key}')
    cli("serve --port 0 --host-key key --authorized-keys keys").assert_refused("line 3", "enforce")


def test_a_name_in_any_script_gets_in_and_one_that_cannot_be_shown_is_asked_for_again(room):
    with room.visit(user="അർജുൻ") as arjun, room.visit(user="🦊") as fox:
        arjun.wait_for(lambda: "അർജുൻ · code".encode() in arjun.output)
        fox.wait_for("That name cannot be shown")
        fox.send("Fox\r")
        fox.wait_for("Fox · code")


def test_a_seat_goes_on_after_it_or_its_server_was_stopped(room):
    wait_until(lambda: not room.children)
    with room.visit() as student:
        student.wait_for("code ")
        for process, shown in (
            (room.children[0], "β 0.36"),
            (psutil.Process(room.process.pid), "β 0.37"),
        ):
            process.suspend()
            student.send("BH")
            student.watch(1.5)
            process.resume()
            student.wait_for(shown)
            student.wait_for(lambda: ("hand up" in student.text) == (shown == "β 0.36"))  # noqa: B023
