import math
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest

from dfc_model import InputError, Parameters, exact, measure
from dfc_model.model.detector import Detector
from tests.support.live import averages, unlike
from tests.support.models import DYNAMICS
from tests.support.reference import SIGMAS, entries


@pytest.mark.parametrize("length", [1, 2, 7, 100, 300, 1000])
def test_the_sites_follow_the_decimals_as_typed(length):
    for begin, end in combinations(range(101), 2):
        first = math.floor(Fraction(begin, 100) * length)
        last = math.ceil(Fraction(end, 100) * length)
        assert Detector.between(begin / 100, end / 100, length) == (first, last, length)


def test_the_threshold_and_a_table_go_by_the_detectors_sites():
    road = Parameters(detector_from=0.6, detector_to=0.7, rho_star=0.55)
    assert road.n_star == 6
    assert road.law.rates(road).tolist() == [0.6] * 6 + [0.2] * 5
    table = road.replace(entry_rates=lambda density: density)
    assert table.entry_rates == tuple(n / 10 for n in range(11))
    assert len(table.replace(detector_to=0.8).entry_rates) == 21


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"detector_from": 0.5, "detector_to": 0.5}, "must be less than"),
        ({"detector_to": 0}, "must be less than"),
        ({"detector_from": -0.1}, "from 0 to 1"),
        ({"detector_to": 0.5, "ring": 0.3}, "no meaning on a ring"),
        ({"detector_to": 0.1, "entry_rates": [0.5] * 101}, "a detector of 10 sites needs 11"),
    ],
)
def test_what_is_no_detector_is_refused(keywords, words):
    with pytest.raises(InputError, match=words):
        Parameters(**keywords)


def test_a_road_without_feedback_has_nothing_to_read_it():
    road = Parameters(alpha=0.3, detector_from=0.5)
    assert road.ends.detector.is_whole_road
    assert not Parameters(detector_from=0.5).without_feedback().detector_from


@pytest.mark.parametrize(("road", "entry"), entries("exact_detector"))
def test_the_master_equation_matches_the_reference(road, entry):
    assert exact(road).profile == pytest.approx(entry["profile"], abs=1e-12)


def short_road(rng):
    """Detectors of one site and at either end are common, as is a bottleneck on their bonds."""
    length = int(rng.integers(2, 9))
    first, last = np.sort(rng.choice(length + 1, 2, replace=False)).tolist()
    return Parameters(
        length=length,
        dynamics=str(rng.choice(["continuous", "parallel"])),
        detector_from=first / length,
        detector_to=last / length,
        entry_rates=rng.choice([0.05, 0.3, 0.6, 1], last - first + 1),
        rho_star=float(rng.choice([0, 0.3, 0.5, 1])),
        beta=float(rng.choice([0.2, 0.5, 1])),
        bottleneck=float(rng.choice([1, 0.4])),
        bottleneck_at=float(rng.choice([first, last])) / length,
    )


@pytest.mark.slow
def test_random_short_roads_match_the_master_equation(monkeypatch):
    """In short chunks, so that many of them begin with cars on either side of each bond."""
    monkeypatch.setattr("dfc_model.measuring.ensemble.Ensemble.longest_chunk", 61)
    rng = np.random.default_rng(1)
    for seed in range(30):
        road = short_road(rng)
        truth = exact(road)
        found = measure(road, seed=seed, time=1000, warmup=100, jobs=1)
        for name in ("density", "current", "plus_fraction"):
            mean, stderr = getattr(found, name)
            assert mean == pytest.approx(getattr(truth, name), abs=SIGMAS * stderr + 1e-9), road


@pytest.mark.slow
@pytest.mark.parametrize("dynamics", DYNAMICS)
def test_with_a_delay_and_a_bottleneck_every_engine_agrees(dynamics, monkeypatch):
    monkeypatch.setattr("dfc_model.measuring.ensemble.Ensemble.longest_chunk", 37)
    road = Parameters(
        length=20,
        dynamics=dynamics,
        alpha_minus=0.9,
        alpha_plus=0.05,
        rho_star=0.3,
        beta=0.6,
        detector_from=0.4,
        detector_to=0.7,
        delay=50,
        bottleneck=0.5,
        bottleneck_at=0.7,
    )
    before = road.replace(detector_from=0, detector_to=0.2)
    live = averages(road, "empty", 10, "passage", before, time=900)
    found = measure(road, seed=1, time=1500, warmup=500, replicas=16)
    assert unlike(found, live) == []
