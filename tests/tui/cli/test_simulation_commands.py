import json
import signal
import time

import pandas as pd
import pytest

import dfc_model as dfc
from dfc_model import Interrupted, Parameters, ring
from dfc_model.paper import reproduce
from dfc_tui.cli import delivery
from tests.support.commands import finish, hold_open, start, wait_until


def test_an_interrupted_ring_keeps_its_plan(cli, tmp_path):
    def stop(done, _):
        if done:
            raise KeyboardInterrupt

    with pytest.raises(Interrupted) as caught:
        ring(Parameters(length=20), density=[0.1, 0.3, 0.5], time=20, warmup=20, progress=stop)
    (tmp_path / "cut.json").write_text(json.dumps(caught.value.partial.to_dict()))
    assert len(cli("ring --from cut.json --format json").json["points"]) == 3


@pytest.mark.parametrize("length", [1, 2])
@pytest.mark.parametrize("model", ["continuous", "nasch"])
def test_the_shortest_rings(cli, model, length):
    shown = cli(f"ring -L {length} --dynamics {model} --time 8 --warmup 0")
    assert shown.status == 0


@pytest.mark.slow
def test_a_sweep_that_was_cut_off_resumes(cli, tmp_path):
    line = "sweep --vary beta=0.1:0.9:9 -L 10 --time 4000 --seed 2 --output"
    assert cli(line, "whole.csv", "--jobs", 1).status == 0
    for ending, status in ((signal.SIGKILL, -9), (signal.SIGINT, delivery.INTERRUPTED)):
        cut = tmp_path / f"{ending.name}.csv"
        process = start(line, cut)
        wait_until(cut.exists)
        time.sleep(0.05)
        process.send_signal(ending)
        assert finish(process).status == status
        assert len(pd.read_csv(cut)) < 9
        assert cli(line, cut, "--resume").status == 0
        assert cut.read_text() == (tmp_path / "whole.csv").read_text()


def test_a_response_is_reported_saved_and_repeated(cli, tmp_path):
    line = "spacetime -L 50 --rho-star 0.4 --before rho-star=0.6 --before beta=0,25 --seed 1"
    shown = " ".join(cli(line).out.split())
    assert "settles to within 5%" in shown
    assert "mean field" in shown
    assert "too noisy" in cli(f"{line} --replicas 1").out
    assert "too short" in cli(f"{line} --replicas 500 --interval 1").out
    assert cli(f"{line} --replicas 20 --rows 10 -o a.json").status == 0
    saved = json.loads((tmp_path / "a.json").read_text())
    assert saved["run"]["before"] == {"rho_star": 0.6, "beta": 0.25}
    assert cli("spacetime --from a.json --format json").json == saved
    cli("spacetime --before rho_star").assert_refused("--before", "rho_star=0.6")
    cli("spacetime --before beta=1 --before beta=2").assert_refused("twice")
    cli("spacetime --before beta=-1").assert_refused("--before", "beta")


def test_a_paper_that_is_stopped_leaves_the_earlier_one_whole(cli, tmp_path, monkeypatch):
    def stop(findings):
        raise KeyboardInterrupt
        yield

    quick = [part for part in reproduce._parts(reproduce.QUICK) if part.name == "Fig. 2"]
    parts = list(quick)
    monkeypatch.setattr(reproduce, "_parts", lambda protocol: parts)
    folder = tmp_path / "out"

    def files():
        return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}

    assert cli("paper -o out --seed 1 --pictures svg").status == 0
    first = files()
    parts.append(reproduce.Part("the rest", stop, 1))
    stopped = cli("paper -o out --seed 2 --pictures svg")
    assert (stopped.status, files()) == (130, first)
    assert dfc.load(folder / "unfinished" / "report.json").seed == 2

    parts.pop()
    hold_open(monkeypatch, "fig2a.csv", "fig2a-2.csv")
    last = cli("paper -o out --seed 3 --pictures pdf")
    assert (last.status, dfc.load(folder / "report.json").seed) == (1, 3)
    assert "fig2a" in last.err
    assert ".svg figures" in last.err


def test_a_range_that_may_be_start_step_stop_is_refused(cli):
    line = "sweep --method predict --format json --vary"
    cli(f"{line} beta=0:0.1:1").assert_refused("0:1:11:lin")
    cli(f"{line} delay=0:5:20").assert_refused("0:20:5:lin", "0:5:20:lin")
    assert cli(f"{line} beta=0:1:11").err == ""
    cli(f"{line} beta=0:0.1:0.9").assert_refused("first:last:count")
    cli(f"{line} L=10:10:100").assert_refused("10:100:10:lin")
    merged = cli(f"{line} L=2:100:20:log")
    assert merged.json["vary"]["length"][:4] == [2, 3, 4, 5]
    assert "not 20" in merged.err
