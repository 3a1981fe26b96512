import re

import numpy as np
import pandas as pd
import pytest

from dfc_model import Parameters, fluctuations
from dfc_model.basics.estimate import Estimates
from dfc_model.studies.fluctuations.spectrum import Spectrum
from tests.support.reference import entries


@pytest.mark.slow
@pytest.mark.parametrize(("road", "entry"), entries("exact_memory"))
def test_the_correlation_time_and_the_spectrum_are_the_exact_ones(road, entry):
    result = fluctuations(road, time=6e5, seed=1)
    mean, error = result.correlation_time
    assert mean == pytest.approx(entry["correlation_time"], abs=4 * error)
    assert error < 0.04 * mean
    omega, (power, errors) = vars(result.spectrum).values()
    found = np.exp(np.interp(np.log(entry["omega"]), np.log(omega), np.log(power)))
    slack = 4 * np.interp(entry["omega"], omega, errors / power) + 0.003
    assert np.all(abs(found / entry["spectrum"] - 1) < slack)
    assert not result.warnings


def test_a_long_memory_is_measured_or_warned_of_and_the_advice_works():
    road = Parameters(alpha_minus=0.1, alpha_plus=0.1, beta=0.11)
    short = fluctuations(road, time=2e4, warmup=2e4, seed=1)
    (warning,) = (text for text in short.warnings if "correlation time" in text)
    advised_time = float(re.search(r"`time` (\d+)", warning)[1])
    longer = fluctuations(road, time=advised_time, warmup=2e4, seed=1)
    mean, error = longer.correlation_time
    assert not longer.warnings
    assert mean == pytest.approx(2180, abs=3 * np.hypot(error, 130))


@pytest.mark.parametrize("time", [500, 2000])
def test_a_run_shorter_than_the_memory_does_not_pass_for_one_that_forgets(time):
    road = Parameters(alpha_minus=0.1, alpha_plus=0.1, beta=0.11)
    said = " ".join(fluctuations(road, time=time, warmup=2e4, seed=1).warnings)
    assert "Too short for the correlation time" in said
    assert "upper bound" not in said


@pytest.mark.parametrize(("height", "period"), [(0.03, None), (3, pytest.approx(20 * np.pi, 0.05))])
def test_a_ripple_in_the_spectrum_is_no_peak(height, period):
    omega = np.geomspace(0.01, 1, 60)
    power = 1 + height * np.exp(-((np.log(omega / 0.1) / 0.1) ** 2))
    assert Spectrum(omega, Estimates(power, 0.01 * power)).peak_period == period


@pytest.mark.slow
def test_a_modest_rise_of_the_spectrum_is_a_peak():
    assert 450 < fluctuations(Parameters(delay=100), seed=1).spectrum.peak_period < 650


def test_a_count_that_never_moves_has_no_power_and_no_peak():
    spectrum = fluctuations(Parameters(bottleneck=0, delay=20), time=20_000, seed=1).spectrum
    assert not spectrum.power.mean.any()
    assert spectrum.peak_period is None


@pytest.mark.slow
def test_free_flow_has_its_known_spectral_dips():
    road = Parameters(length=400, alpha_minus=0.1, alpha_plus=0.1, beta=0.8)
    omega, (power, _) = vars(fluctuations(road, seed=4, time=4e5).spectrum).values()
    order = omega / (2 * np.pi * 0.8 / 400)
    height = power * omega**2
    for dip in (1, 2):
        near = abs(order - dip) < 0.5
        assert order[near][height[near].argmin()] == pytest.approx(dip, rel=0.07)
        assert height[near].max() > 2 * height[near].min()


def test_the_series_gives_the_same_spectrum_by_scipys_welch(tmp_path):
    from scipy.signal import welch  # a second to import, which the other workers are spared

    path = tmp_path / "count.csv"
    result = fluctuations(Parameters(length=8), seed=7, time=400_000.5, replicas=2, series=path)
    series = pd.read_csv(path)
    assert series.time.tolist() == list(range(1, 400_001))
    assert series.exits.is_monotonic_increasing
    assert series["count"].between(0, 8).all()
    frequency, power = welch(series["count"].to_numpy(float), nperseg=256)
    ours = np.interp(2 * np.pi * frequency[4:24], result.spectrum.omega, result.spectrum.power.mean)
    assert np.mean(power[4:24] / 2 / ours) == pytest.approx(1, abs=0.03)
