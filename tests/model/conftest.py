"""Fixtures that the tests of several files of the model share."""

import pytest

from dfc_model.dynamics.continuous.passage_front import PassageFront
from dfc_model.studies.sweeps import points
from dfc_model.theory.mean_field_flow import MeanFieldFlow


@pytest.fixture
def use_numba(monkeypatch):
    """A function that switches live roads to the compiled kernels, for one test only."""
    from dfc_model.live.acceleration import use_kernels  # late, as it loads Numba

    for owner, name in ((PassageFront, "hop_once"), (MeanFieldFlow, "exchange")):
        monkeypatch.setattr(owner, name, vars(owner)[name])  # so that it is put back afterwards
    return use_kernels


@pytest.fixture
def computed(monkeypatch):
    """The numbers of a sweep's points that get computed from now on."""
    numbers = []
    compute_point = points.compute_point

    def noted(task, *arguments, **keywords):
        numbers.append(task.point)
        return compute_point(task, *arguments, **keywords)

    monkeypatch.setattr(points, "compute_point", noted)
    return numbers
