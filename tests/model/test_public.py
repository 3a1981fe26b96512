import dataclasses
import doctest
import inspect
import json
import pickle
import warnings
from functools import partial

import matplotlib
import pandas as pd
import pytest

import dfc_model
import dfc_model as dfc
import dfc_tui
from dfc_model import Parameters
from tests.support.library import MAKERS, QUICK, ROAD

PUBLIC = {name: getattr(dfc, name) for name in dfc.__all__ if not name.startswith("_")}


PUBLIC["plot"] = dfc_tui.plot


@pytest.mark.parametrize("name", PUBLIC)
def test_each_docstring_names_every_argument_and_its_example_runs(name):
    thing = PUBLIC[name]
    names = vars(inspect.getmodule(thing)) | {"dfc": dfc}
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(thing), names, name, None, 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example)
    assert outcome.attempted
    assert not outcome.failed

    if inspect.isfunction(thing) or name in ("Parameters", "Road"):
        for argument in inspect.signature(thing).parameters:
            assert argument == "options" or f"{argument}:" in thing.__doc__

    for key, member in vars(thing).items():
        is_method = inspect.isfunction(member) or isinstance(member, property)
        if is_method and not key.startswith("_"):
            assert member.__doc__, key


@pytest.mark.slow
@pytest.mark.parametrize("name", MAKERS)
def test_results_are_short_compare_by_value_and_fit_a_table_and_a_plot(name):
    make = partial(getattr(dfc, name), **MAKERS[name])
    first = make(ROAD)
    same = make(ROAD)
    other = make(ROAD.replace(length=7))
    assert first == same
    assert first != other
    assert first != "text"
    assert hash(first) == hash(same)
    assert len(repr(first)) < 900
    assert repr(first).count("\n") < 10
    assert len(pd.DataFrame(first.rows()))
    assert json.dumps(first.to_dict())
    if name != "predict":
        before = dict(dict.items(matplotlib.rcParams))
        figure = dfc_tui.plot(first)  # test_pictures.py draws each of them to a file
        assert figure.axes
        if name == "exact":  # one is enough to try a notebook's way of showing it
            assert figure._repr_png_().startswith(b"\x89PNG")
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
    assert capsys.readouterr().err.rstrip().endswith("measure: 100%")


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


def test_every_public_name_exists():
    assert [name for name in dfc_model.__all__ if not hasattr(dfc_model, name)] == []


def pickled(thing):
    return pickle.loads(pickle.dumps(thing))


def test_every_public_result_survives_pickling():
    road = Parameters(length=6)
    quick = {"time": 100, "warmup": 10, "seed": 1}
    results = [
        dfc_model.measure(road, **quick),
        dfc_model.sweep(road, {"beta": [0.2]}, **quick),
        dfc_model.optimize(road, **quick),
        dfc_model.phases(road, resolution=10),
        dfc_model.predict(road),
        dfc_model.exact(road),
        dfc_model.meanfield(road),
        dfc_model.spacetime(road),
    ]
    for result in results:
        assert pickled(result).to_dict() == result.to_dict()


def test_every_public_error_survives_pickling():
    run = dfc_model.measure(Parameters(length=6), time=100, warmup=10, seed=1)
    assert pickled(dfc_model.Interrupted(run)).partial.density == run.density
    for name in ("DfcError", "InputError", "NoTheoryError", "ConvergenceError"):
        error = getattr(dfc_model, name)("why")
        assert str(pickled(error)) == "why"


@pytest.mark.parametrize("engine", ["clocks", "passage"])
def test_a_live_road_survives_pickling(engine):
    live = dfc_model.Road(Parameters(length=6), engine=engine)
    copy = pickled(live)
    for one in (live, copy):
        one.advance(50)
    assert live.totals().occupied_time.tolist() == copy.totals().occupied_time.tolist()
