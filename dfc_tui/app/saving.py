"""Saving what is on the screen, in files that share a number which none has had before."""

import dataclasses
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from dfc_model.basics.errors import DfcError
from dfc_model.basics.extras import is_installed
from dfc_model.storage.documents import Row, csv_pieces, site_rows
from dfc_model.storage.files import write_pieces, write_text
from dfc_model.theory.starts import as_start
from dfc_tui.control.cockpit import Cockpit
from dfc_tui.drawing.canvas import Canvas
from dfc_tui.drawing.diagram_rows import LEVELS
from dfc_tui.drawing.figures import Chart, Diagram, Figure, Series
from dfc_tui.drawing.picture import Picture
from dfc_tui.drawing.svg import as_svg
from dfc_tui.frame.frame import Frame
from dfc_tui.framing.framer import Framer
from dfc_tui.lessons.files import scenario_text
from dfc_tui.reports.plotting import PAPER_PALETTE, write_picture
from dfc_tui.simulation.scene import Scene
from dfc_tui.text.wording import describe

_LEAST_ROWS = 100  # a slide has room for more of the past than a small terminal


class _Files(NamedTuple):
    screen: Path
    scenario: Path
    diagram: Path
    profile: Path
    figure: Path


class Moment(NamedTuple):
    """All that is saved. It shares nothing with the road, and lacks what a lesson hides."""

    screen: Canvas
    pictures: Sequence[Picture]
    scenario: str
    diagram: Diagram | None
    profile: Chart | None

    @classmethod
    def of(cls, cockpit: Cockpit, screen: Canvas, pictures: Sequence[Picture] = ()) -> "Moment":
        window = cockpit.view.window
        rows = max(window.rows, _LEAST_ROWS)
        frame = Framer(cockpit, window._replace(rows=rows, map_size=(0, 0))).frame()
        diagram = None if frame.diagram.is_hidden else _diagram(frame, cockpit.shown.scene, rows)
        return cls(screen, pictures, _scenario(cockpit), diagram, _profile(frame))

    def save(self, folder: Path) -> str:
        """Write the files of a moment, and return a message that says what was saved."""
        try:
            folder.resolve(strict=True)
        except OSError:
            raise DfcError("the working folder has been deleted") from None
        files = _unused_files(folder)
        write_text(files.scenario, self.scenario)
        write_text(files.screen, as_svg(self.screen, self.pictures))
        if self.diagram is not None:
            write_pieces(files.diagram, csv_pieces(_diagram_data(self.diagram)))
        if self.profile is not None:
            columns = {s.label.replace(" ", "_"): s.arrays()[1] for s in self.profile.series}
            write_pieces(files.profile, csv_pieces(site_rows({}, **columns)))

        reopening = f"reopen with --from {files.scenario}"
        figures: list[Figure] = [each for each in (self.diagram, self.profile) if each is not None]
        if not figures:
            return f"Saved the screen (the lesson hides its data); {reopening}."
        if not is_installed("matplotlib"):
            return f"Saved screen and data (a figure needs the plot extra); {reopening}."
        write_picture(figures, files.figure, PAPER_PALETTE)
        return f"Saved screen, data and figure; {reopening}."


def _unused_files(folder: Path) -> _Files:
    endings = (".svg", ".toml", "-diagram.csv", "-profile.csv", "-figure.png")
    number = 1
    while True:
        files = _Files(*(folder / f"dfc-tui-{number}{ending}" for ending in endings))
        if not any(path.exists() or path.is_symlink() for path in files):
            return files
        number += 1


def _scenario(cockpit: Cockpit) -> str:
    simulation = cockpit.simulation
    scene = dataclasses.replace(
        simulation.scene,
        start=as_start(simulation.road.occupied),
        seed=simulation.seed,
        engine=simulation.road.engine,
    )
    return scenario_text(scene, cockpit.view.look)


def _diagram(frame: Frame, scene: Scene, count: int) -> Diagram:
    """So many rows, up to the last one in view. A row's time is that of its end."""
    # A figure has too little height for the cars of long rows.
    rows = [
        row if row.is_brief else row._replace(kinds=None)
        for row in frame.rows.by_lane[0][-count - 1 :]
    ]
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
        if row.kinds is None:
            roads, densities = row.roads, (row.levels / LEVELS).round(3).tolist()
        else:
            roads, densities = 1, (row.kinds > 0).astype(int).tolist()
        sites = dict(zip(names, densities, strict=True))
        yield {"time": row.time, "change": row.change, "roads": roads} | sites


def _profile(frame: Frame) -> Chart | None:
    densities = frame.profile.by_lane[0]
    sites = np.arange(1.0, frame.diagram.length + 1)
    series = []
    if densities.measured is not None:
        series.append(Series("running average", sites, densities.measured))
    if densities.mean_field is not None:
        series.append(Series("mean field", sites, densities.mean_field, "dashed", 1))
    title = f"Profile at {frame.clock.time}"
    return Chart(title, "site", "density", series, (0, 1)) if series else None
