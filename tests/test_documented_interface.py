"""What the user docs of a release have shown. test_docs.py checks the keys of each JSON."""

import re

import dfc_model
import dfc_tui
from tests.support.command_lines import LINES

NAMES = """ConvergenceWarning InputError Interrupted Parameters Road load meanfield measure predict
preset spacetime sweep"""
FLAGS = """alpha ascii authorized-keys background before beta blocks bottleneck bottleneck-at check
codes colors delay density detector-from detector-to diffusion dynamics engine fps from full
hop-prob host idle-minutes install-completion jobs lesson low-bandwidth max-students max-time method
name-column output palette password-file plane plot port preset profiles proxy public-url quantity
record replicas resume rho-star ring scheduler seed series sharpness show-completion sigma simulate
start step students target-error time total-only vary view vmax web web-port"""


def test_the_names():
    assert set(NAMES.split()) <= set(dfc_model.__all__)
    assert callable(dfc_tui.plot)


def test_the_commands_and_their_flags(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    helps = [
        cli(f"{name} --help")
        for name in ("", "run", "lesson", "serve", "marks", "paper", "plot", *LINES)
    ]
    assert {each.status for each in helps} == {0}
    assert set(FLAGS.split()) <= set(
        re.findall(r"--([a-z-]+)", "".join(each.out for each in helps))
    )
