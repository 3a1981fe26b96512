import pytest

from dfc_model import Parameters, meanfield
from tests.support.live import history


def test_numba_changes_neither_the_road_nor_the_mean_field(use_numba):
    def both():
        profile = meanfield(Parameters(), time=200, start="empty").profile
        return [*history(Parameters(length=600), 3), *profile]

    plain = both()
    use_numba()
    assert both() == pytest.approx(plain, abs=1e-7)
