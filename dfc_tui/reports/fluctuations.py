"""The report of `fluctuations`."""

from collections.abc import Iterator

import numpy as np

from dfc_model import Estimate, Fluctuations
from dfc_model.model.arrays import Floats
from dfc_model.model.estimate import Estimates
from dfc_model.storage.documents import Row
from dfc_model.studies.fluctuations.outflow import Outflow
from dfc_model.studies.fluctuations.spectrum import Spectrum, count_variance
from dfc_model.studies.fluctuations.trips import Trips
from dfc_tui.drawing.figures import Chart, Series
from dfc_tui.reports.report import Block, Report, Table
from dfc_tui.reports.steady import (
    WALL_LABEL,
    count_chart,
    opening,
    profile_chart,
    run_note,
    wall_caveat,
)
from dfc_tui.text.wording import number, with_error

_FEW_WINDOWS_ERROR = (
    0.25  # longer windows than this error allows would only fill the chart with bars
)


def fluctuations_report(result: Fluctuations) -> Report:
    """The numbers come last, where a terminal leaves them in view."""
    blocks: list[Block] = [
        *_charts(result),
        "",
        *opening(result.parameters),
        _table(result),
        *wall_caveat(result.wall),
        run_note(result.measurement),
    ]
    return Report(result.to_dict, lambda: list(_rows(result)), blocks, result.warnings)


def _figures(result: Fluctuations) -> Iterator[tuple[str, str, Estimate, float | None]]:
    """A name, a label, what was measured, and what the domain wall says."""
    wall, trips = result.wall, result.trips
    yield (
        "density",
        "density",
        result.measurement.density,
        float(wall.profile.mean()) if wall else None,
    )
    yield "current", "current", result.measurement.current, None
    variance = float(count_variance(wall.count_distribution)) if wall else None
    yield "count_variance", "variance of N", result.count_variance, variance
    yield "correlation_time", "its correlation time", result.correlation_time, None
    yield "current_variance", "Var(exits)/t", result.current_variance, None
    if trips is not None:
        yield "trip_mean", "mean trip", trips.mean, None
        yield "trip_median", "median trip", trips.median, None
        yield "trip_p95", "95% of trips within", trips.p95, None
    if result.shock is not None:
        yield "shock_site", "shock's mean site", result.shock.site, wall.site if wall else None
        yield "shock_width", "its width (sites)", result.shock.width, wall.width if wall else None


def _table(result: Fluctuations) -> Table:
    columns = ["", "measured", WALL_LABEL][: 3 if result.wall else 2]
    rows = [
        (label, with_error(value), number(wall, 3)) for _, label, value, wall in _figures(result)
    ]
    return Table(columns, [row[: len(columns)] for row in rows])


def _rows(result: Fluctuations) -> Iterator[Row]:
    """One row for each figure and for each point `x` of a curve."""
    shared = result.parameters.to_dict()
    for name, _, (mean, error), _ in _figures(result):
        yield shared | {"quantity": name, "x": None, "mean": mean, "stderr": error}
    curves: dict[str, tuple[Floats, Estimates]] = {}
    if result.count_distribution and result.outflow and result.spectrum and result.trips:
        curves = {
            "count_distribution": (
                np.arange(result.parameters.length + 1.0),
                result.count_distribution,
            ),
            "current_variance_by_window": (result.outflow.windows, result.outflow.by_window),
            "spectrum": (result.spectrum.omega, result.spectrum.power),
            "trip_distribution": (result.trips.time, result.trips.density),
        }
    for name, (x, values) in curves.items():
        for point in np.column_stack([x, *values]).tolist():
            yield shared | dict(
                zip(("quantity", "x", "mean", "stderr"), [name, *point], strict=True)
            )


def _charts(result: Fluctuations) -> Iterator[Chart]:
    unit = result.parameters.rules.time_unit
    if result.count_distribution is not None:
        yield count_chart(result.parameters, "measured", *result.count_distribution, result.wall)
    if result.outflow and len(result.outflow.windows):
        yield _outflow_chart(result.outflow, unit)
    if result.spectrum and result.count_variance.mean and result.spectrum.power.mean.any():
        yield _spectrum_chart(result.spectrum, result.count_variance.mean, result.correlation_time)
    if result.trips and len(result.trips.time):
        yield _trip_chart(result.trips, unit)
    if result.shock is not None:
        yield profile_chart(result.parameters, "measured", *result.measurement.profile, result.wall)


def _outflow_chart(outflow: Outflow, unit: str) -> Chart:
    mean, error = outflow.by_window
    shown = (error < _FEW_WINDOWS_ERROR * mean) | (outflow.windows <= (outflow.window or 0))
    windows, label = outflow.windows[shown], f"taken at {outflow.window:,.0f}"
    series = [
        Series(label, windows, [outflow.variance.mean] * len(windows), "dashed", 1),
        Series("measured", windows, mean[shown], "points", 0, error[shown]),
    ]
    top = 1.1 * float((mean + error)[shown].max()) or 1
    return Chart(
        "Variance of the outflow", f"window ({unit})", "Var(exits)/t", series, (0, top), True
    )


def _spectrum_chart(spectrum: Spectrum, variance: float, memory: Estimate) -> Chart:
    omega, tau = spectrum.omega, memory.mean or 0.0
    lorentzian = 2 * variance * tau / (1 + (omega * tau) ** 2)
    series = [
        Series(f"plain decay in τ = {number(tau, 3)}", omega, lorentzian, "dashed", 1),
        Series("measured", omega, spectrum.power.mean, "line", 0, spectrum.power.stderr),
    ]
    return Chart("Power spectrum of N(t)", "ω", "S(ω)", series, log_x=True, log_y=True)


def _trip_chart(trips: Trips, unit: str) -> Chart:
    mean, error = trips.density
    series = [
        Series("measured", trips.time, mean, "line" if len(mean) > 12 else "points", 0, error)
    ]
    for color, (label, value) in enumerate({"median": trips.median, "95%": trips.p95}.items(), 1):
        if value.mean is not None:
            height = float(np.interp(value.mean, trips.time, mean))
            series.append(
                Series(f"{label} {number(value.mean)}", [value.mean], [height], "points", color)
            )
    return Chart("Single trips", f"trip ({unit})", "probability density", series)
