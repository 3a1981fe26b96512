"""Saving what is on the screen, in files that share a number which none has had before."""

import dataclasses
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from dfc_model.basics.errors import DfcError
from dfc_model.basics.extras import is_installed
from dfc_model.storage.documents import Row, csv_pieces, site_rows
from dfc_model.storage.files import write_pieces, write_text
from dfc_model.theory.starts import as_start
from dfc_tui.control.controller import Controller
from dfc_tui.drawing.canvas import Canvas
from dfc_tui.drawing.diagram_rows import AVERAGE, LEVELS, DiagramRow
from dfc_tui.drawing.figures import Chart, Diagram, Series
from dfc_tui.drawing.svg import as_svg
from dfc_tui.lessons.files import scenario_text
from dfc_tui.reports.plotting import PAPER_PALETTE, write_picture
from dfc_tui.text.wording import describe

_LEAST_ROWS = 100  # a slide has room for more of the past than a small terminal


class _Files(NamedTuple):
    screen: Path
    scenario: Path
    diagram: Path
    profile: Path
    figure: Path


class Moment(NamedTuple):
    """All that is saved. It shares nothing with the road, which runs on meanwhile."""

    screen: Canvas
    scenario: str
    diagram: Diagram
    profile: Chart

    @classmethod
    def of(cls, controller: Controller, screen: Canvas) -> "Moment":
        return cls(screen, _scenario(controller), _diagram(controller), _profile(controller))

    def save(self, folder: Path) -> str:
        """It returns a message that says what was saved."""
        try:
            folder.resolve(strict=True)
        except OSError:
            raise DfcError("the working folder has been deleted") from None
        files = _unused_files(folder)
        write_text(files.scenario, self.scenario)
        write_text(files.screen, as_svg(self.screen))
        write_pieces(files.diagram, csv_pieces(_diagram_data(self.diagram)))
        columns = {}
        for series in self.profile.series:
            _, densities = series.arrays()
            columns[series.label.replace(" ", "_")] = densities
        write_pieces(files.profile, csv_pieces(site_rows({}, **columns)))

        reopening = f"reopen with --from {files.scenario}"
        if not is_installed("matplotlib"):
            return f"Saved screen and data (a figure needs the plot extra); {reopening}."
        write_picture([self.diagram, self.profile], files.figure, PAPER_PALETTE)
        return f"Saved screen, data and figure; {reopening}."


def _unused_files(folder: Path) -> _Files:
    endings = (".svg", ".toml", "-diagram.csv", "-profile.csv", "-figure.png")
    number = 1
    while True:
        files = _Files(*(folder / f"dfc-tui-{number}{ending}" for ending in endings))
        if not any(path.exists() or path.is_symlink() for path in files):
            return files
        number += 1


def _scenario(controller: Controller) -> str:
    simulation = controller.simulation
    scene = dataclasses.replace(
        simulation.scene,
        start=as_start(simulation.road.occupied),
        seed=simulation.seed,
        engine=simulation.road.engine,
    )
    return scenario_text(scene, controller.view.look)


def _diagram(controller: Controller) -> Diagram:
    """The rows up to the last one in view. A row's time is that of its end."""
    scene = controller.shown.scene
    history = controller.shown.histories[0]
    wanted = max(controller.view.visible_rows, _LEAST_ROWS) + 1
    end = history.row_count - controller.view.viewport.rows_back
    rows = history.rows_from(end - wanted, wanted)
    shown = [row for earlier, row in pairwise(rows) if row.time > earlier.time]
    if shown:
        edges = np.array([rows[0].time, *(row.time for row in shown)])
    else:  # no time has passed yet
        shown = rows[-1:]
        edges = rows[-1].time + np.array([-1.0, 0.0])
    return Diagram(
        title=describe(scene.parameters),
        parameters=scene.parameters,
        rows=shown,
        edges=edges,
        view=scene.view,
    )


def _diagram_data(diagram: Diagram) -> Iterator[Row]:
    """Each row's density by site, as the mean over so many `roads`."""
    names = [f"site_{site}" for site in range(1, diagram.parameters.length + 1)]
    for row in diagram.rows:
        roads, densities = _densities(row, diagram.view)
        sites = dict(zip(names, densities, strict=True))
        yield {"time": row.time, "change": row.change, "roads": roads} | sites


def _densities(row: DiagramRow, view: str) -> tuple[int, list[float]]:
    if row.kinds is not None and view != AVERAGE:
        return 1, (row.kinds > 0).astype(int).tolist()
    levels, roads = row.shown(view)
    return roads, (levels / LEVELS).round(3).tolist()


def _profile(controller: Controller) -> Chart:
    """A theory that a lesson hides is left out here too."""
    history = controller.shown.histories[0]
    sites = np.arange(1.0, len(history.profile) + 1)
    series = [Series("running average", sites, history.profile)]
    if history.mean_field_average is not None and "theory" not in controller.hidden:
        series.append(Series("mean field", sites, history.mean_field_average, "dashed", 1))
    title = f"Profile at t = {controller.shown.time:,.0f}"
    return Chart(title, "site", "density", series, (0, 1))
