"""Signals, pipes, closed streams and users' settings: a result always arrives."""

import json
import os
import shlex
import signal
import subprocess

import pytest

from dfc_tui.cli import delivery
from dfc_tui.text.wording import with_flags
from tests.support.commands import finish, measuring
from tests.support.terminal import DFC_TUI, environment


def shell(line, folder):
    command = line.replace("dfc-tui", shlex.join(DFC_TUI))
    options = {"capture_output": True, "text": True, "env": environment(), "cwd": folder}
    return subprocess.run(["sh", "-c", command], **options)


@pytest.mark.slow
@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGHUP, signal.SIGUSR1])
def test_a_request_to_stop_keeps_what_was_measured(tmp_path, ending):
    process = measuring("-o", "r.json", cwd=tmp_path)
    for _ in range(2):
        process.send_signal(ending)
    assert finish(process).status == 128 + ending
    result = json.loads((tmp_path / "r.json").read_text())
    assert not result["complete"] and abs(result["density"]["mean"] - 0.5064) < 0.003


@pytest.mark.slow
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


@pytest.mark.slow
@pytest.mark.parametrize("closing", [">&-", "2>&-", ">&- 2>&- <&-"])
def test_closed_streams_do_not_keep_a_file_from_being_written(tmp_path, closing):
    assert shell(f"dfc-tui predict -o r.json {closing}", tmp_path).returncode == 0
    assert json.loads((tmp_path / "r.json").read_text())["phase"] == "CE"


@pytest.mark.slow
def test_a_result_with_nowhere_to_go_is_refused(tmp_path):
    shown = shell("dfc-tui predict >&-", tmp_path)
    assert shown.returncode == 2 and "closed" in shown.stderr


@pytest.mark.slow
def test_no_setting_of_matplotlibs_changes_a_picture(cli, tmp_path):
    assert cli("exact -L 4 --plot plain.png").status == 0
    settings = b"text.usetex: True\naxes.formatter.use_mathtext: True\nsavefig.bbox: tight\n# \xe9"
    (tmp_path / "matplotlibrc").write_bytes(settings)
    variables = "MPLBACKEND=nonsense MATPLOTLIBRC=$PWD"
    shown = shell(f"{variables} dfc-tui exact -L 4 --plot styled.png", tmp_path)
    assert shown.stderr == "Wrote styled.png\n"
    assert (tmp_path / "styled.png").read_bytes() == (tmp_path / "plain.png").read_bytes()


def test_a_result_that_cannot_be_written_goes_to_stdout(cli, tmp_path, monkeypatch):
    def fill_the_disk(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "r.json").write_text("precious")
    monkeypatch.setattr("os.fsync", fill_the_disk)
    shown = cli("predict --output r.json")
    assert (shown.status, json.loads(shown.out)["phase"]) == (1, "CE")
    assert "No space" in shown.err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["precious"]


def test_warnings_reach_stderr_and_the_json(cli):
    shown = cli("measure --preset bistable --seed 1 --format json")
    assert with_flags(shown.json["warnings"][0]) in shown.err and "--start empty" in shown.err


@pytest.mark.slow
def test_ctrl_c_keeps_what_was_measured():
    process = measuring("--format", "json")
    process.send_signal(signal.SIGINT)
    shown = finish(process)
    result = json.loads(shown.out)
    assert (shown.status, result["complete"]) == (delivery.INTERRUPTED, False)
    assert abs(result["density"]["mean"] - 0.5064) < 0.003


def test_a_run_that_measured_nothing_leaves_an_earlier_file_alone(cli, tmp_path, monkeypatch):
    def stop(*_):
        raise KeyboardInterrupt

    (tmp_path / "r.json").write_text("earlier")
    monkeypatch.setattr("dfc_model.measuring.run._Run._report", stop)
    shown = cli("measure -o r.json")
    assert shown.status == 130 and "stays as it was" in shown.err
    assert (tmp_path / "r.json").read_text() == "earlier"


@pytest.mark.parametrize(
    ("signals", "is_saved"),
    [([signal.SIGTERM], True), ([signal.SIGINT] * 2, True), ([signal.SIGINT] * 3, False)],
)
def test_a_signal_during_the_saving_waits_for_it_or_the_loss_is_reported(
    cli, tmp_path, monkeypatch, signals, is_saved
):
    write = delivery.write_pieces

    def disturbed(*arguments):
        for number in signals:
            signal.raise_signal(number)
        write(*arguments)

    monkeypatch.setattr(delivery, "write_pieces", disturbed)
    shown = cli("measure --time 100 -o r.json")
    assert shown.status == 128 + signals[0]
    if is_saved:
        assert json.loads((tmp_path / "r.json").read_text())["complete"]
    else:
        assert "not saved" in shown.err and not list(tmp_path.iterdir())


@pytest.mark.slow
def test_unbuffered_output_that_is_cut_short_is_a_failure(tmp_path):
    line = "PYTHONUNBUFFERED=1 dfc-tui predict --format csv > r.csv"
    assert shell(line, tmp_path).returncode == 0
    # The limit, of 512 bytes, falls within the very last write.
    (tmp_path / "r.csv").write_text("x" * (522 - (tmp_path / "r.csv").stat().st_size))
    shown = shell("ulimit -f 1; " + line.replace(">", ">>"), tmp_path)
    assert shown.returncode == 1 and "too large" in shown.stderr


@pytest.mark.parametrize("name", ["s.json", "s.csv"])
def test_a_large_diagram_is_written_as_it_goes(cli, tmp_path, monkeypatch, name):
    sizes = []
    monkeypatch.setattr(delivery, "write_pieces", lambda _, pieces: sizes.extend(map(len, pieces)))
    assert cli(f"spacetime -L 300 --rows 200 --warmup 0 -o {name}").status == 0
    assert max(sizes) < sum(sizes) / 25


def test_a_closed_pipe_does_not_cost_the_picture(tmp_path):
    shell("dfc-tui exact -L 4 --plot figure.png | true", tmp_path)
    assert (tmp_path / "figure.png").exists()
