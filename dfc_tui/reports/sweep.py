"""The report of a sweep."""

from dataclasses import replace

from dfc_model import Sweep
from dfc_model.measuring.result import Status
from dfc_model.model.parameters import SETTABLE
from dfc_model.storage.documents import Row
from dfc_model.theory.prediction import FLOW, PHASE_THEORY
from dfc_tui.reports.numbers import in_words
from dfc_tui.reports.report import Block, Report, Table
from dfc_tui.reports.sweep_figures import (
    label_of,
    sweep_caveats,
    sweep_figure,
    sweep_title,
    value_at,
)
from dfc_tui.text.wording import DASH, exact_number

_MAX_TABLE_ROWS = 40
_MAX_WARNINGS = 3


def sweep_report(result: Sweep, quantity: str | None = None) -> Report:
    """`quantity` is one of PLOTTED, or None for the one that suits the sweep."""
    points = result.points
    blocks: list[Block] = [sweep_title(result)]
    if points:
        blocks.append(_table(result, quantity))
    if len(points) > _MAX_TABLE_ROWS:
        blocks.append(f"The first {_MAX_TABLE_ROWS} points; --output or --format csv has them all.")
    has_figure = bool(points) and len(result.axes) <= 2
    if has_figure:
        blocks.append(sweep_figure(result, quantity))
    blocks += sweep_caveats(result)
    blocks.append(_closing_note(result))

    doubts = result.warnings
    warnings = list(doubts[:_MAX_WARNINGS])
    more = len(doubts) - _MAX_WARNINGS
    if more > 0:
        warnings.append(f"{more} more points have text in the warnings column.")
    is_unsettled = any(row.get("status") == Status.UNSETTLED for row in points)
    report = Report(result, blocks, warnings, is_empty=not points, is_unsettled=is_unsettled)
    if not has_figure:
        return report
    return replace(report, plotted=lambda: [sweep_figure(result, quantity, with_exact=True)])


def _closing_note(result: Sweep) -> str:
    count = "1 point" if len(result.points) == 1 else f"{len(result.points):,} points"
    seed = "" if result.settings.seed is None else f", seed {result.settings.seed}"
    ending = "" if result.complete else " Incomplete."
    return f"{count} by --method {result.method}{seed}.{ending}"


def _table(result: Sweep, quantity: str | None) -> Table:
    points = result.points[:_MAX_TABLE_ROWS]
    columns = {}
    for name in result.axes:
        columns[SETTABLE[name].symbol] = [exact_number(row[name]) for row in points]
    if not result.parameters.is_ring:
        columns["phase"] = [_phase(result, row) for row in points]
    names = FLOW if quantity in (None, *FLOW) else ("density", "current", str(quantity))
    for name in names:
        columns[label_of(name, result)] = [_cell(row, name) for row in points]
    return Table.of_columns(columns)


def _cell(row: Row, name: str) -> str:
    """Return a point's value, or the reason why it has none."""
    value = value_at(row, name)
    has_a_reason = row.get("status") in (Status.TWO_STATES, Status.UNSETTLED)
    return row["status"] if value.mean is None and has_a_reason else in_words(value)


def _phase(result: Sweep, row: Row) -> str:
    """A point's phase, with those that it borders on, as in LD/CD."""
    prediction = PHASE_THEORY.answer_if_any(result.parameters_at(row))
    return "/".join([prediction.label, *prediction.border_labels]) if prediction else DASH
