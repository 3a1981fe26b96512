"""The report of `ring`."""

from dfc_model import Ring
from dfc_model.measuring.settings import DEFAULT_REPLICAS
from dfc_model.model.ends import EVEN, JAM
from dfc_model.model.parameters import RING
from dfc_model.studies.rings.result import RingPoint
from dfc_model.theory.starts import BOTH
from dfc_tui.drawing.figures import Chart, Series
from dfc_tui.reports.report import Block, Heading, Report, Table
from dfc_tui.text.wording import TRAFFIC_LABELS, describe, number, with_error

_LABELS = {BOTH: "measured", EVEN: "even start", JAM: "from a jam"}
_LONG_RING = 1000


def ring_report(result: Ring) -> Report:
    """Flow against density as a table and a chart, with the peak and any capacity drop."""
    parameters = result.parameters
    title = f"Ring: {describe(parameters.replace(ring=0), (RING,))}"
    blocks: list[Block] = [title]
    if (peak := result.peak) is not None:
        blocks += [
            _table(result),
            _chart(result, title),
            Heading(_peak(result, peak)),
            *_drop(result),
        ]
    blocks += [*result.remarks, _run_note(result)]

    answer = "" if peak is None else _peak(result, peak)
    return Report(
        result,
        blocks,
        result.warnings,
        is_empty=not result.points,
        answer=answer,
        is_unsettled=any(point.current is None for point in result.points),
    )


def _run_note(result: Ring) -> str:
    def span(times: list[float]) -> str:
        return " to ".join(dict.fromkeys(f"{time:,.0f}" for time in (min(times), max(times))))

    seed = f"Seed {result.run.seed}; ± is one standard error."
    if not result.points:
        return seed
    time = span([point.time for point in result.points])
    warmup = span([point.warmup for point in result.points])
    replicas = result.run.replicas or DEFAULT_REPLICAS
    unit = result.parameters.rules.time_unit
    return f"{replicas} replicas × {time} {unit} after {warmup} of warm-up.\n{seed}"


def _table(result: Ring) -> Table:
    """A row for each density. Two starts stand side by side, in place of cars/h and km/h."""
    jams = {jam.cars: jam for _, jam in result.pairs}
    points = [point for point in result.points if point is not jams.get(point.cars)]
    columns = {"density": [number(point.density) for point in points]}
    columns[_LABELS[EVEN] if result.pairs else "current"] = [with_error(p.flow) for p in points]
    if result.pairs:
        columns[_LABELS[JAM]] = [with_error(jams.get(p.cars, p).flow) for p in points]
    if result.theory and any(point.exact is not None for point in points):
        columns[result.theory.label] = [number(point.exact, 5) for point in points]
    if result.parameters.rules.has_real_units:
        units = ["cars_per_km"] if result.pairs else list(TRAFFIC_LABELS)
        for name in units:
            values = (point.in_traffic_units()[name].mean for point in points)
            columns[TRAFFIC_LABELS[name]] = [number(value, 3) for value in values]
    return Table.of_columns(columns)


def _chart(result: Ring, title: str) -> Chart:
    """Flow against density for each start, over whatever theory there is."""
    series = []
    known = sorted({(p.density, p.exact) for p in result.points if p.exact is not None})
    theory = result.theory
    if theory and known:
        x, y = zip(*known, strict=True)
        series.append(Series(theory.label, x, y, "dashed", 2))
    elif theory and not theory.is_exact:
        densities = [k / 100 for k in range(101)]
        currents = [theory.current(density) for density in densities]
        series.append(Series(theory.label, densities, currents, "dashed", 2))
    starts = [start for start in _LABELS if any(p.start == start for p in result.points)]
    for color, start in zip((0, 1, 3), starts, strict=False):
        if points := [(p.density, *p.flow) for p in result.points if p.start == start]:
            x, y, error = zip(*points, strict=True)
            series.append(Series(_LABELS[start], x, y, "points", color, error))
            if start == EVEN and result.pairs and not known:  # a jam's marks may hide these
                series.append(Series("", x, y, "dashed", color))
    return Chart(title, "density", "current", series, quantity="current")


def _peak(result: Ring, peak: RingPoint) -> str:
    densities = [point.density for point in result.points]
    is_inside = min(densities) < peak.density < max(densities)
    subject = "The peak" if is_inside else "The highest of these"
    text = f"{subject} is {with_error(peak.flow)} at density {number(peak.density)}"
    low, high = result.peak_range or (peak.density, peak.density)
    if low < high:
        text += f" ({number(low)} to {number(high)}, within the errors)"
    if result.parameters.rules.has_real_units and peak.cars:
        units = peak.in_traffic_units()
        amounts = [f"{number(units[name].mean, 3)} {TRAFFIC_LABELS[name]}" for name in units]
        text += f": {', '.join(amounts)}"
    return text + "."


def _drop(result: Ring) -> list[str]:
    """What a jam costs, where both starts were run."""
    if not result.pairs:
        return []
    if result.capacity_drop is None:
        return [_no_drop(result)]

    even, jam = result.capacity_drop
    rules = result.parameters.rules
    if rules.has_real_units:
        less = number(jam.in_traffic_units()["cars_per_hour"].mean, 3)
        more = number(even.in_traffic_units()["cars_per_hour"].mean, 3)
        more += f" {TRAFFIC_LABELS['cars_per_hour']}"
    else:
        less = number(jam.current)
        more = number(even.current)
    return [
        f"Capacity drop: at density {number(even.density)}, a ring that began as a jam carries "
        f"{1 - (jam.current or 0) / (even.current or 1):.0%} less ({less} against {more}). "
        f"It had not shrunk after {jam.warmup + jam.time:,.0f} {rules.time_unit}."
    ]


def _no_drop(result: Ring) -> str:
    if not all(point.has_settled for point in result.points):
        return "No capacity drop is shown, but some starts have not settled."
    text = "No capacity drop at these densities: a jam costs under 1%, or less than the errors."
    parameters = result.parameters
    if parameters.rules.jam_may_stay and parameters.length < _LONG_RING:  # where a jam may dissolve
        text += f" One may need a longer ring, such as -L {_LONG_RING}."
    return text
