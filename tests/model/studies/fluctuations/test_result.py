import json

import pytest
from hypothesis import given, settings

from dfc_model import fluctuations
from tests.support.fluctuations import FREE
from tests.support.reference import roads


def test_a_short_run_says_what_it_cannot_tell():
    warnings = " ".join(fluctuations(FREE, seed=9, time=150).warnings)
    for subject in ("variance of the outflow", "correlation time", "travel times"):
        assert subject in warnings


@pytest.mark.slow
@settings(max_examples=40)
@given(roads())
def test_any_road_gives_a_distribution_and_valid_json(road):
    result = fluctuations(road, seed=1, time=150, warmup=20, replicas=4, start="empty")
    assert result.count_distribution.mean.sum() == pytest.approx(1)
    json.dumps(result.to_dict(), allow_nan=False)
