import json
import os

import pytest

from tests.support.commands import shell


@pytest.mark.slow
@pytest.mark.parametrize("target", ["-", "/dev/stdout", "/dev/fd/1", "/dev/stderr 2>>job.log"])
@pytest.mark.parametrize("command", ["predict", "sweep --method predict --vary beta=0.3"])
def test_standard_output_is_added_to(tmp_path, command, target):
    (tmp_path / "job.log").write_text("before\n")
    assert not shell(f"dfc-tui {command} --format csv -o {target} >> job.log", tmp_path).returncode
    before, names, row, *_ = (tmp_path / "job.log").read_text().splitlines()
    assert before == "before"
    assert names.startswith("length,")
    assert row.startswith("100,")
    assert [path.name for path in tmp_path.iterdir()] == ["job.log"]


def test_a_pipe_is_written_to_and_stays_a_pipe(tmp_path):
    os.mkfifo(tmp_path / "r.json")
    shown = shell("dfc-tui predict -o r.json & cat r.json; wait", tmp_path)
    assert json.loads(shown.stdout)["phase"] == "CE"
    assert (tmp_path / "r.json").is_fifo()
