"""The report of `ring`."""

from dfc_model import Ring
from dfc_model.dynamics.base.ring import EVEN, JAM
from dfc_model.storage.documents import Row
from dfc_model.studies.rings.result import ENDS, RingPoint
from dfc_tui.drawing.figures import Chart, Series
from dfc_tui.reports.report import Block, Heading, Report, Table
from dfc_tui.text.wording import TRAFFIC_LABELS, describe, number, with_error

_LABELS = {EVEN: "even start", JAM: "from a jam"}


def ring_report(result: Ring) -> Report:
    parameters, run = result.parameters, result.run
    title = f"Ring: {describe(parameters, ENDS)}"
    blocks: list[Block] = [title]
    if (peak := result.peak) is not None:
        blocks += [
            _table(result),
            _chart(result, title),
            Heading(_peak(result, peak)),
            *_drop(result),
        ]
    blocks.append(
        f"{run.replicas} replicas × {run.time:,.0f} {parameters.rules.time_unit} after "
        f"{run.warmup:,.0f} of warm-up.\n"
        f"Engine {run.engine}, seed {run.seed}; ± is one standard error."
    )

    def rows() -> list[Row]:
        shared = {k: v for k, v in parameters.to_dict().items() if k not in (*ENDS, "n_star")}
        return [shared | row for row in result.rows()] or [shared]

    return Report(result.to_dict, rows, blocks, result.warnings)


def _table(result: Ring) -> Table:
    points = result.points
    columns = {"density": [number(point.density) for point in points]}
    if len({point.start for point in points}) > 1:
        columns["start"] = [point.start for point in points]
    columns["current"] = [with_error(point.flow) for point in points]
    if any(point.exact is not None for point in points):
        columns[_exact_label(result)] = [number(point.exact, 5) for point in points]
    for name, label in TRAFFIC_LABELS.items() if result.parameters.rules.has_real_units else ():
        columns[label] = [number(point.in_traffic_units()[name].mean, 3) for point in points]
    return Table(list(columns), list(zip(*columns.values(), strict=True)))


def _exact_label(result: Ring) -> str:
    is_limit = result.parameters.hop_prob not in (None, 1)
    return "exact (L → ∞)" if is_limit else "exact"


def _chart(result: Ring, title: str) -> Chart:
    series = []
    if known := sorted({(p.density, p.exact) for p in result.points if p.exact is not None}):
        x, y = zip(*known, strict=True)
        series.append(Series(_exact_label(result), x, y, "dashed", 2))
    for color, (start, label) in enumerate(_LABELS.items()):
        if points := [(p.density, *p.flow) for p in result.points if p.start == start]:
            x, y, error = zip(*points, strict=True)
            series.append(Series(label, x, y, "points", color, error))
    return Chart(title, "density", "current", series)


def _peak(result: Ring, peak: RingPoint) -> str:
    densities = [point.density for point in result.points]
    is_inside = min(densities) < peak.density < max(densities)
    text = f"{'The peak' if is_inside else 'The highest of these'} is {with_error(peak.flow)}"
    text += f" at density {number(peak.density)}"
    if result.peak_range and len(set(result.peak_range)) > 1:
        text += " ({} to {}, within the errors)".format(*map(number, result.peak_range))
    if result.parameters.rules.has_real_units and peak.cars:
        units = (
            f"{number(v.mean, 3)} {TRAFFIC_LABELS[k]}" for k, v in peak.in_traffic_units().items()
        )
        text += f": {', '.join(units)}"
    return text + "."


def _drop(result: Ring) -> list[str]:
    if not result.pairs:
        return []
    if (drop := result.capacity_drop) is None:
        return ["No capacity drop: a ring that began as a jam carries as much, to within 1%."]
    even, jam = drop
    caveat = "" if even.has_settled and jam.has_settled else " It had not settled yet."
    return [
        f"Capacity drop: at density {number(even.density)}, a ring that began as a jam carries "
        f"{1 - jam.current / even.current:.0%} less ({number(jam.current)} against "
        f"{number(even.current)}).{caveat}"
    ]
