"""The (ρ*, β) plane with a marker that a click moves; without a theory, the ring's flow."""

import time

import numpy as np
from textual import events

from dfc_model.live.measured_state import measured_state
from dfc_model.studies.rings.sketch import sketch_for
from dfc_model.theory.phase_sketch import PhaseSketch
from dfc_model.theory.prediction import ring_current
from dfc_tui.app.widgets.panel import Panel
from dfc_tui.control.controller import WORK_SECONDS
from dfc_tui.drawing import regions
from dfc_tui.drawing.canvas import Canvas
from dfc_tui.drawing.figures import Series
from dfc_tui.drawing.flow_map import draw_flow_map, draw_ring_map

_LEFT = 3


class PhaseMap(Panel):
    is_pending = False
    """Whether it needs another redraw to finish a map."""
    _sketch: PhaseSketch | None = None
    _sketched: object = None
    _names = np.empty((0, 0), str)

    @property
    def _plane_size(self) -> tuple[int, int]:
        spacing = self.size.height > 12
        return self.size.width - _LEFT, self.size.height - 1 - spacing

    def on_click(self, event: events.Click) -> None:
        width, height = self._plane_size
        if 0 <= event.x - _LEFT < width and 0 <= event.y < height:
            rho_star, beta = (event.x - _LEFT + 0.5) / width, 1 - (event.y + 0.5) / height
            values = {"rho_star" if self.shown.scene.ring is None else "ring": round(rho_star, 2)}
            values |= {"beta": round(beta, 2)} if self.shown.scene.prediction else {}
            self.steer(lambda c: c.change(**values))

    def draw(self, canvas: Canvas) -> None:
        parameters, theme = self.shown.scene.parameters, canvas.theme
        self.is_pending = False
        width, height = self._plane_size
        if width < 1 or height < 1:
            return
        if (density := self.shown.scene.ring) is not None:
            self._draw_ring(canvas, height, density)
            return
        if self.shown.scene.prediction is None:
            self._draw_flow(canvas, height)
            return
        plane = canvas.part(_LEFT, 0, width, height)
        row, column = regions.cell_of(plane, parameters)
        if self.hides("theory"):
            plane.bg[:] = theme.base.road
        else:
            self._draw_regions(plane, (row, column))
        marker = "▲" if parameters.beta > 1 else "@" if theme.ascii else "●"
        regions.draw_marker(plane, row, column, marker)
        regions.draw_plane_axes(canvas, _LEFT, height)

    def _draw_ring(self, canvas: Canvas, height: int, density: float) -> None:
        densities = np.linspace(0, 1, 101)
        currents = [ring_current(self.shown.scene.parameters, x) for x in densities.tolist()]
        is_shown = currents[0] is not None and not self.hides("theory")
        theory = Series("", densities, currents) if is_shown else None
        points = {} if self.hides("readings") else self.shown.ring_points
        draw_ring_map(canvas, _LEFT, height, density, theory, points)

    def _draw_flow(self, canvas: Canvas, height: int) -> None:
        road, sketch = self.shown.roads[0], None
        if not self.hides("theory"):
            sketch = sketch_for(road.parameters)
            self.is_pending = not sketch.work(time.monotonic() + WORK_SECONDS / 2)
        state = measured_state(road.average, road.parameters), road.average.current
        shown = None if self.hides("readings") else state
        draw_flow_map(canvas, _LEFT, height, sketch, road.parameters.rho_star, shown)

    def _draw_regions(self, plane: Canvas, marker: tuple[int, int]) -> None:
        """Until a new map is ready, the last one stays."""
        fixed = regions.without_map_axes(self.shown.scene.parameters)
        size = plane.width, plane.height * plane.theme.rows_per_line
        if self._sketch is None or self._sketched != (fixed, size):
            self._sketch, self._sketched = PhaseSketch(fixed, *size), (fixed, size)
        self.is_pending = not self._sketch.work(time.monotonic() + WORK_SECONDS / 2)
        if not self.is_pending:
            self._names = self._sketch.names[::-1]
        if self._names.shape == size[::-1]:
            regions.draw_regions(plane, self._names)
            regions.draw_region_labels(plane, self._names, avoid=marker)
