import numpy as np

from dfc_model.kernels.compiling import compiled
from dfc_model.kernels.hashes import CAR_DRAWS, STRIDE, car_draw, mixed


@compiled
def fill(draws):
    for step in range(len(draws)):
        bits = mixed(np.uint64(step) * STRIDE)
        for rank in range(draws.shape[1]):
            draws[step, rank] = car_draw(bits, np.uint32(rank)) / CAR_DRAWS


def test_the_cars_draws_are_uniform_and_independent_of_their_neighbours_and_their_past():
    from scipy import stats  # a second to import, which the other workers are spared

    draws = np.empty((100_000, 24))
    fill(draws)
    assert stats.kstest(draws.ravel(), "uniform").pvalue > 0.001
    for values in (draws, draws < 0.25):
        correlations = np.corrcoef(np.hstack([values[1:], values[:-1]]).T) - np.eye(48)
        assert np.abs(correlations).max() < 4.5 / np.sqrt(len(draws))
