"""Running dfc-tui and the system programs that tests need."""

import json
import os
import shlex
import shutil
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

import pytest

from tests.support.terminal import DFC_TUI, environment


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out, parse_constant=lambda name: pytest.fail(f"{name} in JSON"))

    def assert_refused(self, *words):
        assert self.status == 2, self.err
        assert self.out == ""
        assert self.err.count("\n") == 1, self.err
        assert self.err.rstrip().isprintable()
        assert [word for word in words if word not in self.err] == [], self.err


STARTED = []
"""The processes of the present test, which conftest.py ends whatever becomes of that test."""


def start(line, *more, env=None, program=DFC_TUI, **options):
    process = subprocess.Popen(
        [*program, *line.split(), *map(str, more)],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        env=environment(**(env or {})),
        encoding="utf-8",
        **options,
    )
    STARTED.append(process)
    return process


_TELLS_ONCE_IT_HAS_DATA = """
import sys
from dfc_model.measuring.rounds import Rounds
from dfc_tui.cli.main import main
advance = Rounds._advance
def advance_and_tell(rounds, duration):
    if rounds._record.sums.time:
        Rounds._advance = advance
        print("has data", file=sys.stderr, flush=True)
    return advance(rounds, duration)
Rounds._advance = advance_and_tell
main()
"""


def measuring(*more, **options):
    """An endless run, once it has measured something."""
    line = "measure --time 1e9 --warmup 3000"
    process = start(line, *more, program=[sys.executable, "-c", _TELLS_ONCE_IT_HAS_DATA], **options)
    assert "has data\n" in process.stderr  # which reads past any lines of progress
    return process


def finish(process):
    out, err = process.communicate(timeout=120)
    return Outcome(process.returncode, out, err)


def wait_until(is_true, timeout=90):
    deadline = time.monotonic() + timeout
    while not is_true():
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.02)


def require(*programs):
    """Without these programs a test is skipped, but never in CI."""
    for program in programs:
        if shutil.which(program) is None:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{program} is not installed")


def shell(line, folder):
    command = line.replace("dfc-tui", shlex.join(DFC_TUI))
    options = {"capture_output": True, "text": True, "env": environment(), "cwd": folder}
    return subprocess.run(["sh", "-c", command], **options)


def hold_open(monkeypatch, *names):
    """As Excel does on Windows."""
    usual = Path.replace

    def replace(path, target):
        if Path(target).name in names:
            raise PermissionError(13, "Permission denied")
        return usual(path, target)

    monkeypatch.setattr(Path, "replace", replace)
