"""The figure of a sweep: curves, a heat map, or the profiles of a few points."""

from collections.abc import Sequence

import numpy as np

from dfc_model import Estimate, InputError, Parameters, Sweep
from dfc_model.basics.message import Message
from dfc_model.model.parameters import ALPHA, BOTH_ALPHAS, SETTABLE
from dfc_model.storage.documents import Row
from dfc_model.storage.sweep_file import SCATTER_COLUMNS
from dfc_model.studies.sweeps.methods import METHODS
from dfc_model.theory.prediction import FLOW, outflow_variance
from dfc_tui.drawing.figures import Chart, Figure, HeatMap, Series, Stroke
from dfc_tui.reports.fluctuations import SCATTER_LABELS
from dfc_tui.reports.steady import exact_profile, profile_series, quantity_label
from dfc_tui.text.wording import describe, describe_road, exact_number, phase_label

_EXCESS_CURRENT = "excess_current"
"""What a finite road carries above the ¼ of an endless one."""
PLOTTED = (*FLOW, _EXCESS_CURRENT, *SCATTER_COLUMNS)
_MOST_CURVES = 5  # one colour is kept for the theory
_THEORY_AMONG_CURVES = 5
_SOLVED_LABELS = {"meanfield": "mean field", "predict": "predicted", "exact": "exact"}


def check_quantity(quantity: str | None, method: str) -> None:
    if quantity in SCATTER_COLUMNS and method != "fluctuations":
        raise InputError(Message("`quantity` {} needs `method` fluctuations", quantity))


def sweep_title(result: Sweep) -> str:
    varied = tuple(result.axes)
    if result.settings.ring is not None:
        return describe_road(result.parameters, result.settings.ring, varied)
    # If the entry rates are varied apart, a road that happens to have them equal is no guide.
    roads = [road_at(result, row) for row in result.points[:2]] or [result.parameters]
    if ALPHA in varied:
        return describe(roads[0].without_feedback(), varied)
    if set(varied) & set(BOTH_ALPHAS):
        return describe(max(roads, key=lambda road: road.has_feedback), varied)
    return describe(result.parameters, varied)


def road_at(result: Sweep, row: Row) -> Parameters:
    return result.parameters.replace(**{name: row[name] for name in result.axes})


def label_of(quantity: str, result: Sweep) -> str:
    if quantity == _EXCESS_CURRENT:
        return "J − 1/4"
    if quantity in SCATTER_COLUMNS:
        return SCATTER_LABELS[quantity]
    return quantity_label(quantity, result.parameters)


def value_at(row: Row, quantity: str) -> Estimate:
    if quantity == _EXCESS_CURRENT:
        current, error = value_at(row, "current")
        return Estimate(None if current is None else current - 0.25, error)
    return Estimate(row.get(quantity), row.get(f"{quantity}_stderr"))


def sweep_figure(result: Sweep, quantity: str | None, with_exact: bool = False) -> Figure:
    """For one or two axes. `with_exact` also solves each road whose profile is drawn."""
    if quantity is None and result.has_profiles and len(result.points) <= _MOST_CURVES:
        return _profiles(result, with_exact)
    if quantity is None:
        quantity = "density" if result.settings.ring is None else "current"
    if len(result.axes) == 2 and min(map(len, result.axes.values())) > _MOST_CURVES:
        return _heat_map(result, quantity)
    return _curves(result, quantity)


def is_log_grid(values: Sequence[float]) -> bool:
    """Whether they have equal ratios and not equal steps, up to rounding to whole numbers."""
    rising = np.sort(np.array(values, float))
    if rising[0] <= 0:
        return False
    rounding = 0.5 if np.all(rising == rising.round()) else 0.0
    ends = (rising[0], rising[-1], len(rising))
    has_equal_ratios = np.allclose(rising, np.geomspace(*ends), rtol=1e-6, atol=rounding)
    has_equal_steps = np.allclose(rising, np.linspace(*ends), rtol=1e-6, atol=rounding)
    return has_equal_ratios and not has_equal_steps


