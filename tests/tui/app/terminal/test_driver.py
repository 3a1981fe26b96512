"""The live app in a real pty."""

import ast
import re
import shlex
import signal
import subprocess
import sys
import termios
import time
from pathlib import Path

import psutil
import pytest
import textual

import dfc_tui.app.terminal
from tests.support.app_in_a_pty import assert_it_runs_on, clock, live_app, send_key_or_signal
from tests.support.commands import require, wait_until
from tests.support.terminal import DFC_TUI, Terminal, environment

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(("ending", "status"), [("q", 0), ("\x03", 0), (signal.SIGTERM, 143)])
def test_leaving_restores_the_terminal_and_prints_the_command(cli, ending, status):
    with live_app("--seed 1") as terminal:
        terminal.wait_for(lambda: clock(terminal) > 20)
        terminal.send("B")
        terminal.wait_for("β 0.31")
        send_key_or_signal(terminal, ending)
        assert terminal.wait_for_exit() == status
        assert termios.tcgetattr(terminal.slave) == terminal.modes_before
        assert terminal.unread_input() == b""
        assert "coexistence" not in terminal.text  # pyte has no alternate screen
    modes = dict(re.findall(r"\x1b\[\?(\d+)([hl])", terminal.output.decode()))
    assert {mode for mode, state in modes.items() if state == "h"} == {"7", "25"}
    _, _, command = terminal.output.decode().rpartition("dfc-tui ")
    assert cli(command, "--time", 10, "--format", "json").json["parameters"]["beta"] == 0.31


@pytest.mark.parametrize("keys", ["", " "])
def test_a_hang_up_ends_it_even_if_the_signal_is_ignored(keys):
    with Terminal(["sh", "-c", f"trap '' HUP; exec {shlex.join(DFC_TUI)}"]) as terminal:
        terminal.wait_for("coexistence")
        terminal.send(keys)
        terminal.watch(0.3)
        terminal.hang_up()
        assert terminal.process.wait(30) == 129


def test_a_burst_of_keys_is_taken_in_order():
    with live_app() as terminal:
        terminal.wait_for("coexistence")
        terminal.send("\r0,79\x7f\r" + "B" * 5 + "\x1b[B\r\x1b[200~0.25\x1b[201~\rq")
        assert terminal.wait_for_exit() == 0
    assert b"--beta 0.75 --rho-star 0.25" in terminal.output


def test_a_terminal_that_never_replies_still_animates():
    with live_app(replies=False) as terminal:
        terminal.wait_for(lambda: clock(terminal) > 100)
        terminal.send("q")
        assert terminal.wait_for_exit() == 0


def test_frames_stop_while_replies_do_but_the_clock_and_the_keys_go_on():
    with live_app(env={"SSH_CONNECTION": "a 1 b 2"}) as terminal:
        terminal.wait_for(lambda: clock(terminal) > 20)
        late = []
        terminal.screen.write_process_input = late.append
        terminal.wait_for(lambda: len(late) >= 2)
        before = clock(terminal)
        assert len(terminal.watch(1)) < 5000
        terminal.send("B")
        terminal.wait_for("β 0.31")
        assert clock(terminal) > before + 30
        terminal.send("q")
        terminal.watch(0.3)
        terminal.screen.write_process_input = terminal.send
        terminal.send("".join(late))
        assert terminal.wait_for_exit() == 0
        assert terminal.unread_input() == b""
        assert not re.search(rb"\d+;\d+R", terminal.output)


def test_over_ssh_it_sweeps_and_when_paused_writes_nothing():
    with live_app(env={"SSH_TTY": "/dev/pts/9"}) as terminal:
        terminal.wait_for("\nnow ▸")
        terminal.send(" ")
        terminal.wait_for("paused")
        terminal.wait_for(lambda: not terminal.watch(0.5))
        assert terminal.watch(1) == b""
    assert b"2026$p" not in terminal.output


@pytest.mark.parametrize(("line", "env"), [("--ascii", {}), ("", {"PYTHONIOENCODING": "latin-1"})])
def test_ascii_is_all_that_is_written(line, env):
    with live_app(line, env=env) as terminal:
        terminal.wait_for("beta 0.30")
        terminal.send(b"\xe9?")
        terminal.wait_for("First keys")
        terminal.wait_for("esc closes")  # its last row: until then the road shows through
        for keys, shown in ((b"x", "beta 0.30"), (b"\x10", "Search")):
            terminal.send(keys)
            terminal.wait_for(shown)
        terminal.send("\x03")
        assert terminal.wait_for_exit() == 0
    assert terminal.output.isascii()
    assert b"\\u" not in terminal.output


def test_a_light_background_is_detected():
    with live_app() as terminal:
        terminal.wait_for("coexistence")
        assert b"\x1b]11;?" in terminal.output
        terminal.send("\x1b]11;rgb:ffff/ffff/ffff\x07")
        terminal.wait_for(lambda: terminal.screen.buffer[0][0].bg == "ffffff")


def test_it_follows_a_resize_and_stays_light_on_imports():
    with Terminal([sys.executable, "-X", "importtime", "-m", "dfc_tui"]) as terminal:
        terminal.wait_for("coexistence")
        terminal.resize(1, 1)
        terminal.watch(0.3)
        terminal.resize(160, 48)
        terminal.wait_for("travel time")
    before_the_first_frame, _, _ = terminal.output.partition(b"coexistence")
    assert not re.search(rb"\| +(numba|llvmlite|scipy)[.\r]", before_the_first_frame)
    assert not re.search(rb"\| +(matplotlib|asyncssh)\r", terminal.output)
    assert re.search(rb"\| +textual\r", terminal.output)


