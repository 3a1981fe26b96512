"""Signals, pipes, closed streams and users' settings: a result always arrives."""

import json
from pathlib import Path

import pytest

import dfc_model as dfc
from dfc_model.basics.message import Message
from dfc_tui.cli import delivery
from dfc_tui.text.wording import with_flags
from tests.support.commands import hold_open, shell


def test_a_result_that_cannot_be_written_goes_to_stdout(cli, tmp_path, monkeypatch):
    def fill_the_disk(_):
        raise OSError(28, "No space left on device")

    cli("predict --beta 0.1 --output r.json")
    precious = (tmp_path / "r.json").read_text()
    monkeypatch.setattr("os.fsync", fill_the_disk)
    shown = cli("predict --output r.json")
    assert (shown.status, json.loads(shown.out)["phase"]) == (1, "CE")
    assert "No space" in shown.err
    assert [path.read_text() for path in tmp_path.iterdir()] == [precious]


def test_warnings_reach_stderr_and_the_json(cli):
    shown = cli("measure --preset wandering --warmup 10 --time 100 --seed 1 --format json")
    assert with_flags(Message(shown.json["warnings"][0])) in shown.err
    assert "--warmup" in shown.err


def test_a_run_that_measured_nothing_leaves_an_earlier_file_alone(cli, tmp_path, monkeypatch):
    def stop(*_):
        raise KeyboardInterrupt

    cli("measure -L 5 -o r.json")
    earlier = (tmp_path / "r.json").read_text()
    monkeypatch.setattr("dfc_model.measuring.rounds.Rounds._report", stop)
    shown = cli("measure -o r.json")
    assert shown.status == 130
    assert "stays as it was" in shown.err
    assert (tmp_path / "r.json").read_text() == earlier


@pytest.mark.parametrize("name", ["s.json", "s.csv"])
def test_a_large_diagram_is_written_as_it_goes(cli, tmp_path, monkeypatch, name):
    sizes = []
    monkeypatch.setattr(delivery, "write_pieces", lambda _, pieces: sizes.extend(map(len, pieces)))
    assert cli(f"spacetime -L 300 --rows 200 --warmup 0 -o {name}").status == 0
    assert max(sizes) < sum(sizes) / 25


def test_a_closed_pipe_does_not_cost_the_picture(tmp_path):
    shell("dfc-tui exact -L 4 --plot figure.png | true", tmp_path)
    assert (tmp_path / "figure.png").exists()


SHORT = "-L 10 --time 300 --seed 1"


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no /dev/full")
def test_a_series_that_cannot_be_written_costs_no_other_output(cli, tmp_path):
    shown = cli(f"fluctuations {SHORT} --series /dev/full -o f.json --plot f.svg")
    assert shown.status == 1
    assert "cannot write /dev/full" in shown.err
    assert dfc.load(tmp_path / "f.json").complete
    assert (tmp_path / "f.svg").exists()


def test_an_output_that_is_in_use_goes_under_another_name(cli, tmp_path, monkeypatch):
    hold_open(monkeypatch, "m.csv", "m.svg")
    shown = cli(f"measure {SHORT} -o m.csv --plot m.svg")
    assert shown.status == 0
    assert "m-2.csv instead" in shown.err
    assert {"m-2.csv", "m-2.svg"} <= {path.name for path in tmp_path.iterdir()}


def test_a_result_that_cannot_be_saved_at_all_is_shown_and_drawn(cli, tmp_path, monkeypatch):
    hold_open(monkeypatch, "m.json", "m-2.json")
    shown = cli(f"measure {SHORT} -o m.json --plot m.svg")
    assert (shown.status, json.loads(shown.out)["kind"]) == (1, "measure")
    assert (tmp_path / "m.svg").exists()


def test_a_run_whose_budget_ends_first_gives_a_range_and_exits_with_1(cli):
    shown = cli("measure -L 300 --alpha 0.102 --beta 0.1 --max-time 20000 --seed 1 --format json")
    content = json.loads(shown.out)
    assert (shown.status, content["status"], content["density"]["mean"]) == (1, "unsettled", None)
    assert "--max-time" in shown.err
