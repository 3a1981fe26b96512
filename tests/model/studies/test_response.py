import numpy as np
import pytest
from scipy.linalg import expm

import dfc_model as dfc
from dfc_model.basics.estimate import Estimates
from dfc_model.studies.response import Response
from dfc_model.studies.settling import BAND
from dfc_model.theory.mean_field_response import mean_field_response

ENGINES = ["passage", "clocks"]
TIMES = [0, 2, 8, 20]
# From the master equation, computed independently.
EXACT = [
    (
        {"rho_star": 0.25},
        {"rho_star": 0.75},
        [0.6586260982203574, 0.634063271613332, 0.5772377799739091, 0.4961404012286105],
    ),
    (
        {"alpha_minus": 0.9, "alpha_plus": 0.1, "beta": 0.7},
        {"beta": 0.05, "bottleneck": 0.5},
        [0.8527298807883158, 0.7488464097395438, 0.563165726432242, 0.44650529434786745],
    ),
]


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(("road", "before", "densities"), EXACT)
def test_the_density_follows_the_master_equation(engine, road, before, densities):
    road = dfc.Parameters(length=8, **road)
    record = dfc.spacetime(
        road, before=before, rows=11, interval=2, warmup=300, replicas=2000, seed=1, engine=engine
    )
    mean, error = record.response.density
    rows = [time // 2 for time in TIMES]
    assert record.times[rows].tolist() == TIMES
    assert (abs(mean[rows] - densities) < 4 * error[rows]).all()
    level = record.level_before
    steady = dfc.exact(record.earlier_parameters)
    assert level.density.mean == pytest.approx(mean[0])
    for flow, flow_error in (level.inflow, level.outflow):
        assert abs(flow - steady.current) < 4 * flow_error < 0.06
    gained = 8 * np.diff(mean) / 2
    assert gained == pytest.approx((record.response.inflow.mean - record.response.outflow.mean)[1:])


@pytest.mark.parametrize("engine", ENGINES)
def test_a_flow_is_the_mean_over_the_interval_that_ends_at_its_row(engine):
    """One site, which was empty, fills at α and drains at β."""
    road = dfc.Parameters(length=1, alpha=0.8, beta=0.4)
    record = dfc.spacetime(
        road,
        before={"alpha": 0},
        rows=5,
        interval=1,
        warmup=50,
        replicas=3000,
        seed=2,
        engine=engine,
    )
    moves = np.array([[-0.8, 0.8, 0], [0.4, -0.4, 0.4], [0, 0, 0]])  # the last counts the exits
    exits = [expm(moves * time)[0, 2] for time in range(5)]
    mean, error = record.response.outflow
    assert np.isnan(mean[0])
    assert (abs(mean[1:] - np.diff(exits)) < 4 * error[1:]).all()


def test_the_queue_shrinks_in_a_straight_line_as_the_theory_and_the_mean_field_say():
    road = dfc.Parameters(length=200, rho_star=0.4)
    record = dfc.spacetime(road, before={"rho_star": 0.6}, replicas=200, seed=1)
    time, overshoot, _ = record.response.settling()
    falling = slice(3, 15)
    slope, _ = np.polyfit(record.times[falling], 200 * record.response.density.mean[falling], 1)
    assert slope == pytest.approx(-0.05, rel=0.15)
    assert 1 < time / ((1 - BAND) * 40 / 0.05) < 1.5  # the slowest roads round the corner off
    assert overshoot == 0
    theory = mean_field_response(record.earlier_parameters, road, "predicted", 1e4, record.times)
    for name, (mean, _) in record.response.curves().items():
        assert abs(theory[name] - mean)[1:].mean() < 0.012


@pytest.mark.parametrize(
    ("road", "before"),
    [
        ({"dynamics": "nasch"}, {"bottleneck": 0}),
        ({"dynamics": "krauss"}, {"rho_star": 0.1}),
        ({"dynamics": "parallel", "delay": 20}, {"dynamics": "continuous", "delay": 0}),
        ({"sharpness": 20}, {"delay": 30, "bottleneck": 0}),
    ],
)
def test_the_engines_agree_and_the_cores_change_nothing(road, before):
    road = dfc.Parameters(length=30, **road)
    options = {
        "before": before,
        "rows": 8,
        "interval": 10,
        "warmup": 600,
        "replicas": 200,
        "seed": 3,
    }
    fast = dfc.spacetime(road, **options, jobs=2)
    assert fast == dfc.spacetime(road, **options, jobs=1)
    slow = dfc.spacetime(road, **options, engine="clocks").response.density
    mean, error = fast.response.density
    assert (abs(mean - slow.mean) <= 4.5 * np.hypot(error, slow.stderr) + 1e-12).all()


def test_a_ring_takes_a_light_and_keeps_its_cars():
    ring = dfc.Parameters(length=20, ring=0.3)
    record = dfc.spacetime(ring, before={"bottleneck": 0}, rows=10, replicas=8, seed=1)
    assert record.kinds[0].nonzero()[0].tolist() == list(range(4, 10))
    assert record.response.density.mean == pytest.approx(0.3)
    assert record.response.outflow.mean[1:].sum() > 0
    assert record.response.settling() == (0, None, "")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"before": {"length": 5}}, "before"),
        ({"before": {"beta": -1}}, "beta"),
        ({"before": {"ring": 0.5}}, "open or close"),
        ({"before": 0.6}, "maps names"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(dfc.InputError, match=words):
        dfc.spacetime(dfc.Parameters(), **options)


def noisy(curve, error, rng, replicas=100):
    times = np.arange(len(curve), dtype=float)
    density = Estimates(curve + error * rng.standard_normal(len(curve)), np.full(len(curve), error))
    return Response(times, density, density, density, replicas)


def test_settling_is_right_or_withheld_on_random_damped_swings():
    rng = np.random.default_rng(1)
    times = np.arange(4000.0)
    answered = 0
    for _ in range(500):
        decay = 10 ** rng.uniform(0.5, 3)
        omega = rng.choice([0, rng.uniform(0.5, 3) / decay])
        curve = 0.5 + rng.choice([-0.2, 0.2]) * np.exp(-times / decay) * np.cos(omega * times)
        found = noisy(curve[:200], 10 ** rng.uniform(-5, -2), rng).settling()
        if found.doubt:
            continue
        answered += 1
        left = abs(curve - 0.5) / 0.2
        earliest, latest = (np.flatnonzero(left > share * BAND)[-1] + 1 for share in (2, 0.2))
        assert earliest <= found.time <= latest
        overshoot = max(0, ((0.5 - curve) / (curve[0] - 0.5)).max())
        assert found.overshoot == pytest.approx(overshoot, abs=0.08)
        assert overshoot > 0 or found.overshoot == 0
    assert answered > 120


def test_the_errors_of_the_settling_time_and_the_overshoot_are_their_scatter():
    rng = np.random.default_rng(1)
    times = np.arange(400.0)
    curve = 0.5 + 0.2 * np.exp(-times / 25) * np.cos(times / 16)
    answers = [noisy(curve, 7e-4, rng).settled() for _ in range(200)]
    for name in ("time", "overshoot"):
        values, errors = np.array([tuple(getattr(answer, name)) for answer in answers]).T
        assert 0.5 < errors.mean() / values.std() < 2


def test_the_spread_is_that_of_the_exact_distribution_of_n():
    road = dfc.Parameters(length=8)
    record = dfc.spacetime(road, before={"beta": 0.1}, interval=10, replicas=500, seed=1)
    chances = dfc.exact(road).count_distribution
    spread = np.sqrt(np.cov(np.arange(9) / 8, aweights=chances, ddof=0))
    assert record.response.final_spread == pytest.approx(spread, rel=0.03)


@pytest.mark.parametrize("replicas", [1, 100])
def test_a_density_that_cannot_change_has_settled_whatever_its_rounding(replicas):
    rng = np.random.default_rng(1)
    assert noisy(np.full(50, 0.3), 1e-16, rng, replicas).settling() == (0, None, "")


def test_each_doubt_has_its_cause():
    rng = np.random.default_rng(1)
    step = np.r_[0.6, np.full(99, 0.4)]
    assert noisy(step, 1e-4, rng).settling() == (1, 0, "")
    assert noisy(step, 1e-2, rng).settling().doubt == "too noisy"
    assert noisy(step, 1e-4, rng, replicas=3).settling().doubt == "too noisy"
    assert noisy(step[:5], 1e-4, rng).settling().doubt == "too short"
    assert noisy(step - np.linspace(0, 0.015, 100), 1e-4, rng).settling().doubt == "too short"
    swing = step + 0.03 * np.sin(np.arange(100) * 2 * np.pi / 12.5)
    assert noisy(swing, 1e-4, rng).settling().doubt == "too short"


def test_the_mean_field_takes_several_times_and_goes_on_from_a_profile():
    road = dfc.Parameters(length=30)
    both = dfc.meanfield(road, time=[40, 10], start="empty")
    first, last = both.moments
    assert first == dfc.meanfield(road, time=10, start="empty")
    continued = dfc.meanfield(road, time=30, start=first.profile)
    assert continued.profile == pytest.approx(last.profile, abs=2e-4)
    assert [row["time"] for row in both.rows()] == [10] * 30 + [40] * 30
    for start in ([0.5] * 29, [1.5] * 30):
        with pytest.raises(dfc.InputError, match="start"):
            dfc.meanfield(road, start=start)


def test_a_slow_road_is_steady_before_the_change():
    road = dfc.Parameters(length=50, alpha=0.02, beta=0.5)
    record = dfc.spacetime(road, before={"beta": 0.021}, seed=1)
    mean, error = record.level_before.density
    assert mean == pytest.approx(dfc.exact(road.replace(beta=0.021)).density, abs=4 * error)
    time, error = record.response.settled().time
    assert time == pytest.approx(144, abs=4 * np.hypot(error, 4))
