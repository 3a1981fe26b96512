import numpy as np
import pytest

from dfc_model import Parameters, Road
from dfc_model.live.acceleration import compile_kernels
from dfc_model.live.kernels import NUMPY_KERNELS
from dfc_model.theory.mean_field_flow import MeanFieldFlow
from dfc_model.theory.reservoirs import LIVE_MEAN_FIELD


def test_numba_changes_neither_the_road_nor_the_mean_field():
    def both(kernels):
        road = Road(Parameters(length=600), start="linear", seed=3, engine="passage")
        road.use_kernel(kernels.hop_once)
        road.advance(300)
        flow = MeanFieldFlow(LIVE_MEAN_FIELD.solve(Parameters()), np.zeros(100))
        flow.exchange = kernels.exchange
        flow.advance(200)
        return [*road.totals().occupied_time, *flow.profile]

    assert both(compile_kernels()) == pytest.approx(both(NUMPY_KERNELS), abs=1e-7)


def test_a_kernel_serves_the_road_that_it_was_handed_to_and_no_other():
    rounds = []

    def counted(front, until):
        rounds.append(until)
        return NUMPY_KERNELS.hop_once(front, until)

    own, other = (Road(Parameters(), engine="passage", seed=1) for _ in range(2))
    own.use_kernel(counted)
    other.advance(5)
    assert not rounds
    own.retune(Parameters(dynamics="nasch"))
    own.retune(Parameters())
    own.advance(5)
    assert rounds
