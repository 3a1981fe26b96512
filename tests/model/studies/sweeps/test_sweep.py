import json

import pandas as pd
import pytest

from dfc_model import measure, sweep
from tests.support.sweeps import SWEPT_ROAD, small_sweep


def test_the_csv_is_tidy_and_each_row_repeats_alone(tmp_path):
    small_sweep(tmp_path / "s.csv")
    table = pd.read_csv(tmp_path / "s.csv")
    assert list(table.columns[:5]) == ["length", "alpha_minus", "alpha_plus", "beta", "rho_star"]
    assert table.length.tolist() == [10, 20] * 3
    row = table.iloc[3]
    alone = measure(SWEPT_ROAD.replace(beta=row.beta), time=400, warmup=100, seed=int(row.seed))
    assert (row.density, row.density_stderr) == pytest.approx(tuple(alone.density), rel=1e-7)


def test_json_is_strict_where_values_are_undefined():
    result = sweep(SWEPT_ROAD, {"beta": [0]}, time=50)
    (point,) = json.loads(json.dumps(result.to_dict(), allow_nan=False))["points"]
    assert point["travel_time"] is None
