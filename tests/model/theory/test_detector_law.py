import numpy as np
import pytest

from dfc_model import NoTheoryError, Parameters, meanfield, measure, phases, predict
from dfc_model.theory.catalog import THEORIES
from tests.support.sentences import random_mixed_road


@pytest.mark.parametrize(("end", "density", "shock"), [(0.1, 0.68, 0.05), (0.5, 0.6, 0.25)])
def test_the_shock_stands_within_the_detector_and_the_queue_fills_the_rest(end, density, shock):
    road = Parameters(length=400, detector_to=end)
    found = predict(road)
    assert (found.phase, found.current) == ("CE", 0.21)
    assert (found.density, found.shock_position) == pytest.approx((density, shock))
    assert "reading scatters" in found.notes[0]
    assert meanfield(road).density == pytest.approx(density, abs=1e-6)


def test_the_phases_are_the_papers():
    with_one = phases(Parameters(detector_to=0.25), resolution=7)
    without = phases(Parameters(), resolution=7)
    differ = with_one.phase != without.phase
    assert not differ[~np.eye(7, dtype=bool)].any()  # on the diagonal, ρ* = β
    assert np.nanmax(with_one.density - without.density) > 0.1


def test_each_state_obeys_the_law_at_what_its_own_profile_shows_the_detector():
    rng = np.random.default_rng(1)
    checked = 0
    for _ in range(400):
        road = random_mixed_road(rng).replace(length=10_000, delay=0, bottleneck_at=0.4)
        road = road.replace(detector_to=float(rng.choice([0.1, 0.4, 0.7])))
        found = predict(road)
        for state in found.branches or [found]:
            if state.shock_wanders or not state.current:
                continue
            reading = road.ends.detector.density(state.profile())
            rates = [road.law.rate(reading + shift) for shift in (-1e-3, 1e-3)]
            assert min(rates) - 1e-6 <= state.alpha_eff <= max(rates) + 1e-6, road
            checked += 1
    assert checked > 200


@pytest.mark.slow
@pytest.mark.parametrize(
    "keywords",
    [
        {"detector_to": 0.25, "beta": 0.8, "bottleneck": 0.3, "alpha_plus": 0.1},
        {"detector_to": 0.8, "beta": 0.8, "bottleneck": 0.3, "alpha_plus": 0.1, "rho_star": 0.4},
        {"detector_to": 0.5, "sharpness": 10},
        {"detector_to": 0.5, "dynamics": "parallel", "alpha_plus": 0.1},
        {"detector_to": 0.5, "beta": 0.8, "rho_star": 0.35},
        {"detector_to": 0.5, "alpha_plus": 0.3, "length": 200},
    ],
)
def test_a_simulation_agrees(keywords):
    road = Parameters(**{"length": 400} | keywords)
    found = measure(road, seed=1, start="empty", warmup=60_000, time=30_000)
    assert found.density.mean == pytest.approx(predict(road).density, abs=0.015)


def test_a_shock_that_the_detector_cannot_see_is_given_as_a_range():
    found = predict(Parameters(rho_star=0.3, detector_to=0.5))
    assert found.shock_wanders
    assert "approximate" in found.scope.label
    assert "from 0.3 to 0.5" in found.notes[0]
    assert "anywhere" not in predict(Parameters(alpha_minus=0.3, detector_to=0.5)).notes[0]


def test_only_the_theories_that_name_a_detector_take_it():
    def covering(**keywords):
        return {t.name for t in THEORIES if t.covers(Parameters(length=10, **keywords))}

    anywhere = {"exact", "mean field in time", "mean field, live"}
    assert covering(detector_from=0.5) == anywhere
    assert covering(detector_to=0.5) == anywhere | {"phases", "phase diagram", "steady mean field"}
    with pytest.raises(NoTheoryError, match=r"detector_from.*takes time to reach"):
        predict(Parameters(detector_from=0.5))
