import numpy as np

from dfc_model import Parameters
from dfc_model.dynamics.registry import dynamics_of
from dfc_model.kernels.batch import Batch


def test_a_batch_keeps_its_past_through_a_change_unless_the_detector_moves():
    old = dynamics_of(Parameters(length=10, delay=30))
    cells = np.zeros((16, 10), np.int8)
    batch = Batch(old.simulator(), cells, np.random.SeedSequence(1), memory=30)
    batch.advance(30, np.zeros(1, bool))
    for change, has_a_past in (({"beta": 0.9}, True), ({"detector_from": 0.9}, False)):
        new = dynamics_of(old.parameters.replace(**change))
        new.take_over(batch, old)
        assert bool(batch.past[0].entries.size) == has_a_past
