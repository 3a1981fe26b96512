"""Reports that are a picture: a phase diagram or a space-time diagram."""

from dfc_model import PhaseDiagram, SpaceTime
from dfc_model.model.parameters import ENDS, TWO_RATE_LAW
from dfc_model.model.ranges import AUTO
from dfc_tui.drawing.diagram_rows import AVERAGE
from dfc_tui.drawing.figures import Diagram, HeatMap
from dfc_tui.reports.report import Report
from dfc_tui.text.wording import describe


def phase_map(diagram: PhaseDiagram) -> HeatMap:
    is_plain = diagram.plane == "plain"
    unused = ("beta", "rho_star", "length", *(TWO_RATE_LAW if is_plain else ()))
    title = describe(diagram.parameters, unused)
    title = f"No feedback, {title}" if is_plain else title
    across = "entry rate α" if is_plain else "threshold ρ*"
    grid = diagram.x, diagram.beta, diagram.density
    return HeatMap(title, across, "exit rate β", *grid, "density", (0, 1), diagram)


def phases_report(diagram: PhaseDiagram) -> Report:
    figure, road = phase_map(diagram), diagram.parameters
    caveat = ["The bottleneck's capacity is an approximation."] if road.bottleneck_site else []
    return Report(diagram, [f"{figure.title}, L → ∞", figure, *caveat])


def spacetime_report(record: SpaceTime, view: str = AUTO) -> Report:
    unit = record.parameters.rules.time_unit
    gap = unit[:-1] if record.interval == 1 else f"{record.interval:g} {unit}"
    pace = gap if record.interval else "move"
    note = f"A row every {pace}. Start {record.start}, engine {record.engine}, seed {record.seed}."
    title = describe(record.parameters)
    if record.ring is not None:
        title = f"Ring at density {record.ring:g}, {describe(record.parameters, ENDS)}"
    view = AVERAGE if view == AUTO and record.replicas > 1 else view
    return Report(record, [Diagram.of(title, record, view), note])
