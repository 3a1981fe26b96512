"""Reports on one road: predicted, measured, mean-field or exact."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from dfc_model import DfcError, Exact, MeanField, Measurement, Parameters, Prediction, exact
from dfc_model.basics.arrays import Floats
from dfc_model.measuring.result import OBSERVABLES, Status
from dfc_model.theory.coverage import ENDLESS
from dfc_model.theory.domain_wall import DOMAIN_WALL, Wall, wall_caveats
from dfc_model.theory.prediction import FLOW, PHASE_THEORY
from dfc_model.theory.ring_flow import RING_FLOW
from dfc_model.theory.starts import start_label, starts_in
from dfc_tui.drawing.figures import Chart, Figure, Series
from dfc_tui.reports.numbers import flow_in_words
from dfc_tui.reports.report import Block, Heading, Report, Table
from dfc_tui.reports.sharing import SITE
from dfc_tui.text.wording import (
    OBSERVABLE_LABELS,
    TRAFFIC_LABELS,
    as_sentence,
    describe,
    number,
    with_error,
)


def prediction_report(prediction: Prediction) -> Report:
    parameters = prediction.parameters
    names = _that_apply((*FLOW, "alpha_eff", "shock_position"), parameters)
    blocks = [*opening(parameters), _beside_prediction(parameters, names, {})]
    if wave := prediction.visible_oscillation:
        unit = parameters.rules.time_unit
        blocks.append(
            f"N oscillates with period {wave.period:,.0f} {unit}, "
            f"and swings by {number(wave.swing, 3)} cars."
        )
    answer = f"{prediction.label}: {prediction.title}. {flow_in_words(prediction)}"
    return Report(prediction, blocks, answer=answer.strip())


def measurement_report(result: Measurement) -> Report:
    """The averages beside their prediction, the profile, and how the run was made."""
    parameters = result.parameters
    blocks = _ring_blocks(result) if parameters.is_ring else _open_road_blocks(result)
    if not result.time:
        return Report(result, [*blocks, run_note(result)], result.warnings, is_empty=True)
    answer = " ".join(filter(None, [flow_in_words(result), *result.remarks]))
    if result.status == Status.TWO_STATES:
        chart = _profiles_of_states(result)
        blocks += [chart, Heading(_two_states(result)), run_note(result)]
        return Report(
            result, blocks, result.warnings, answer=f"The road has two lasting states. {answer}"
        )
    blocks += [*_in_traffic_units(result), *decays(result)]
    if result.status == Status.UNSETTLED:
        return Report(
            result, [*blocks, run_note(result)], result.warnings, answer=answer, is_unsettled=True
        )

    chart = profile_chart(
        parameters,
        "measured",
        result.profile.mean,
        result.profile.stderr,
        DOMAIN_WALL.answer_if_any(parameters),
    )
    blocks += [chart, *_why_it_differs(result), *wall_caveats(parameters), run_note(result)]
    return Report(
        result, blocks, result.warnings, plotted=lambda: [_with_exact(chart, result)], answer=answer
    )


def decays(result: Measurement) -> list[str]:
    """Return a sentence for a state that lasted long and then decayed, if there was one."""
    return list(result.remarks[len(result.ranges) :])


def _two_states(result: Measurement) -> str:
    first, second = result.states
    return (
        f"The road has two lasting states, and so no one mean. Each was seen to last for "
        f"{first.lasted:,.0f} {result.parameters.rules.time_unit}. To measure one, use --start "
        f"{first.start} or {second.start}."
    )


def _profiles_of_states(result: Measurement) -> Chart:
    series = [
        profile_series(f"{state.start} start", state.profile.mean, state.profile.stderr, color)
        for color, state in enumerate(result.states)
    ]
    return Chart(describe(result.parameters), SITE, "density", series, (0, 1), quantity="profile")


def _measured_columns(result: Measurement, names: Sequence[str]) -> dict[str, list[str]]:
    """Return a column for each of two states, or one in which what is unsettled is a range."""
    if result.status == Status.TWO_STATES:
        return {
            f"{state.start} start": [with_error(getattr(state, name)) for name in names]
            for state in result.states
        }
    ranges = {
        name: f"{number(low, 3)} to {number(high, 3)}"
        for name, (low, high) in result.ranges.items()
    }
    return {"measured": [ranges.get(name) or with_error(getattr(result, name)) for name in names]}


def _open_road_blocks(result: Measurement) -> list[Block]:
    parameters = result.parameters
    names = _that_apply(OBSERVABLES, parameters)
    table = _beside_prediction(parameters, names, _measured_columns(result, names))
    return [*opening(parameters), table]


def _why_it_differs(result: Measurement) -> list[str]:
    """A sound measurement that lies beyond its errors from the endless road is no failure."""
    prediction = result.prediction
    if prediction is None or prediction.scope != ENDLESS or result.warnings:
        return []
    for name in ("density", "current"):
        mean, error = getattr(result, name)
        limit = getattr(prediction, name)
        if None not in (limit, mean, error) and abs(mean - limit) > 3 * error:
            length = result.parameters.length
            return [
                f"At L = {length:,}, single cars and the two ends still count, unlike at L → ∞."
            ]
    return []


def _ring_blocks(result: Measurement) -> list[Block]:
    parameters = result.parameters
    labels = {"": [quantity_label(name, parameters) for name in FLOW]}
    table = Table.of_columns(labels | _measured_columns(result, FLOW))
    blocks: list[Block] = [describe(parameters), table]
    flow = RING_FLOW.answer_if_any(parameters)
    if flow and result.density.mean is not None and flow.holds_from(result.run.start):
        blocks.append(
            f"The theory's current is {number(flow.current(result.density.mean), 5)}: {flow.label}."
        )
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
    profile = exact_profile(result.parameters)
    if profile is None:
        return chart
    measured = chart.series[-1]
    theory = Series("exact", measured.x, profile, "dashed", 1)
    return dataclasses.replace(chart, series=[theory, measured])


def exact_profile(parameters: Parameters) -> Floats | None:
    try:
        return exact(parameters).profile
    except DfcError:  # this road has none, or it is beyond the solver
        return None


def profile_series(label: str, profile: Floats, error: Floats | None, color: int = 0) -> Series:
    sites = np.arange(1.0, len(profile) + 1)
    return Series(label, sites, profile, "line" if len(sites) > 20 else "points", color, error)


def run_note(result: Measurement) -> str:
    run = result.run
    start = " and ".join(map(start_label, starts_in(result.parameters, run.start)))
    note = (
        f"{run.replicas} replicas × {result.time:,.0f} {result.parameters.rules.time_unit} after "
        f"{run.warmup:,.0f} of warm-up.\n"
        f"Start {start}, seed {run.seed}; ± is one standard error."
    )
    return note if result.complete else f"{note} Incomplete."


def mean_field_report(result: MeanField) -> Report:
    """The solution beside the prediction, or for several times a profile for each."""
    moment = "steady state" if result.time is None else f"at t = {result.time:g}"
    start = start_label(result.start)
    note = f"Mean field with D = {result.diffusion:g}, {moment}, from the {start} start."
    report = _solution_report(result, "mean field", "alpha_eff", note, result.warnings)
    if not result.earlier:
        return report
    moments = result.moments
    series = [
        profile_series(f"t = {each.time:g}", each.profile, None, color)
        for color, each in enumerate(moments)
    ]
    chart = Chart(describe(result.parameters), SITE, "density", series, (0, 1), quantity="profile")
    columns = {"time": [f"{each.time:g}" for each in moments]}
    for name in ("density", "current", "alpha_eff"):
        columns[OBSERVABLE_LABELS[name]] = [number(getattr(each, name), 6) for each in moments]
    note = f"Mean field with D = {result.diffusion:g}, from the {start} start."
    blocks = [*opening(result.parameters), Table.of_columns(columns), chart, note]
    return dataclasses.replace(report, blocks=blocks)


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
        series.insert(0, Series(wall.label, x, wall.count_distribution[cars], "dashed", 1))
    return Chart(
        describe(parameters),
        "number of cars N",
        "probability P(N)",
        series,
        quantity="count_distribution",
    )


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
    return Report(result, blocks, warnings, answer=flow_in_words(result))


def opening(parameters: Parameters) -> list[Block]:
    if reason := PHASE_THEORY.why_not(parameters):
        return [describe(parameters), as_sentence(reason.plain)]
    prediction = PHASE_THEORY.solve(parameters)
    title = f"{prediction.label}: {prediction.title}"
    if prediction.border_labels:
        title += f", on the border with {', '.join(prediction.border_labels)}"
    return [describe(parameters), Heading(title), prediction.reason, *prediction.notes]


def _that_apply(names: Sequence[str], parameters: Parameters) -> list[str]:
    """A plain road has no α+, no other entry rate than its α, and nothing that pins a shock."""
    return [name for name in names if parameters.has_feedback or name in FLOW]


def _branches(parameters: Parameters) -> dict[str, Prediction]:
    """The prediction, or each of its branches, by the title of its column."""
    prediction = PHASE_THEORY.answer_if_any(parameters)
    if prediction is None:
        return {}
    return {each.heading: each for each in prediction.branches or [prediction]}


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
        series = [Series(wall.label, sites, wall.profile, "dashed", 1)]
    series.append(profile_series(label, profile, error))
    return Chart(describe(parameters), SITE, "density", series, (0, 1), quantity="profile")
