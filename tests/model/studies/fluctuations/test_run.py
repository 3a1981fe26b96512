import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings

from dfc_model import Interrupted, Parameters, exact, fluctuations, measure, preset
from tests.support.reference import roads

REFERENCE = json.loads((Path(__file__).parents[3] / "data" / "fluctuations.json").read_text())


ENGINES = ("numpy", "numba")


FREE = Parameters(alpha_minus=0.3, alpha_plus=0.3, beta=0.8)


def deviation(estimate, true):
    return (estimate.mean - np.asarray(true)) / estimate.stderr


@pytest.mark.slow
@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("entry", REFERENCE)
def test_short_roads_match_the_reference(entry, engine):
    road = Parameters(**entry["parameters"])
    assert exact(road).count_distribution == pytest.approx(entry["count_distribution"], abs=1e-8)
    result = fluctuations(road, seed=1, engine=engine, time=3e5 if engine == "numba" else 3e4)
    assert abs(deviation(result.count_distribution, entry["count_distribution"])).max() < 4
    assert abs(deviation(result.current_variance, entry["current_variance"])) < 4
    assert result.current_variance.stderr < 0.06 * entry["current_variance"]
    assert not result.warnings


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("dynamics", [{"dynamics": "parallel"}, {"dynamics": "nasch", "vmax": 1}])
def test_discrete_and_smooth_roads_match_their_master_equation(dynamics, engine):
    road = Parameters(length=6, sharpness=5, **dynamics)
    result = fluctuations(road, seed=2, engine=engine, time=8000)
    assert abs(deviation(result.count_distribution, exact(road).count_distribution)).max() < 4
    assert abs(deviation(result.trips.mean, exact(road).travel_time)) < 4


def test_one_site_has_a_known_correlation_time_variance_and_trip():
    road = Parameters(length=1, alpha_minus=0.05, alpha_plus=0.05, beta=0.1)
    result = fluctuations(road, seed=3, time=4e5)
    assert abs(deviation(result.correlation_time, 1 / 0.15)) < 4
    assert abs(deviation(result.current_variance, 0.005 * (0.05**2 + 0.1**2) / 0.15**3)) < 4
    assert abs(deviation(result.trips.median, np.log(2) / 0.1)) < 4
    assert abs(deviation(result.trips.p95, np.log(20) / 0.1)) < 4


@pytest.mark.slow
def test_the_errors_cover_as_they_should():
    entry = REFERENCE[0]
    runs = 120
    road = Parameters(**entry["parameters"])
    results = [fluctuations(road, seed=seed, time=16_000, warmup=200) for seed in range(runs)]
    deviations = [
        [deviation(r.current_variance, entry["current_variance"]) for r in results],
        [deviation(r.count_distribution, entry["count_distribution"])[4] for r in results],
    ]
    for pick in (lambda r: r.correlation_time, lambda r: r.trips.p95, lambda r: r.shock.width):
        centre = np.mean([pick(r).mean for r in results])
        deviations.append([deviation(pick(r), centre) for r in results])
    for values in deviations:
        assert abs(np.mean(np.abs(values) < 1) - 0.675) < 3.5 * np.sqrt(0.675 * 0.325 / runs)
        assert abs(np.mean(values)) < 4 / np.sqrt(runs)


@pytest.mark.slow
def test_free_flow_has_its_known_variance():
    result = fluctuations(FREE, seed=4, time=1e6)
    assert abs(deviation(result.current_variance, 0.3 * 0.7 * 0.4)) < 4


@pytest.mark.slow
def test_free_flow_has_its_known_spectral_dips():
    road = Parameters(length=400, alpha_minus=0.1, alpha_plus=0.1, beta=0.8)
    omega, (power, _) = fluctuations(road, seed=4, time=4e5).spectrum
    order = omega / (2 * np.pi * 0.8 / 400)
    height = power * omega**2
    for dip in (1, 2):
        near = abs(order - dip) < 0.5
        assert order[near][height[near].argmin()] == pytest.approx(dip, rel=0.07)
        assert height[near].max() > 2 * height[near].min()


