"""The library as a scientist meets it: help, warnings, reprs, tables, plots and cores."""

import dataclasses
import doctest
import inspect
import json
import logging
import os
import signal
import subprocess
import sys
import warnings

import matplotlib
import pandas as pd
import psutil
import pytest

import dfc_model as dfc
import dfc_tui
from dfc_model.measuring import workers
from dfc_model.model import extras
from tests.support.commands import finish, start, wait_until

PUBLIC = {name: getattr(dfc, name) for name in dfc.__all__ if name[0] != "_"} | {
    "plot": dfc_tui.plot
}
ROAD, QUICK = dfc.Parameters(length=6), {"time": 300, "warmup": 50, "seed": 1, "engine": "numpy"}
MAKERS = {
    "predict": {}, "exact": {}, "meanfield": {}, "phases": {"resolution": 5}, "measure": QUICK,
    "spacetime": {"seed": 1}, "fluctuations": QUICK, "ring": QUICK | {"density": [0.2, 0.5]},
    "optimize": QUICK | {"simulate": True}, "sweep": QUICK | {"vary": {"beta": [0.2, 0.4]}},
}  # fmt: skip


@pytest.mark.parametrize("name", PUBLIC)
def test_each_docstring_names_every_argument_and_its_example_runs(name):
    thing = PUBLIC[name]
    names = vars(inspect.getmodule(thing)) | {"dfc": dfc}
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(thing), names, name, None, 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example)
    assert outcome.attempted and not outcome.failed
    if inspect.isfunction(thing) or name in ("Parameters", "Road"):
        assert [
            a
            for a in inspect.signature(thing).parameters
            if f"{a}:" not in thing.__doc__ + "options:"
        ] == []
    members = [
        m
        for key, m in vars(thing).items()
        if key[0] != "_" and (inspect.isfunction(m) or isinstance(m, property))
    ]
    assert [member for member in members if not member.__doc__] == []


@pytest.mark.parametrize("name", MAKERS)
def test_results_are_short_compare_by_value_and_fit_a_table_and_a_plot(name):
    first, same, other = (
        getattr(dfc, name)(road, **MAKERS[name]) for road in (ROAD, ROAD, ROAD.replace(length=7))
    )
    assert first == same and first != other and first != "text" and hash(first) == hash(same)
    assert len(repr(first)) < 900 and repr(first).count("\n") < 10
    assert len(pd.DataFrame(first.rows())) and json.dumps(first.to_dict())
    if name != "predict":
        before = dict(dict.items(matplotlib.rcParams))
        figure = dfc_tui.plot(first)  # test_commands.py draws each of them to a file
        assert figure.axes and (name != "exact" or figure._repr_png_().startswith(b"\x89PNG"))
        assert dict(dict.items(matplotlib.rcParams)) == before


def test_one_changed_site_makes_a_result_unequal():
    result = dfc.exact(ROAD)
    assert result != dataclasses.replace(result, profile=result.profile[::-1])


@pytest.mark.parametrize("name", ["measure", "fluctuations", "ring", "optimize", "sweep"])
def test_a_doubtful_result_warns_once_at_the_callers_line(name):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        getattr(dfc, name)(ROAD, **MAKERS[name], replicas=2)
    assert [(w.category, w.filename) for w in caught] == [(dfc.ConvergenceWarning, __file__)]


def test_a_sound_result_does_not_warn_and_progress_shows(capsys):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        dfc.measure(ROAD, **QUICK | {"time": 2000}, progress=True)
    assert capsys.readouterr().err.endswith("measure: 100%\n")


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: dfc.measure({"beta": 0.2}), "measure(Parameters(beta=0.2))"),
        (lambda: dfc.Road({"beta": 0.2}), "Road(Parameters(beta=0.2))"),
        (lambda: dfc.Parameters(L=10), "Parameters(length=...)"),
        (lambda: dfc.measure(ROAD, beta=0.2), "Parameters(beta=...)"),
        (lambda: dfc.sweep(ROAD, {"beta": {"start": 0, "stop": 1}}), "numpy.linspace"),
        (lambda: dfc_tui.plot({}), "plot(dfc_model.measure("),
    ],
)
def test_a_slip_gets_the_right_call(call, words):
    with pytest.raises((TypeError, dfc.InputError)) as caught:
        call()
    assert words in str(caught.value)


def test_the_callers_logging_is_left_as_it_was():
    logging.getLogger("distributed").setLevel(logging.DEBUG)
    with pytest.raises(dfc.InputError):
        dfc.sweep(ROAD, {"beta": [0.3]}, scheduler="no port")
    assert logging.getLogger("distributed").level == logging.DEBUG


@pytest.mark.parametrize(
    ("marker", "has_pip", "words"),
    [
        ("pipx_metadata.json", True, "pipx inject dfc-tui numba"),
        ("uv-receipt.toml", False, "uv pip install --python"),
        ("pyvenv.cfg", True, "-m pip install numba"),
    ],
)
def test_the_hint_for_an_extra_suits_the_install(tmp_path, monkeypatch, marker, has_pip, words):
    (tmp_path / marker).touch()
    monkeypatch.setattr(sys, "prefix", str(tmp_path))
    monkeypatch.setattr(extras, "is_installed", lambda _: has_pip)
    assert words in extras.install_hint("fast")


@pytest.mark.parametrize("name", ["measure", "fluctuations", "ring", "optimize", "sweep"])
def test_processes_give_the_same_numbers(name, monkeypatch):
    monkeypatch.setattr(workers, "_WORTH_PROCESSES", 0)
    started, make = [], workers._processes
    monkeypatch.setattr(workers, "_processes", lambda count: started.append(count) or make(count))
    one, two = (getattr(dfc, name)(ROAD, **MAKERS[name], replicas=40, jobs=n) for n in (1, 2))
    assert one == two and started == [2]


def test_a_script_needs_no_main_guard(tmp_path):
    (tmp_path / "s.py").write_text(
        "import dfc_model as dfc, dfc_model.measuring.workers as w\n"
        "w._WORTH_PROCESSES = 0\nprint('once')\n"
        "road = dfc.Parameters(length=5)\n"
        "dfc.sweep(road, {'beta': [0.2, 0.4]}, time=2000, engine='numpy', jobs=2)"
    )
    done = subprocess.run([sys.executable, tmp_path / "s.py"], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("once\n", "")


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGINT, signal.SIGTERM])
def test_no_worker_outlives_its_command(tmp_path, ending):
    line = "sweep --vary L=10,3000,3001 --time 20000 --engine numpy --jobs 2 -o s.csv"
    process = start(line, cwd=tmp_path, start_new_session=True)
    wait_until((tmp_path / "s.csv").exists)
    children = psutil.Process(process.pid).children(recursive=True)
    assert len(children) >= 2
    process.kill() if ending == signal.SIGKILL else os.killpg(process.pid, ending)
    shown = finish(process)
    wait_until(lambda: not any(c.is_running() and c.status() != "zombie" for c in children), 10)
    assert len(pd.read_csv(tmp_path / "s.csv")) == 1
    assert ending == signal.SIGKILL or (shown.status, shown.err.count("\n")) == (128 + ending, 1), (
        shown.err
    )
