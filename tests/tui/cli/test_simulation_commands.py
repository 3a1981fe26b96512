import json
import signal
import time

import pandas as pd
import pytest

from dfc_model import Interrupted, Parameters, ring
from dfc_tui.cli import delivery
from tests.support.commands import finish, start, wait_until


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
    shown = cli(f"ring -L {length} --dynamics {model} --time 8 --warmup 0 --engine numpy")
    assert shown.status == 0


@pytest.mark.slow
def test_a_sweep_that_was_cut_off_resumes(cli, tmp_path):
    line = "sweep --vary beta=0.1:0.9:9 -L 10 --time 4000 --engine numpy --seed 2 --output"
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
