"""The report of a sweep: a curve for one parameter, a heat map for two."""

import numpy as np

from dfc_model import Estimate, Sweep
from dfc_model.model.parameters import QUANTITIES
from dfc_model.storage.documents import Row
from dfc_model.theory.prediction import FLOW
from dfc_tui.drawing.figures import Chart, Figure, HeatMap, Series, Stroke
from dfc_tui.reports.report import Block, Report, Table
from dfc_tui.reports.steady import quantity_label
from dfc_tui.text.wording import DASH, describe, exact_number, number, phase_label, with_error

_MAX_TABLE_ROWS = 40
_MAX_WARNINGS = 3
_METHOD_LABELS = {"simulate": "measured", "meanfield": "mean field", "predict": "predicted"}


def sweep_report(result: Sweep, quantity: str = FLOW[0]) -> Report:
    points = result.points
    blocks: list[Block] = [describe(result.parameters, tuple(result.axes))]
    if points:
        blocks.append(_table(result))
    if len(points) > _MAX_TABLE_ROWS:
        blocks.append(f"The first {_MAX_TABLE_ROWS} points; --output or --format csv has them all.")
    if points and len(result.axes) <= 2:
        blocks.append(_figure(result, quantity))
    seed = "" if result.settings.seed is None else f", seed {result.settings.seed}"
    count = "1 point" if len(points) == 1 else f"{len(points):,} points"
    ending = "" if result.complete else " Incomplete."
    blocks.append(f"{count} by --method {result.method}{seed}.{ending}")

    warnings = list(result.warnings[:_MAX_WARNINGS])
    if (more := len(result.warnings) - _MAX_WARNINGS) > 0:
        warnings.append(f"{more} more points have text in the warnings column.")
    return Report(result, blocks, warnings)


def _table(result: Sweep) -> Table:
    def value(row: Row, name: str) -> str:
        error = row.get(f"{name}_stderr")
        return number(row[name], 6) if error is None else with_error(Estimate(row[name], error))

    symbols = [QUANTITIES[name].symbol for name in result.axes]
    labels = [quantity_label(name, result.parameters) for name in FLOW]
    rows = [
        [exact_number(row[name]) for name in result.axes]
        + [phase_label(row["phase"] or DASH)]
        + [value(row, name) for name in FLOW]
        for row in result.points[:_MAX_TABLE_ROWS]
    ]
    return Table([*symbols, "phase", *labels], rows)


def _figure(result: Sweep, quantity: str) -> Figure:
    title = describe(result.parameters, tuple(result.axes))
    label = quantity_label(quantity, result.parameters)
    across, *others = result.axes
    symbols = [QUANTITIES[name].symbol for name in result.axes]
    if others:
        x, y = (np.array(sorted(values), float) for values in result.axes.values())
        values = np.full((len(y), len(x)), np.nan)
        for row in result.points:
            values[y.searchsorted(row[others[0]]), x.searchsorted(row[across])] = row[quantity]
        return HeatMap(title, symbols[0], symbols[1], x, y, values, label)
    rows = sorted(result.points, key=lambda row: row[across])

    def column(name: str) -> list[float | None]:
        return [row.get(name) for row in rows]

    is_simulated = result.method == "simulate"
    stroke: Stroke = "points" if is_simulated else "line"
    errors = column(f"{quantity}_stderr") if is_simulated else None
    series = [
        Series(_METHOD_LABELS[result.method], column(across), column(quantity), stroke, 0, errors)
    ]
    predicted = column(f"predicted_{quantity}")
    if any(value is not None for value in predicted):
        series.insert(0, Series("predicted (L → ∞)", column(across), predicted, "dashed", 1))
    return Chart(title, symbols[0], label, series)
