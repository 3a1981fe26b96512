import json
import math
import pickle

import numpy as np
import pandas as pd
import pytest

import dfc_model
from dfc_model import (
    InputError,
    Parameters,
    predict,
    preset,
    sweep,
)
from dfc_model.basics.ranges import RATE, Range
from dfc_model.model.presets import PRESETS


@pytest.mark.parametrize(
    ("rho_star", "length", "n_star"), [(0.55, 100, 55), (0.07, 100, 7), (0.551, 100, 56), (0, 9, 0)]
)
def test_threshold_is_taken_on_the_typed_decimal(rho_star, length, n_star):
    assert Parameters(rho_star=rho_star, length=length).n_star == n_star


@pytest.mark.parametrize("value", [-1, math.nan, math.inf, "0.3", True, None, 1e7, 1j])
@pytest.mark.parametrize("name", ["alpha_minus", "alpha_plus", "beta", "rho_star", "length"])
def test_bad_values_are_refused_by_name(name, value):
    with pytest.raises(InputError, match=f"`{name}` must be .* from"):
        Parameters(**{name: value})


@pytest.mark.parametrize(
    "values",
    [
        {"hop_prob": 0.5},
        {"dynamics": "parallel", "vmax": 2},
        {"dynamics": "parallel", "beta": 2},
        {"dynamics": "walking"},
        {"length": 2.5},
    ],
)
def test_meaningless_combinations_are_refused(values):
    with pytest.raises(InputError):
        Parameters(**values)


def test_a_change_of_dynamics_drops_what_loses_its_meaning():
    assert Parameters(dynamics="nasch").replace(dynamics="continuous") == Parameters()


@pytest.mark.parametrize(("text", "value"), [("0,3", 0.3), (" .5 ", 0.5), ("1e-2", 0.01)])
def test_typed_numbers(text, value):
    assert RATE.parse("beta", text) == value


def test_a_comma_groups_digits_only_where_that_is_certain():
    assert Range(1, 1e6, whole=True).parse("length", "10,000") == 10_000
    with pytest.raises(InputError, match="ambiguous"):
        Range(0, 1e6).parse("time", "10,000")


@pytest.mark.parametrize("name", [name for name in PRESETS if name != "wandering"])
def test_each_preset_is_in_its_phase(name):
    assert predict(preset(name)).phase.lower() == name.replace("-minus", "-").replace("-plus", "+")


def test_every_public_name_exists():
    assert [name for name in dfc_model.__all__ if not hasattr(dfc_model, name)] == []


@pytest.mark.parametrize("kind", [np.float64, np.float32])
def test_the_rounding_noise_of_numpy_is_absorbed(kind):
    thresholds = [Parameters(rho_star=x).n_star for x in np.linspace(0, 1, 11, dtype=kind)]
    lengths = [Parameters(length=x).length for x in np.geomspace(16, 1024, 7, dtype=kind)]
    assert (thresholds, lengths) == (list(range(0, 101, 10)), [16 << n for n in range(7)])
    assert Parameters(rho_star=5 / 6, length=6).n_star == 5
    assert Parameters(beta=0.3 - 3 * 0.1, alpha_plus=np.array(0.1 + 0.2)) == Parameters(
        beta=0, alpha_plus=0.3
    )


def test_every_public_result_and_error_survives_pickling():
    road = Parameters(length=6)
    quick = {"time": 100, "warmup": 10, "seed": 1}
    run = dfc_model.measure(road, **quick)
    results = [
        run,
        dfc_model.sweep(road, {"beta": [0.2]}, **quick),
        dfc_model.optimize(road, simulate=True, **quick),
        dfc_model.phases(road, resolution=10),
        *(
            getattr(dfc_model, name)(road)
            for name in ("predict", "exact", "meanfield", "spacetime")
        ),
    ]
    for result in results:
        assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()
    assert pickle.loads(pickle.dumps(dfc_model.Interrupted(run))).partial.density == run.density
    for name in ("DfcError", "InputError", "NoTheoryError", "ConvergenceError"):
        assert str(pickle.loads(pickle.dumps(getattr(dfc_model, name)("why")))) == "why"
    for engine in ("clocks", "passage"):
        copy = pickle.loads(pickle.dumps(live := dfc_model.Road(road, engine=engine)))
        for one in (live, copy):
            one.advance(50)
        assert live.totals().occupied_time.tolist() == copy.totals().occupied_time.tolist()


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"entry_rates": [1, 2]}, "has 2 rates, and `length` 100 needs 101"),
        ({"length": 1, "entry_rates": [1, -1]}, r"entry_rates\[1\]"),
        ({"length": 1, "entry_rates": [np.nan, 1]}, r"entry_rates\[0\]"),
        ({"entry_rates": lambda rho: 1 / rho}, "ZeroDivisionError.*at density 0"),
        ({"entry_rates": lambda _: 1, "sharpness": 3}, "`sharpness` does not apply"),
        ({"entry_rates": lambda _: 2, "dynamics": "nasch"}, "0 to 1"),
        ({"entry_rates": "fast"}, "a list or a function"),
        ({"length": 1, "bottleneck": 0.5}, "between two sites"),
        ({"bottleneck": 1.5}, "0 to 1"),
        ({"dynamics": "krauss", "bottleneck": 0, "bottleneck_at": 0.05}, "needs 10 sites"),
        ({"dynamics": "nasch", "delay": 1.5}, "whole number of steps"),
    ],
)
def test_bad_values_name_their_cause(values, words):
    with pytest.raises(InputError, match=words):
        Parameters(**values)


def test_a_table_is_stored_pickled_and_swept(tmp_path):
    road = Parameters(length=4, entry_rates=lambda rho: 2 - rho)
    values = json.loads(json.dumps(road.to_dict()))
    assert values.pop("n_star") and Parameters(**values) == pickle.loads(pickle.dumps(road)) == road
    for changes in ({"length": 5}, {"alpha_minus": 0.6}):
        with pytest.raises(InputError, match="entry_rates"):
            road.replace(**changes)
    line = {"time": 100, "output": tmp_path / "s.csv", "resume": True}
    first = sweep(road, {"delay": [0, 2]}, **line)
    assert sweep(road, {"delay": [0, 2]}, **line).points == first.points
    with pytest.raises(InputError, match="entry_rates"):
        sweep(road.replace(entry_rates=[1] * 5), {"delay": [0, 2]}, **line)


def test_a_data_frame_gives_its_values_and_never_its_labels():
    rates = (0.9, 0.5, 0.1)
    assert Parameters(length=2, entry_rates=pd.DataFrame([rates])).entry_rates == rates
    with pytest.raises(InputError, match="entry_rates"):
        Parameters(length=2, entry_rates={0: 0.9, 1: 0.5, 2: 0.1})


def test_a_law_that_is_swept_over_the_length_is_shown_the_way_out():
    with pytest.raises(InputError, match="a new road for each length"):
        sweep(Parameters(entry_rates=lambda density: 1 - density), {"L": [10, 20]})


def test_alpha_sets_both_rates_and_stands_beside_neither():
    assert Parameters(alpha=0.3) == Parameters(alpha_minus=0.3, alpha_plus=0.3)
    assert (Parameters().alpha, Parameters().replace(alpha=0.3).alpha) == (None, 0.3)
    with pytest.raises(InputError, match=r"`alpha`.*`alpha_plus`"):
        Parameters(alpha=0.3, alpha_plus=0.1)
    with pytest.raises(InputError, match="`alpha` must be"):
        Parameters(alpha=2, dynamics="parallel")
