"""Signals, pipes, closed streams and users' settings: a result always arrives."""

import json
import os
import shlex
import signal
import subprocess

import pytest

from tests.support.commands import finish, measuring
from tests.support.terminal import DFC_TUI, environment


def shell(line, folder):
    command = line.replace("dfc-tui", shlex.join(DFC_TUI))
    options = {"capture_output": True, "text": True, "env": environment(), "cwd": folder}
    return subprocess.run(["sh", "-c", command], **options)


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGHUP, signal.SIGUSR1])
def test_a_request_to_stop_keeps_what_was_measured(tmp_path, ending):
    process = measuring("-o", "r.json", cwd=tmp_path)
    for _ in range(2):
        process.send_signal(ending)
    assert finish(process).status == 128 + ending
    result = json.loads((tmp_path / "r.json").read_text())
    assert not result["complete"] and abs(result["density"]["mean"] - 0.5064) < 0.003


@pytest.mark.parametrize("target", ["-", "/dev/stdout", "/dev/fd/1", "/dev/stderr 2>>job.log"])
@pytest.mark.parametrize("command", ["predict", "sweep --method predict --vary beta=0.3"])
def test_standard_output_is_added_to(tmp_path, command, target):
    (tmp_path / "job.log").write_text("before\n")
    assert not shell(f"dfc-tui {command} --format csv -o {target} >> job.log", tmp_path).returncode
    before, names, row, *_ = (tmp_path / "job.log").read_text().splitlines()
    assert before == "before" and names.startswith("length,") and row.startswith("100,")
    assert [path.name for path in tmp_path.iterdir()] == ["job.log"]


def test_a_pipe_is_written_to_and_stays_a_pipe(tmp_path):
    os.mkfifo(tmp_path / "r.json")
    shown = shell("dfc-tui predict -o r.json & cat r.json; wait", tmp_path)
    assert json.loads(shown.stdout)["phase"] == "CE" and (tmp_path / "r.json").is_fifo()


@pytest.mark.parametrize("closing", [">&-", "2>&-", ">&- 2>&- <&-"])
def test_closed_streams_do_not_keep_a_file_from_being_written(tmp_path, closing):
    assert shell(f"dfc-tui predict -o r.json {closing}", tmp_path).returncode == 0
    assert json.loads((tmp_path / "r.json").read_text())["phase"] == "CE"


def test_a_result_with_nowhere_to_go_is_refused(tmp_path):
    shown = shell("dfc-tui predict >&-", tmp_path)
    assert shown.returncode == 2 and "closed" in shown.stderr


def test_no_setting_of_matplotlibs_changes_a_picture(cli, tmp_path):
    assert cli("exact -L 4 --plot plain.png").status == 0
    settings = b"text.usetex: True\naxes.formatter.use_mathtext: True\nsavefig.bbox: tight\n# \xe9"
    (tmp_path / "matplotlibrc").write_bytes(settings)
    variables = "MPLBACKEND=nonsense MATPLOTLIBRC=$PWD"
    shown = shell(f"{variables} dfc-tui exact -L 4 --plot styled.png", tmp_path)
    assert shown.stderr == "Wrote styled.png\n"
    assert (tmp_path / "styled.png").read_bytes() == (tmp_path / "plain.png").read_bytes()