def test_it_runs_in_tmux(tmp_path_factory):
    require("tmux")
    socket = tmp_path_factory.mktemp("t") / "s"

    def tmux(*arguments):
        command = ["tmux", "-u", "-S", socket, "-f", "/dev/null", *arguments]
        return subprocess.run(command, capture_output=True, encoding="utf-8", env=environment())

    tmux("new-session", "-d", "-x", "80", "-y", "24", shlex.join(DFC_TUI))
    try:
        wait_until(lambda: "▀" in tmux("capture-pane", "-p").stdout)
        tmux("send-keys", "1")
        wait_until(lambda: "high density" in tmux("capture-pane", "-p").stdout)
        tmux("send-keys", "q")
        wait_until(lambda: tmux("has-session").returncode != 0)
    finally:
        tmux("kill-server")


def test_a_terminal_without_a_size_gets_a_default_one():
    with Terminal(["sh", "-c", f"stty rows 0 cols 0; exec {shlex.join(DFC_TUI)}"]) as terminal:
        terminal.wait_for(lambda: clock(terminal) > 100)
        terminal.send("q")
        assert terminal.wait_for_exit() == 0


@pytest.mark.parametrize("request_", ["\x1a", signal.SIGTSTP])
def test_it_suspends_and_repaints(request_):
    with live_app() as terminal:
        terminal.wait_for("coexistence")
        send_key_or_signal(terminal, request_)
        terminal.wait_for(lambda: psutil.Process(terminal.process.pid).status() == "stopped")
        assert termios.tcgetattr(terminal.slave) == terminal.modes_before
        for wake in (
            lambda: terminal.process.send_signal(signal.SIGCONT),
            lambda: terminal.send("\x0c"),
        ):
            terminal.watch(0.2)
            terminal.screen.reset()
            wake()
            terminal.wait_for("HD+")
        terminal.send("й")
        terminal.wait_for("? lists the keys")
        terminal.send("q")
        assert terminal.wait_for_exit() == 0


def test_the_diagram_recovers_from_lost_replies_while_keys_are_pressed():
    def picture():
        return [line[:56] for line in terminal.text.splitlines()[2:12]]

    with live_app("--speed 100") as terminal:
        terminal.wait_for(lambda: clock(terminal) > 20)
        lost = []
        terminal.screen.write_process_input = lost.append
        terminal.wait_for(lambda: len(lost) >= 2)
        terminal.screen.write_process_input = terminal.send
        pictures = set()

        def has_moved_on():
            terminal.send("B\x1b[D")
            terminal.watch(0.1)
            pictures.add(tuple(picture()))
            return len(pictures) > 10

        terminal.wait_for(has_moved_on)


def test_after_sigstop_and_sigcont_it_runs_on_with_one_reader_and_restores_the_terminal():
    with live_app() as terminal:
        terminal.wait_for("mean of", timeout=90)  # The thread that compiles has then done its work.
        terminal.watch(0.2)
        process = psutil.Process(terminal.process.pid)
        threads = process.num_threads()
        for _ in range(3):
            process.suspend()
            terminal.watch(0.2)
            terminal.send("B")
            process.resume()
            assert_it_runs_on(terminal)
        terminal.wait_for("β 0.33")
        assert process.num_threads() <= threads
        terminal.send("q")
        assert terminal.wait_for_exit() == 0
        assert termios.tcgetattr(terminal.slave) == terminal.modes_before


@pytest.mark.parametrize("opener", ["m", "\x10"])
def test_two_enters_in_one_read_choose_once(opener):
    with live_app() as terminal:
        terminal.wait_for("coexistence")
        terminal.send(opener)
        terminal.wait_for("esc closes")
        terminal.send("\r\r")
        assert_it_runs_on(terminal)
        terminal.send("\x03")
        assert terminal.wait_for_exit() == 0


def private_names_in(path):
    """Those that a driver overrides, and those that it uses without having made them."""
    tree = ast.parse(path.read_text(encoding="utf-8"))
    nodes = list(ast.walk(tree))
    methods = [node for node in nodes if isinstance(node, ast.FunctionDef)]
    overrides = {m.name for m in methods if "override" in map(ast.unparse, m.decorator_list)}
    attributes = [node for node in nodes if isinstance(node, ast.Attribute)]
    made = {node.attr for node in attributes if isinstance(node.ctx, ast.Store)}
    used = {node.attr for node in attributes} - made - {method.name for method in methods}
    return {name for name in overrides | used if re.match(r"_[a-z]", name)}


@pytest.mark.parametrize(
    ("ours", "theirs", "replaced"),
    [
        ("driver.py", "linux_driver.py", {"_file"}),
        (
            "windows_driver.py",
            "windows_driver.py",
            {"_restore_console", "_writer_thread", "_event_thread"},
        ),
    ],
)
def test_each_private_name_of_textual_that_we_override_still_exists(ours, theirs, replaced):
    """By the source, since the Windows driver can be imported only there."""
    folder = Path(textual.__file__).parent
    source = (folder / "driver.py").read_text() + (folder / "drivers" / theirs).read_text()
    names = private_names_in(Path(dfc_tui.app.terminal.__file__).with_name(ours)) | replaced
    assert len(names) > 5
    assert [name for name in names if not re.search(rf"(def |self\.){name}\b", source)] == []


def test_a_split_arrow_an_old_click_and_alt_left_do_only_what_they_mean():
    with live_app("lesson pinning --step 3", size=(120, 30)) as terminal:
        terminal.wait_for("ρ* 0.50")
        terminal.send(b"\x1b[1;3D\x1b[M \x8e1\x1b[M#\x8e1\x1b")
        time.sleep(0.05)
        terminal.send("[C")
        terminal.wait_for("ρ* 0.51")
        assert "Pinning the shock 3/6" in terminal.text
        assert "paused" not in terminal.text
