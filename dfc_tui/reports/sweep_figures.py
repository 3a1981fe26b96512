"""The figure of a sweep: curves, a heat map, or the profiles of a few points."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dfc_model import Estimate, InputError, Sweep
from dfc_model.basics.message import Message
from dfc_model.model.parameters import ALPHA, SETTABLE, names_in
from dfc_model.model.parts import Part
from dfc_model.storage.documents import Row
from dfc_model.storage.sweep_file import SCATTER_COLUMNS
from dfc_model.studies.sweeps.methods import METHODS
from dfc_model.theory.coverage import ENDLESS, Scope
from dfc_model.theory.outflow_variance import OUTFLOW_VARIANCE
from dfc_model.theory.prediction import FLOW, PHASE_THEORY
from dfc_model.theory.ring_flow import RING_FLOW
from dfc_tui.drawing.figures import Chart, Figure, HeatMap, Series, Stroke
from dfc_tui.reports.fluctuations import OUTFLOW_AXIS, SCATTER_LABELS
from dfc_tui.reports.power_law import fitted_power
from dfc_tui.reports.sharing import SITE, on_one_scale
from dfc_tui.reports.steady import exact_profile, profile_series, quantity_label
from dfc_tui.text.wording import describe, exact_number

_EXCESS_CURRENT = "excess_current"
"""What a finite road carries above the ¼ of an endless one."""
PLOTTED = (*FLOW, _EXCESS_CURRENT, *SCATTER_COLUMNS)
_MOST_CURVES = 5  # one colour is kept for the theory
_THEORY_AMONG_CURVES = 5
_LOOKED_AT = 200
_SCATTER_AXES = {
    "correlation_time": "correlation time of N",
    "current_variance": OUTFLOW_AXIS,
    "trip_p95": "95th percentile of the travel time",
}
_SOLVED_LABELS = {"meanfield": "mean field", "predict": "predicted", "exact": "exact"}


def check_quantity(quantity: str | None, method: str) -> None:
    if quantity in SCATTER_COLUMNS and method != "fluctuations":
        raise InputError(Message("`quantity` {} needs `method` fluctuations", quantity))


def axis_name(parameter: str) -> str:
    quantity = SETTABLE[parameter]
    if quantity.symbol in quantity.words.split():
        return quantity.words
    return f"{quantity.words} {quantity.symbol}"


def sweep_title(result: Sweep) -> str:
    varied = tuple(result.axes)
    # If the entry rates are varied apart, a road that happens to have them equal is no guide.
    roads = [result.parameters_at(row) for row in result.points[:2]] or [result.parameters]
    if ALPHA in varied:
        return describe(roads[0].without_feedback(), varied)
    if set(varied) & set(names_in(Part.ALPHAS)):
        return describe(max(roads, key=lambda parameters: parameters.has_feedback), varied)
    return describe(result.parameters, varied)


def label_of(quantity: str, result: Sweep) -> str:
    if quantity == _EXCESS_CURRENT:
        return "excess current J − 1/4"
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
    has_profiles = result.has_profiles and any(row["profile"]["mean"] for row in result.points)
    if quantity is None and has_profiles and len(result.points) <= _MOST_CURVES:
        return _profiles(result, with_exact)
    if quantity is None:
        quantity = "current" if result.parameters.is_ring else "density"
    if len(result.axes) == 2 and min(map(len, result.axes.values())) > _MOST_CURVES:
        return _heat_map(result, quantity)
    return _curves(result, quantity)


def is_log_grid(values: Sequence[float]) -> bool:
    """Return whether they have equal ratios, or span over a decade in growing steps."""
    rising = np.sort(np.array(values, float))
    if rising[0] <= 0 or len(rising) < 3:
        return False
    steps = np.diff(rising)
    rounding = 1.0 if np.all(rising == rising.round()) else 1e-6 * steps.max()
    if steps[-1] <= steps[0] + rounding:
        return False
    has_equal_ratios = np.allclose(
        rising, np.geomspace(rising[0], rising[-1], len(rising)), rtol=1e-6, atol=rounding / 2
    )
    has_growing_steps = bool((np.diff(steps) >= -rounding).all())
    return has_equal_ratios or (has_growing_steps and rising[-1] > 10 * rising[0])


def _place(row: Row, names: Sequence[str]) -> str:
    return ", ".join(f"{SETTABLE[name].symbol} = {exact_number(row[name])}" for name in names)


def _profiles(result: Sweep, with_exact: bool) -> Chart:
    """A curve for each point of the sweep, and dashed beside it the exact one, if asked for."""
    series = []
    exact_curves: list[Series] = []
    for color, row in enumerate(row for row in result.points if row["profile"]["mean"]):
        parameters = result.parameters_at(row)
        label = _place(row, list(result.axes))
        if prediction := PHASE_THEORY.answer_if_any(parameters):
            label += f": {prediction.label}"
        errors = row["profile"]["stderr"]
        mean = np.array(row["profile"]["mean"])
        series.append(profile_series(label, mean, errors and np.array(errors), color))
        is_compared = with_exact and result.method != "exact"
        profile = exact_profile(parameters) if is_compared else None
        if profile is not None:
            name = "" if exact_curves else "exact"
            exact_curves.append(Series(name, series[-1].x, profile, "dashed", _THEORY_AMONG_CURVES))
    chart = Chart(sweep_title(result), SITE, "density", series + exact_curves, (0, 1))
    return on_one_scale(replace(chart, quantity="profile"))


def _heat_map(result: Sweep, quantity: str) -> HeatMap:
    """One quantity over the two axes. A point that is missing stays blank."""
    across, up = result.axes
    x = np.array(sorted(result.axes[across]), float)
    y = np.array(sorted(result.axes[up]), float)
    values = np.full((len(y), len(x)), np.nan)
    for row in result.points:
        cell = (y.searchsorted(row[up]), x.searchsorted(row[across]))
        values[cell] = value_at(row, quantity).mean
    return HeatMap(
        title=sweep_title(result),
        x_label=axis_name(across),
        y_label=axis_name(up),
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

    simulates = METHODS[result.method].simulates
    has_a_lone_point = any(len(rows) == 1 for rows in curves.values())
    stroke: Stroke = "points" if simulates or has_a_lone_point else "line"
    theories: list[Series] = []
    found = []
    for color, (label, rows) in enumerate(curves.items()):
        x = [row[across] for row in rows]
        means, errors = zip(*(value_at(row, quantity) for row in rows), strict=True)
        found.append(Series(label, x, means, stroke, color, errors if simulates else None))
        for theory in _theories(result, rows, across, quantity):
            is_new = theory.label not in [each.label for each in theories]
            shade = _THEORY_AMONG_CURVES if others else theory.color
            theories.append(
                replace(theory, label=theory.label if is_new else "", color=shade, is_theory=True)
            )

    log_x = is_log_grid(result.axes[across])
    is_positive = all((series.arrays()[1] > 0).all() for series in found)
    log_y = log_x and is_positive and quantity not in FLOW  # such laws are powers of L
    if log_y:
        found = [replace(series, stroke="points") for series in found]  # or they hide the guide
        theories += [guide for series in found for guide in fitted_power(series)]
    return Chart(
        title=sweep_title(result),
        x_label=axis_name(across),
        y_label=_SCATTER_AXES.get(quantity) or label_of(quantity, result),
        series=theories + found,
        log_x=log_x,
        log_y=log_y,
        quantity=quantity,
    )


def _theories(result: Sweep, rows: list[Row], across: str, quantity: str) -> list[Series]:
    """The predicted curve for these rows, in one piece for each scope that its points have."""
    x = [row[across] for row in rows]
    values: list[float | None]
    if quantity == "current_variance":
        if across in (ALPHA, "beta"):
            x = np.linspace(x[0], x[-1], 200).tolist()
        first = result.parameters_at(rows[0])
        answers = [OUTFLOW_VARIANCE.answer_if_any(first.replace(**{across: at})) for at in x]
        values = [answer.value if answer else None for answer in answers]
        scopes = [answer.scope if answer else None for answer in answers]
    else:
        values = [row.get(f"predicted_{quantity}") for row in rows]
        pairs = zip(rows, values, strict=True)
        scopes = [None if value is None else _scope_at(result, row) for row, value in pairs]
    # A point that is right for an endless road belongs to any curve that claims less.
    distinct = [scope for scope in dict.fromkeys(scopes) if scope not in (None, ENDLESS)]
    pieces = []
    for color, scope in enumerate(distinct or [ENDLESS], 1):
        kept = (scope, ENDLESS) if color == 1 else (scope,)
        y = [value if own in kept else None for value, own in zip(values, scopes, strict=True)]
        count = len(y) - y.count(None)
        if scope and count:
            stroke: Stroke = "dashed" if count > 1 else "points"
            pieces.append(Series(f"predicted ({scope.label})", x, y, stroke, color))
    return pieces


def _scope_at(result: Sweep, row: Row) -> Scope | None:
    parameters = result.parameters_at(row)
    if flow := RING_FLOW.answer_if_any(parameters):
        return flow.endless_scope
    prediction = PHASE_THEORY.answer_if_any(parameters)
    return prediction.scope if prediction else None


def sweep_caveats(result: Sweep) -> list[str]:
    """What `predict` says of the last point in each scope, among some that are evenly spread."""
    caveats = {}
    for row in result.points[:: -max(len(result.points) // _LOOKED_AT, 1)][::-1]:
        prediction = PHASE_THEORY.answer_if_any(result.parameters_at(row))
        if prediction and prediction.notes:
            place = _place(row, list(result.axes))
            caveats[prediction.scope] = f"At {place}: {' '.join(prediction.notes)}"
    return list(caveats.values())