def _place(row: Row, names: Sequence[str]) -> str:
    return ", ".join(f"{SETTABLE[name].symbol} = {exact_number(row[name])}" for name in names)


def _profiles(result: Sweep, with_exact: bool) -> Chart:
    """A curve for each point of the sweep, and dashed beside it the exact one, if asked for."""
    series = []
    exact_curves: list[Series] = []
    for color, row in enumerate(result.points):
        road = road_at(result, row)
        label = _place(row, list(result.axes))
        if row["phase"] is not None:
            label += f": {phase_label(row['phase'], road.has_feedback)}"
        errors = row["profile"]["stderr"]
        mean = np.array(row["profile"]["mean"])
        series.append(profile_series(label, mean, errors and np.array(errors), color))
        is_compared = with_exact and result.method != "exact" and result.settings.ring is None
        profile = exact_profile(road) if is_compared else None
        if profile is not None:
            name = "" if exact_curves else "exact"
            exact_curves.append(Series(name, series[-1].x, profile, "dashed", _THEORY_AMONG_CURVES))
    return Chart(sweep_title(result), "site", "density", series + exact_curves, (0, 1))


def _heat_map(result: Sweep, quantity: str) -> HeatMap:
    across, up = result.axes
    x = np.array(sorted(result.axes[across]), float)
    y = np.array(sorted(result.axes[up]), float)
    values = np.full((len(y), len(x)), np.nan)
    for row in result.points:
        cell = (y.searchsorted(row[up]), x.searchsorted(row[across]))
        values[cell] = value_at(row, quantity).mean
    return HeatMap(
        title=sweep_title(result),
        x_label=SETTABLE[across].symbol,
        y_label=SETTABLE[up].symbol,
        x=x,
        y=y,
        values=values,
        value_label=label_of(quantity, result),
        log_x=is_log_grid(result.axes[across]),
        log_y=is_log_grid(result.axes[up]),
    )


def _curves(result: Sweep, quantity: str) -> Chart:
    """Along the axis with more values, and one for each value of the other."""
    across, *others = sorted(result.axes, key=lambda name: -len(result.axes[name]))
    curves: dict[str, list[Row]] = {}
    for row in sorted(result.points, key=lambda row: [row[name] for name in (*others, across)]):
        label = _place(row, others) or _SOLVED_LABELS.get(result.method, "measured")
        curves.setdefault(label, []).append(row)

    stroke: Stroke = "points" if METHODS[result.method].simulates else "line"
    theories: list[Series] = []
    found = []
    for color, (label, rows) in enumerate(curves.items()):
        x = [row[across] for row in rows]
        means, errors = zip(*(value_at(row, quantity) for row in rows), strict=True)
        found.append(Series(label, x, means, stroke, color, errors if stroke == "points" else None))
        theory = _theory(result, rows, across, quantity)
        if theory is not None:
            name = "" if theories else theory.label
            shade = _THEORY_AMONG_CURVES if others else 1
            theories.append(Series(name, theory.x, theory.y, "dashed", shade))

    log_x = is_log_grid(result.axes[across])
    is_positive = all((series.arrays()[1] > 0).all() for series in found)
    return Chart(
        title=sweep_title(result),
        x_label=SETTABLE[across].symbol,
        y_label=label_of(quantity, result),
        series=theories + found,
        log_x=log_x,
        log_y=log_x and is_positive and quantity not in FLOW,  # such laws are powers of L
    )


def _theory(result: Sweep, rows: list[Row], across: str, quantity: str) -> Series | None:
    """The predicted curve for these rows, if a theory gives the quantity."""
    x = [row[across] for row in rows]
    label = "predicted (L → ∞)"
    if quantity == "current_variance":
        if across in (ALPHA, "beta"):
            x = np.linspace(x[0], x[-1], 200).tolist()
        first = road_at(result, rows[0])
        values = [outflow_variance(first.replace(**{across: value})) for value in x]
    else:
        values = [row.get(f"predicted_{quantity}") for row in rows]
    if any(row.get("bottleneck", 1) < 1 for row in rows):
        label = "L → ∞, approximate capacity"
    return None if all(value is None for value in values) else Series(label, x, values)
