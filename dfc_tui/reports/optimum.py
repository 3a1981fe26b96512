"""The report of `optimize`."""

from collections.abc import Sequence
from dataclasses import replace

from dfc_model import Optimum
from dfc_model.studies.candidates import SIMULATED_SLACK, Candidate
from dfc_model.studies.optimize import road_at
from dfc_model.theory.prediction import PHASE_THEORY
from dfc_tui.drawing.figures import Chart, Series
from dfc_tui.reports.report import Block, Heading, Report, Table
from dfc_tui.reports.steady import quantity_label
from dfc_tui.text.wording import (
    OBSERVABLE_LABELS,
    TRAFFIC_LABELS,
    describe,
    number,
    with_error,
    with_flags,
)

_QUANTITIES = ("current", "density", "travel_time")


def optimum_report(result: Optimum) -> Report:
    """The verdict, a table of its settings, and the current and travel time against ρ*."""
    parameters = result.parameters
    low, high = result.top_range
    title = describe(parameters, ("rho_star",))
    measured = result.best.measured
    reach = f"The top current is reached for ρ* from {low:g} to {high:g}"
    if result.method == "theory":
        reach += ", on an infinitely long road."
    else:
        reach += f", to within {SIMULATED_SLACK:.0%}. All of this is simulated."
    if not result.complete:
        reach += " The search was stopped, so this is only the best of the thresholds tried."
    blocks: list[Block] = [title, Heading(with_flags(result.verdict)), reach, *_tables(result)]
    if not parameters.rules.discrete:
        blocks.append("The paper's ρ(1−ρ) is not a current where two densities share the road.")
    blocks += [_against_threshold(result, name, title) for name in ("current", "travel_time")]
    if result.fixed is not None:
        blocks.append(_against_current(result, result.fixed, title))
    if measured:
        blocks.append(f"Measured at L = {parameters.length} with seed {measured.run.seed}.")

    return Report(result, blocks, result.warnings, answer=with_flags(result.verdict))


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


def _tables(result: Optimum) -> list[Table]:
    """Four settings with their errors have no room side by side, so each then gets a row."""
    table = _table(result)
    if result.fixed is None:
        return [table]
    labels = [OBSERVABLE_LABELS[name] for name in _QUANTITIES]
    main = [row for row in table.rows if row[0] in labels]
    others = [row for row in table.rows if row[0] not in labels]
    return [
        Table.of_columns({label: cells for label, *cells in (table.columns, *rows)})
        for rows in (main, others)
        if rows
    ]


def _table(result: Optimum) -> Table:
    """A column each for the best threshold, for ρ* = ½, for no control, and for a fixed rate."""
    candidates = list(result.settings.values())
    headings = ["", f"best: ρ* = {result.best.rho_star:g}", "ρ* = ½", "no control"]
    roads = [road_at(result.parameters, candidate.rho_star) for candidate in candidates]
    if result.fixed and result.fixed.measured:
        candidates.append(result.fixed)
        headings.append(f"fixed α = {result.fixed.alpha:g}")
        roads.append(result.fixed.measured.parameters)
    runs = [candidate.measured for candidate in candidates if candidate.measured]
    rows = []
    if result.best.phase:
        phases = [PHASE_THEORY.solve(each).label for each in roads]
        rows.append(["predicted phase", *phases])
    for name in _QUANTITIES:
        label = OBSERVABLE_LABELS[name]
        if result.method == "theory":
            rows.append([label, *(number(getattr(candidate, name)) for candidate in candidates)])
        else:
            rows.append([label, *(with_error(getattr(run, name)) for run in runs)])
    if result.parameters.rules.has_real_units:
        for name, label in TRAFFIC_LABELS.items():
            rows.append([label, *(with_error(run.in_traffic_units()[name]) for run in runs)])
    if not result.parameters.rules.discrete:
        estimates = (number(candidate.to_row()["paper_flow_estimate"]) for candidate in candidates)
        rows.append(["paper's ρ(1−ρ)", *estimates])
    return Table(headings, rows)
