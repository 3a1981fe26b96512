import pytest

from dfc_model import measure, predict
from tests.support.models import road_with


@pytest.mark.parametrize(
    ("values", "phase", "density", "current", "alpha_eff"),
    [
        ((0.4, 0.2, 0.6, 0.5), "LD-", 0.4, 0.24, 0.4),
        ((0.6, 0.2, 0.6, 0.1), "LD+", 0.2, 0.16, 0.2),
        ((0.6, 0.2, 0.3, 0.9), "HD-", 0.7, 0.21, 0.6),
        ((0.6, 0.2, 0.1, 0.5), "HD+", 0.9, 0.09, 0.2),
        ((0.6, 0.2, 0.6, 0.7), "MC-", 0.5, 0.25, 0.6),
        ((0.8, 0.6, 0.6, 0.3), "MC+", 0.5, 0.25, 0.6),
        ((0.6, 0.2, 0.6, 0.35), "CD", 0.35, 0.2275, 0.35),
        ((0.6, 0.2, 0.3, 0.5), "CE", 0.5, 0.21, 0.3),
        ((30, 0, 5, 0.3), "CD", 0.3, 0.21, 0.3),
        ((30, 0.2, 5, 1), "MC-", 0.5, 0.25, 30),
        ((0.6, 0.2, 0.3, 0), "LD+", 0.2, 0.16, 0.2),
        ((0.6, 0.2, 0, 0.5), "HD+", 1, 0, 0.2),
        ((0, 0, 0.3, 0.5), "LD-", 0, 0, 0),
    ],
)
def test_the_phase_table_and_its_limits(values, phase, density, current, alpha_eff):
    found = predict(road_with(*values))
    assert found.phase == phase
    assert (found.density, found.current, found.alpha_eff) == pytest.approx(
        (density, current, alpha_eff)
    )
    assert found.travel_time == (pytest.approx(100 * density / current) if current else None)


def test_reversed_feedback_has_two_branches():
    found = predict(road_with(0.1, 0.8, 0.3, 0.4))
    assert (found.phase, found.density) == ("bistable", None)
    assert [(b.phase, b.density) for b in found.branches] == [("LD-", 0.1), ("HD+", 0.7)]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("values", "density"), [((0.2, 0.05, 0.2, 0.6), 0.4), ((0.6, 0.2, 0.2, 0.5), 0.65)]
)
def test_the_threshold_bounds_a_wandering_shock(values, density):
    parameters = road_with(*values, length=300)
    assert predict(parameters).density == pytest.approx(density)
    measured = measure(parameters, warmup=1e5, time=4e5, seed=1).density
    assert measured.mean == pytest.approx(density, abs=4 * measured.stderr + 4 / 300)
