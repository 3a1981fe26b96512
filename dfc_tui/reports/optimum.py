"""The report of `optimize`."""

from collections.abc import Sequence
from dataclasses import replace

from dfc_model import Optimum
from dfc_model.studies.candidates import Candidate
from dfc_model.studies.optimize import endless_threshold
from dfc_tui.drawing.figures import Chart, Series
from dfc_tui.reports.report import Block, Heading, Report, Table
from dfc_tui.reports.steady import quantity_label
from dfc_tui.text.wording import (
    OBSERVABLE_LABELS,
    describe,
    number,
    with_error,
    with_flags,
)

_QUANTITIES = ("current", "density", "travel_time")


def optimum_report(result: Optimum) -> Report:
    """Put the verdict, its settings and one figure on a screen. A picture file gets all three."""
    title = describe(result.parameters, ("rho_star",))
    charts = [_against_threshold(result, name, title) for name in ("current", "travel_time")]
    if result.fixed is not None:
        charts.append(_against_current(result, result.fixed, title))
    verdict = with_flags(result.verdict)
    gains_current = result.best.gain_over(result.uncontrolled) > 0
    shown = replace(charts[0 if gains_current else 1], is_low=True)
    blocks: list[Block] = [Heading(verdict), _table(result), shown, _closing_note(result)]
    return Report(result, blocks, result.warnings, plotted=lambda: list(charts), answer=verdict)


def _closing_note(result: Optimum) -> str:
    if result.method == "theory":
        low, high = result.top_range
        return f"An endless road has the top current for ρ* from {low:g} to {high:g}."
    note = f"Simulated with seed {result.best.measured and result.best.measured.run.seed}."
    if not result.complete:
        return f"{note} The search was stopped, so this is only the best of the thresholds tried."
    endless = endless_threshold(result.parameters)
    return note if endless is None else f"{note} On an endless road, the best ρ* is {endless:g}."


def _against_threshold(result: Optimum, name: str, title: str) -> Chart:
    """One quantity against ρ*, beside its level without control, with the best one marked."""
    level = getattr(result.uncontrolled, name)
    thresholds = [candidate.rho_star for candidate in result.curve]
    values = [getattr(candidate, name) for candidate in result.curve]
    curve = Series("with control", thresholds, values)
    if result.method != "theory":
        runs = [each.measured for each in result.curve]
        errors = [getattr(run, name).stderr if run else None for run in runs]
        curve = Series(curve.label, thresholds, values, "points", error=errors)
    best = result.best
    mark = f"best: ρ* = {best.rho_star:g}"
    series = [
        Series("no control", [0, 1], [level, level], "dashed", 1),
        curve,
        Series(mark, [best.rho_star], [getattr(best, name)], "points", 2, is_theory=True),
    ]
    label = quantity_label(name, result.parameters)
    return Chart(title, "threshold ρ*", label, series, quantity=name)


def _against_current(result: Optimum, fixed: Candidate, title: str) -> Chart:
    """The lower a curve lies at the top current, the more its way of metering buys."""

    def points(label: str, candidates: Sequence[Candidate], color: int) -> Series:
        rising = sorted(candidates, key=lambda each: each.current)
        errors = [each.measured.travel_time.stderr if each.measured else None for each in rising]
        currents = [each.current for each in rising]
        return Series(
            label, currents, [each.travel_time for each in rising], "points", color, errors
        )

    series = [
        points("with control", result.curve, 0),
        points("fixed rates", result.fixed_curve, 1),
        replace(points(f"best: ρ* = {result.best.rho_star:g}", [result.best], 2), is_theory=True),
        replace(points(f"best: α = {fixed.alpha:g}", [fixed], 3), is_theory=True),
    ]
    label = quantity_label("travel_time", result.parameters)
    return Chart(title, "current", label, series, quantity="trade_off")


def _table(result: Optimum) -> Table:
    """Return a row each for the best threshold, for no control, and for the best fixed rate."""
    settings = {f"ρ* = {result.best.rho_star:g}": result.best, "no control": result.uncontrolled}
    if result.fixed:
        settings[f"fixed α = {result.fixed.alpha:g}"] = result.fixed
    columns = {"": list(settings)}
    for name in _QUANTITIES:
        columns[OBSERVABLE_LABELS[name]] = [
            with_error(getattr(each.measured, name))
            if each.measured
            else number(getattr(each, name))
            for each in settings.values()
        ]
    return Table.of_columns(columns)
