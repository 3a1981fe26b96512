import json
import pickle

import pytest

from dfc_model import InputError, Parameters, sweep


def test_a_table_is_stored_pickled_and_swept(tmp_path):
    road = Parameters(length=4, entry_rates=lambda rho: 2 - rho)
    values = json.loads(json.dumps(road.to_dict()))
    del values["n_star"]
    assert Parameters(**values) == road
    assert pickle.loads(pickle.dumps(road)) == road
    for changes in ({"length": 5}, {"alpha_minus": 0.6}):
        with pytest.raises(InputError, match="entry_rates"):
            road.replace(**changes)
    line = {"time": 100, "output": tmp_path / "s.csv", "resume": True}
    first = sweep(road, {"delay": [0, 2]}, **line)
    assert sweep(road, {"delay": [0, 2]}, **line).points == first.points
    with pytest.raises(InputError, match="entry_rates"):
        sweep(road.replace(entry_rates=[1] * 5), {"delay": [0, 2]}, **line)


def test_a_law_that_is_swept_over_the_length_is_shown_the_way_out():
    with pytest.raises(InputError, match="a new road for each length"):
        sweep(Parameters(entry_rates=lambda density: 1 - density), {"L": [10, 20]})
