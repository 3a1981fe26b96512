import json
import pickle

import numpy as np
import pytest

from dfc_model import InputError, Parameters, exact, sweep


def test_a_table_is_stored_pickled_and_swept(tmp_path):
    road = Parameters(length=4, entry_rates=lambda rho: 2 - rho)
    values = json.loads(json.dumps(road.to_dict()))
    del values["n_star"]
    assert Parameters(**values) == road
    assert pickle.loads(pickle.dumps(road)) == road
    for changes in ({"length": 5}, {"alpha_minus": 0.6}):
        with pytest.raises(InputError, match="entry_rates"):
            Parameters(**values).replace(**changes)
    line = {"time": 100, "output": tmp_path / "s.csv", "resume": True}
    first = sweep(road, {"delay": [0, 2]}, **line)
    assert sweep(road, {"delay": [0, 2]}, **line).points == first.points
    with pytest.raises(InputError, match="entry_rates"):
        sweep(road.replace(entry_rates=[1] * 5), {"delay": [0, 2]}, **line)


def test_a_function_survives_a_change_of_length_and_equals_its_table():
    longer = Parameters(length=2, entry_rates=lambda density: 1 - density).replace(length=4)
    table = Parameters(length=4, entry_rates=[1, 0.75, 0.5, 0.25, 0])
    assert longer == table
    assert hash(longer) == hash(table)


def test_a_function_can_be_swept_over_the_length_on_several_cores():
    pool = Parameters(beta=0.2, entry_rates=lambda density: 0.5 * (1 - density))
    options = {"time": 4000, "seed": 1, "jobs": 2}
    for row in sweep(pool, {"L": [6, 10]}, **options).points:
        truth = exact(pool.replace(length=row["length"])).density
        assert row["density"] == pytest.approx(truth, abs=4 * row["density_stderr"])


def test_a_function_with_noise_is_warned_of():
    rng = np.random.default_rng(1)
    with pytest.warns(UserWarning, match="entry_rates"):
        Parameters(length=10, entry_rates=lambda density: rng.random())