@pytest.mark.slow
def test_control_steadies_the_outflow_in_cd_and_not_in_ce():
    held = fluctuations(Parameters(beta=0.7, rho_star=0.35), seed=5, time=4e5)
    alpha = (1 - np.sqrt(1 - 4 * held.measurement.current.mean)) / 2
    plain = alpha * (1 - alpha) * (1 - 2 * alpha)
    assert 5.5 < plain / held.current_variance.mean < 7.5
    pinned = fluctuations(preset("ce"), seed=5, time=4e5)
    assert abs(deviation(pinned.current_variance, 0.3 * 0.7 * 0.4)) < 4
    assert pinned.shock.site.mean == pytest.approx(pinned.wall.site, abs=0.5)
    assert pinned.shock.width.mean == pytest.approx(pinned.wall.width, rel=0.15)


@pytest.mark.slow
@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("dynamics", ["continuous", "parallel", "nasch", "krauss"])
def test_timed_trips_and_sampled_counts_agree_with_the_averages(dynamics, engine):
    result = fluctuations(
        Parameters(length=30, dynamics=dynamics), seed=6, engine=engine, time=4000
    )
    averages = result.measurement
    mean_count = result.count_distribution.mean @ np.arange(31)
    assert abs(deviation(averages.travel_time, result.trips.mean.mean)) < 1  # Little's law
    assert abs(deviation(averages.density, mean_count / 30)) < 1


def test_the_series_gives_the_same_spectrum_by_scipys_welch(tmp_path):
    from scipy.signal import welch  # a second to import, which the other workers are spared

    path = tmp_path / "count.csv"
    result = fluctuations(Parameters(length=8), seed=7, time=100_000.5, replicas=2, series=path)
    series = pd.read_csv(path)
    assert series.time.tolist() == list(range(1, 100_001))
    assert series.exits.is_monotonic_increasing and series["count"].between(0, 8).all()
    frequency, power = welch(series["count"].to_numpy(float), nperseg=256)
    ours = np.interp(2 * np.pi * frequency[4:24], result.spectrum.omega, result.spectrum.power.mean)
    assert np.mean(power[4:24] / 2 / ours) == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize("engine", ENGINES)
def test_watching_changes_no_number_and_nor_do_threads(engine):
    options = {"seed": 8, "time": 2000, "replicas": 40, "engine": engine}
    one, two = (fluctuations(Parameters(length=20), jobs=jobs, **options) for jobs in (1, 2))
    assert one.to_dict() == two.to_dict() == pickle.loads(pickle.dumps(one)).to_dict()
    assert one.measurement.to_dict() == measure(Parameters(length=20), **options).to_dict()


def test_a_short_run_says_what_it_cannot_tell():
    warnings = " ".join(fluctuations(FREE, seed=9, time=150).warnings)
    for subject in ("variance of the outflow", "correlation time", "travel times"):
        assert subject in warnings


def test_ctrl_c_keeps_the_result_and_the_series(tmp_path):
    def stop(done, planned):
        if done > 1e5:
            raise KeyboardInterrupt

    with pytest.raises(Interrupted) as caught:
        fluctuations(Parameters(), seed=1, time=1e9, progress=stop, series=tmp_path / "n.csv")
    assert not caught.value.partial.complete and caught.value.partial.trips.cars > 1000
    assert len(pd.read_csv(tmp_path / "n.csv")) > 1000


@pytest.mark.slow
@settings(max_examples=40)
@given(roads())
def test_any_road_gives_a_distribution_and_valid_json(road):
    result = fluctuations(road, seed=1, time=150, warmup=20, replicas=4)
    assert result.count_distribution.mean.sum() == pytest.approx(1)
    json.dumps(result.to_dict(), allow_nan=False)
