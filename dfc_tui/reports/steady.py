"""Reports on one road: predicted, measured, mean-field or exact."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from dfc_model import DfcError, Exact, MeanField, Measurement, Parameters, Prediction, exact
from dfc_model.basics.arrays import Floats
from dfc_model.basics.message import Message
from dfc_model.measuring.result import OBSERVABLES
from dfc_model.theory.domain_wall import Wall, domain_wall, pinned_domains
from dfc_model.theory.prediction import FLOW, prediction_if_any, ring_current, without_theory
from dfc_model.theory.starts import start_label
from dfc_tui.drawing.figures import Chart, Figure, Series
from dfc_tui.reports.report import Block, Heading, Report, Table
from dfc_tui.text.reasons import has_visible_swing, phase_reason
from dfc_tui.text.wording import (
    OBSERVABLE_LABELS,
    TRAFFIC_LABELS,
    border_labels,
    describe,
    describe_road,
    number,
    phase_label,
    phase_title,
    with_error,
)

WALL_LABEL = "domain wall (heuristic)"


def prediction_report(prediction: Prediction) -> Report:
    parameters = prediction.parameters
    names = _that_apply((*FLOW, "alpha_eff", "shock_position"), parameters)
    blocks = [*opening(parameters), _beside_prediction(parameters, names, {})]
    wave = prediction.oscillation
    if wave and has_visible_swing(prediction):
        unit = parameters.rules.time_unit
        blocks.append(
            f"N oscillates with period {wave.period:,.0f} {unit}, "
            f"and swings by {number(wave.swing, 3)} cars."
        )
    return Report(prediction, blocks)


def measurement_report(result: Measurement) -> Report:
    blocks = _open_road_blocks(result) if result.run.ring is None else _ring_blocks(result)
    if not result.time:
        return Report(result, [*blocks, run_note(result)], result.warnings, is_empty=True)
    road = result.parameters
    mean, error = result.profile
    if result.run.ring is None:
        wall = domain_wall(road)
        chart = profile_chart(road, "measured", mean, error, wall)
        caveats = wall_caveat(road, wall)
    else:
        title = describe_road(road, ring=result.density.mean or 0.0)
        chart = Chart(title, "site", "density", [profile_series("measured", mean, error)], (0, 1))
        caveats = []
    blocks += [*_in_traffic_units(result), chart, *caveats, run_note(result)]
    return Report(result, blocks, result.warnings, plotted=lambda: [_with_exact(chart, result)])


def _open_road_blocks(result: Measurement) -> list[Block]:
    road = result.parameters
    names = _that_apply(OBSERVABLES, road)
    measured = [with_error(getattr(result, name)) for name in names]
    return [*opening(road), _beside_prediction(road, names, {"measured": measured})]


def _ring_blocks(result: Measurement) -> list[Block]:
    road = result.parameters
    density = result.density.mean or result.run.ring or 0.0
    rows = [[quantity_label(name, road), with_error(getattr(result, name))] for name in FLOW]
    blocks: list[Block] = [describe_road(road, density), Table(["", "measured"], rows)]
    current = ring_current(road, density)
    if current is not None and road.bottleneck_site:
        blocks.append(f"On an endless ring the current is approximately {number(current)}.")
    return blocks


def _in_traffic_units(result: Measurement) -> list[str]:
    texts = [
        f"{with_error(value)} {TRAFFIC_LABELS[name]}"
        for name, value in result.in_traffic_units().items()
        if value.mean is not None
    ]
    return [f"That is {', '.join(texts)}. A step is 1 s."] if texts else []


def _with_exact(chart: Chart, result: Measurement) -> Figure:
    """The exact profile takes the place of the approximate theories, where there is one."""
    profile = exact_profile(result.parameters) if result.run.ring is None else None
    if profile is None:
        return chart
    measured = chart.series[-1]
    theory = Series("exact", measured.x, profile, "dashed", 1)
    return dataclasses.replace(chart, series=[theory, measured])


def exact_profile(road: Parameters) -> Floats | None:
    try:
        return exact(road).profile
    except DfcError:  # this road has none
        return None


def profile_series(label: str, profile: Floats, error: Floats | None, color: int = 0) -> Series:
    sites = np.arange(1.0, len(profile) + 1)
    return Series(label, sites, profile, "line" if len(sites) > 20 else "points", color, error)


def run_note(result: Measurement) -> str:
    run = result.run
    start = start_label(run.start)
    note = (
        f"{run.replicas} replicas × {result.time:,.0f} {result.parameters.rules.time_unit} after "
        f"{run.warmup:,.0f} of warm-up.\n"
        f"Start {start}, engine {run.engine}, seed {run.seed}; ± is one standard error."
    )
    return note if result.complete else f"{note} Incomplete."


def wall_caveat(road: Parameters, wall: Wall | None) -> list[str]:
    if pinned_domains(road) and (road.bottleneck_site or road.delay):
        return ["The domain wall is not drawn: it knows neither a bottleneck nor a delay."]
    if wall and wall.is_near_an_end:
        return ["The shock reaches an end of the road, where the domain wall is a poor guide."]
    return []


def mean_field_report(result: MeanField) -> Report:
    moment = "steady state" if result.time is None else f"at t = {result.time:g}"
    start = start_label(result.start)
    note = f"Mean field with D = {result.diffusion:g}, {moment}, from the {start} start."
    return _solution_report(result, "mean field", "alpha_eff", note, result.warnings)


def exact_report(result: Exact) -> Report:
    report = _solution_report(result, "exact", "plus_fraction", f"Method: {result.method}.", ())
    if result.count_distribution is None:
        return report
    chart = count_chart(result.parameters, "exact", result.count_distribution)
    *blocks, note = report.blocks
    return dataclasses.replace(report, blocks=[*blocks, chart, note])


def count_chart(
    parameters: Parameters,
    label: str,
    chances: Floats,
    error: Floats | None = None,
    wall: Wall | None = None,
) -> Chart:
    """P(N), without the tails in which it is too small to see."""
    likely = np.flatnonzero(chances > 1e-3 * chances.max())
    cars = np.arange(max(likely[0] - 1, 0), min(likely[-1] + 2, len(chances)))
    x = cars.astype(float)
    errors = None if error is None else error[cars]
    series = [Series(label, x, chances[cars], "points" if len(cars) < 40 else "line", 0, errors)]
    if wall is not None:
        series.insert(0, Series(WALL_LABEL, x, wall.count_distribution[cars], "dashed", 1))
    return Chart(describe(parameters), "N", "P(N)", series)


def quantity_label(name: str, parameters: Parameters) -> str:
    label = OBSERVABLE_LABELS[name]
    return f"{label} ({parameters.rules.time_unit})" if name == "travel_time" else label


def _solution_report(
    result: MeanField | Exact, label: str, extra: str, note: str, warnings: Sequence[str]
) -> Report:
    parameters = result.parameters
    values = {name: getattr(result, name) for name in _that_apply((*FLOW, extra), parameters)}
    column = {label: [number(value, 9) for value in values.values()]}
    blocks = [
        *opening(parameters),
        _beside_prediction(parameters, list(values), column),
        profile_chart(parameters, label, result.profile),
        note,
    ]
    return Report(result, blocks, warnings)


def opening(parameters: Parameters) -> list[Block]:
    prediction = prediction_if_any(parameters)
    if prediction is None:
        return [
            describe(parameters),
            f"No theory predicts {Message.of(without_theory(parameters)).plain}.",
        ]
    title = f"{phase_label(prediction.phase, parameters.has_feedback)}: {phase_title(prediction)}"
    borders = border_labels(prediction.phase, prediction.borders, parameters.has_feedback)
    if borders:
        title += f", on the border with {', '.join(borders)}"
    return [describe(parameters), Heading(title), phase_reason(prediction), *prediction.notes]


def _that_apply(names: Sequence[str], road: Parameters) -> list[str]:
    """A plain road has no α+, no other entry rate than its α, and nothing that pins a shock."""
    return [name for name in names if road.has_feedback or name in FLOW]


def _branches(parameters: Parameters) -> dict[str, Prediction]:
    """The prediction, or each of a bistable road's two, by the title of its column."""
    prediction = prediction_if_any(parameters)
    if prediction is None:
        return {}
    if not prediction.branches:
        scope = "L → ∞" if prediction.is_limit else "this L"
        return {f"predicted ({scope})": prediction}
    lower, upper = prediction.branches
    if lower.phase == upper.phase:
        return {"lower branch": lower, "upper branch": upper}
    return {f"{phase_label(branch.phase)} branch": branch for branch in (lower, upper)}


def _beside_prediction(
    parameters: Parameters, names: Sequence[str], columns: dict[str, list[str]]
) -> Table:
    columns = {"": [quantity_label(name, parameters) for name in names]} | columns
    for title, branch in _branches(parameters).items():
        columns[title] = [number(getattr(branch, name, None), 6) for name in names]
    return Table.of_columns(columns)


def profile_chart(
    parameters: Parameters,
    label: str,
    profile: Floats,
    error: Floats | None = None,
    wall: Wall | None = None,
) -> Chart:
    sites = np.arange(1.0, len(profile) + 1)
    series = [
        Series(title, sites, branch.profile(), "dashed", color)
        for color, (title, branch) in enumerate(_branches(parameters).items(), 1)
    ]
    if wall is not None:
        series = [Series(WALL_LABEL, sites, wall.profile, "dashed", 1)]
    series.append(profile_series(label, profile, error))
    return Chart(describe(parameters), "site", "density", series, (0, 1))
