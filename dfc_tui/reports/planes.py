"""Reports that are a picture: a phase diagram or a space-time diagram."""

import dataclasses

from dfc_model import PhaseDiagram, SpaceTime
from dfc_model.basics.ranges import AUTO
from dfc_model.model.parameters import ALPHA, names_in
from dfc_model.model.parts import Part
from dfc_model.theory.coverage import ENDLESS
from dfc_model.theory.starts import start_label
from dfc_tui.drawing.diagram_rows import AVERAGE
from dfc_tui.drawing.figures import Diagram, HeatMap
from dfc_tui.reports.report import Block, Heading, Report
from dfc_tui.reports.response import response_charts, settling_in_words
from dfc_tui.text.wording import change_in_words, describe


def phase_map(diagram: PhaseDiagram) -> HeatMap:
    """The predicted density over the plane, with each phase outlined."""
    unused = ("beta", "rho_star", "length")
    if diagram.plane == "plain":
        title = "No feedback, " + describe(
            diagram.parameters, (*unused, ALPHA, *names_in(Part.TWO_RATE_LAW))
        )
        across = "entry rate α"
    else:
        title = describe(diagram.parameters, unused)
        across = "threshold ρ*"
    return HeatMap(
        title=title,
        x_label=across,
        y_label="exit rate β",
        x=diagram.x,
        y=diagram.beta,
        values=diagram.density,
        value_label="density",
        value_range=(0, 1),
        regions=diagram,
    )


def phases_report(diagram: PhaseDiagram) -> Report:
    if not len(diagram.beta):
        return Report(diagram, ["Stopped before the first row."], is_empty=True)
    figure = phase_map(diagram)
    if not diagram.complete:  # the outlines are drawn for a whole plane
        figure = dataclasses.replace(figure, regions=None)
    blocks: list[Block] = [f"{figure.title}, {ENDLESS.label}", figure, *diagram.notes]
    if not diagram.complete:
        blocks.append(f"Incomplete: it was stopped at β = {diagram.beta[-1]:g}.")
    return Report(diagram, blocks)


def spacetime_report(record: SpaceTime, view: str = AUTO) -> Report:
    """A response fits one screen, so it prints its diagram only if a `view` was chosen."""
    shows_diagram = view != AUTO
    if not len(record.times):
        return Report(record, ["Stopped before the first row."], is_empty=True)
    title = change_in_words(record.earlier_parameters, record.parameters)
    if view == AUTO and record.replicas > 1:
        view = AVERAGE
    diagram = Diagram.of(title, record, view)
    start, engine, seed = start_label(record.run.start), record.run.engine, record.run.seed
    run = f"Start {start}, engine {engine}, seed {seed}."
    ending = "" if record.complete else " Incomplete."
    note = f"{_pace(record, diagram)} {run}{ending}"
    if not (record.before and record.response):
        return Report(record, [diagram, note])
    charts = response_charts(record, record.response)
    density, _, outflow = charts
    answer = settling_in_words(record, record.response)
    blocks: list[Block] = [
        diagram if shows_diagram else title,
        outflow if record.parameters.is_ring else density,
        Heading(answer),
        note,
    ]
    if not shows_diagram:
        blocks.append("--view average adds the diagram, and --plot draws the flows too.")
    return Report(record, blocks, plotted=lambda: [diagram, *charts], answer=answer)


def _pace(record: SpaceTime, diagram: Diagram) -> str:
    unit = record.parameters.rules.time_unit
    if not record.interval:
        gap = "move"
    elif record.interval == 1:
        gap = unit.removesuffix("s")
    else:
        gap = f"{record.interval:g} {unit}"
    if len(diagram.rows) > len(record.times):
        return f"A row every {gap}, and between two of them one with the cars half way."
    return f"A row every {gap}."
