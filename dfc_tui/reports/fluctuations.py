"""The report of `fluctuations`."""

import dataclasses
from collections.abc import Iterator

import numpy as np

from dfc_model import Estimate, Fluctuations
from dfc_model.measuring.result import Status
from dfc_model.studies.fluctuations.outflow import Outflow
from dfc_model.studies.fluctuations.spectrum import Spectrum, count_variance
from dfc_model.studies.fluctuations.trips import Trips
from dfc_model.theory.domain_wall import wall_caveats
from dfc_tui.drawing.figures import Chart, Series, Stroke
from dfc_tui.reports.numbers import flow_in_words
from dfc_tui.reports.power_law import fitted_power
from dfc_tui.reports.report import Block, Report, Table
from dfc_tui.reports.steady import (
    count_chart,
    decays,
    measurement_report,
    opening,
    profile_chart,
    run_note,
)
from dfc_tui.text.wording import number, with_error

SCATTER_LABELS = {
    "count_variance": "variance of N",
    "correlation_time": "its correlation time",
    "current_variance": "Var(exits)/t",
    "trip_mean": "mean travel time",
    "trip_median": "median travel time",
    "trip_p95": "95% of them within",
    "shock_site": "shock's mean site",
    "shock_width": "shock's width (sites)",
}
OUTFLOW_AXIS = "outflow variance Var(exits)/t"
_TAIL = 5  # ωτ from which on a plain decay is a power of ω
_HIGHEST_FITTED = 1.0  # above this ω, sampling folds the spectrum
_LARGEST_ERROR = 0.25  # of the value: longer windows would only fill the chart with bars


def fluctuations_report(result: Fluctuations) -> Report:
    """The numbers come last, where a terminal leaves them in view."""
    if result.measurement.status in (Status.TWO_STATES, Status.UNSETTLED):
        return dataclasses.replace(measurement_report(result.measurement), result=result)
    blocks: list[Block] = [
        *_charts(result),
        "",
        *opening(result.parameters),
        _table(result),
        *_peak(result),
        *decays(result.measurement),
        *wall_caveats(result.parameters),
        run_note(result.measurement),
    ]
    is_empty = not result.measurement.time
    return Report(result, blocks, result.warnings, is_empty, answer=flow_in_words(result))


def _table(result: Fluctuations) -> Table:
    figures = result.figures()
    columns = {
        "": [SCATTER_LABELS.get(name, name) for name in figures],
        "measured": [with_error(value) for value in figures.values()],
    }
    if wall := result.wall:
        by_wall = {
            "density": float(wall.profile.mean()),
            "count_variance": float(count_variance(wall.count_distribution)),
            "shock_site": wall.site,
            "shock_width": wall.width,
        }
        columns[wall.label] = [number(by_wall.get(name), 3) for name in figures]
    return Table.of_columns(columns)


def _peak(result: Fluctuations) -> list[str]:
    if not (result.parameters.ends.acts_late and result.spectrum):
        return []
    period = result.spectrum.peak_period
    prediction = result.measurement.prediction
    found = "has no peak" if period is None else f"peaks at period {number(period, 3)}"
    wave = prediction.visible_oscillation if prediction else None
    expected = f"the predicted period is {wave.period:,.0f}" if wave else "no period is predicted"
    return [f"The spectrum {found}, and {expected}."]


def _charts(result: Fluctuations) -> Iterator[Chart]:
    unit = result.parameters.rules.time_unit
    if result.count_distribution is not None:
        yield count_chart(
            result.parameters,
            "measured",
            result.count_distribution.mean,
            result.count_distribution.stderr,
            result.wall,
        )
    if result.outflow and len(result.outflow.by_window.window):
        yield _outflow_chart(result.outflow, unit)
    if result.spectrum and result.count_variance.mean and result.spectrum.power.mean.any():
        yield _spectrum_chart(result.spectrum, result.count_variance.mean, result.correlation_time)
    if result.trips and len(result.trips.distribution.time):
        yield _trip_chart(result.trips, unit)
    if result.shock is not None:
        yield profile_chart(
            result.parameters,
            "measured",
            result.measurement.profile.mean,
            result.measurement.profile.stderr,
            result.wall,
        )


def _outflow_chart(outflow: Outflow, unit: str) -> Chart:
    """Var(exits)/t against the window's length, beside the value that was taken."""
    mean, error = outflow.by_window
    shown = (error < _LARGEST_ERROR * mean) | (
        outflow.by_window.window <= (outflow.window or outflow.by_window.window[0])
    )
    windows = outflow.by_window.window[shown]
    series = [Series("measured", windows, mean[shown], "points", 0, error[shown])]
    if outflow.window is not None:
        level = [outflow.variance.mean] * len(windows)
        series.insert(0, Series(f"taken at {outflow.window:,.0f}", windows, level, "dashed", 1))
    top = 1.1 * float((mean + error)[shown].max()) or 1
    return Chart(
        title="Variance of the outflow",
        x_label=f"window ({unit})",
        y_label=OUTFLOW_AXIS,
        series=series,
        y_range=(0, top),
        log_x=True,
        quantity="outflow",
    )


def _spectrum_chart(spectrum: Spectrum, variance: float, time: Estimate) -> Chart:
    """S(ω), beside that of a plain decay with the same variance and correlation time."""
    omega = spectrum.omega
    tau = time.mean or 0.0
    lorentzian = 2 * variance * tau / (1 + (omega * tau) ** 2)
    series = [
        *([Series(f"decay time {number(tau, 3)}", omega, lorentzian, "dashed", 1)] if tau else []),
        Series("measured", omega, spectrum.power.mean, "line", 0, spectrum.power.stderr),
    ]
    lowest = _TAIL * max(1 / tau if tau > 0 else 0, 2 * np.pi / (spectrum.peak_period or np.inf))
    for guide in fitted_power(series[-1], lowest, _HIGHEST_FITTED):
        series.insert(-1, dataclasses.replace(guide, color=5))
    return Chart(
        title="Power spectrum of N(t)",
        x_label="angular frequency ω",
        y_label="power S(ω)",
        series=series,
        log_x=True,
        log_y=True,
        quantity="spectrum",
    )


def _trip_chart(trips: Trips, unit: str) -> Chart:
    """The distribution of travel times, with its median and 95th percentile marked."""
    mean, error = trips.distribution
    stroke: Stroke = "line" if len(mean) > 12 else "points"
    series = [Series("measured", trips.distribution.time, mean, stroke, error=error)]
    quantiles = {"median": trips.median.mean, "95%": trips.p95.mean}
    for color, (name, time) in enumerate(quantiles.items(), 1):
        if time is not None:
            height = float(np.interp(time, trips.distribution.time, mean))
            series.append(
                Series(f"{name} {number(time)}", [time], [height], "points", color, is_theory=True)
            )
    return Chart(
        "Travel times of single cars",
        f"travel time ({unit})",
        "probability density",
        series,
        quantity="trips",
    )
