"""Fixtures that the tests of several files of the model share."""

import pytest

from dfc_model.studies.sweeps import points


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
