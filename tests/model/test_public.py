import dataclasses
import doctest
import inspect
import json
import warnings

import matplotlib
import pandas as pd
import pytest

import dfc_model as dfc
import dfc_tui
from tests.support.library import MAKERS, QUICK, ROAD

PUBLIC = {name: getattr(dfc, name) for name in dfc.__all__ if name[0] != "_"} | {
    "plot": dfc_tui.plot
}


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


@pytest.mark.slow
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
