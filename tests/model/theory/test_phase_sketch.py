import pytest
from hypothesis import given

from dfc_model import phases
from dfc_model.theory.phase_sketch import PhaseSketch
from tests.support.reference import roads


@pytest.mark.slow
@given(roads(dynamics=("continuous", "parallel")))
def test_the_quick_map_is_the_full_one(parameters):
    sketch = PhaseSketch(parameters, 21, 21)
    assert not sketch.work(deadline=0)
    assert sketch.work()
    assert (sketch.names == phases(parameters, resolution=21).phase).mean() > 0.98
