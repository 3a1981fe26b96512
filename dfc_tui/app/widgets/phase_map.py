"""The (ρ*, β) or (α, β) plane, with a marker that a click moves. Without a theory, the flow."""

import time

import numpy as np
from textual import events

from dfc_model.live.measured_state import measured_state
from dfc_model.model.parameters import ALPHA, SETTABLE
from dfc_model.studies.rings.sketch import sketch_for
from dfc_model.theory.phase_diagram import PHASE_DIAGRAM
from dfc_model.theory.phase_sketch import PhaseSketch
from dfc_model.theory.ring_flow import RING_FLOW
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
        spacing = 1 if self.size.height > 12 else 0
        return self.size.width - _LEFT, self.size.height - 1 - spacing

    @property
    def _plane(self) -> regions.MapPlane:
        return regions.MapPlane.of(self.shown.scene.parameters, ALPHA in self.shown.controls)

    def on_click(self, event: events.Click) -> None:
        width, height = self._plane_size
        if not (0 <= event.x - _LEFT < width and 0 <= event.y < height):
            return
        across = round((event.x - _LEFT + 0.5) / width, 2)
        up = round(1 - (event.y + 0.5) / height, 2)
        scene = self.shown.scene
        if scene.parameters.is_ring:
            values = {"ring": across}
        elif PHASE_DIAGRAM.covers(scene.parameters):
            values = {self._plane.across: across, "beta": up}
        else:
            values = {"rho_star": across}
        self.steer(lambda c: c.change(**values))

    def draw(self, canvas: Canvas) -> None:
        scene = self.shown.scene
        self.is_pending = False
        width, height = self._plane_size
        if width < 1 or height < 1:
            return
        if (density := scene.parameters.ring) is not None:
            self._draw_ring(canvas, height, density)
        elif not PHASE_DIAGRAM.covers(scene.parameters):
            self._draw_flow(canvas, height)
        else:
            self._draw_phases(canvas, width, height)

    def _draw_phases(self, canvas: Canvas, width: int, height: int) -> None:
        """The predicted map. A rate above 1 lies beyond it, and its marker points the way."""
        parameters = self.shown.scene.parameters
        theme = canvas.theme
        plane = canvas.part(_LEFT, 0, width, height)
        mapped = self._plane
        row, column = mapped.cell_of(plane, parameters)
        if self.hides("theory"):
            plane.bg[:] = theme.base.road
        else:
            self._draw_regions(plane, mapped, (row, column))

        if parameters.beta > 1:
            marker = "▲"
        elif mapped.is_plain and parameters.alpha_minus > 1:
            marker = "▸"
        else:
            marker = "@" if theme.ascii else "●"
        regions.draw_marker(plane, row, column, marker)
        regions.draw_plane_axes(canvas, _LEFT, height, SETTABLE[mapped.across].symbol)

    def _draw_ring(self, canvas: Canvas, height: int, density: float) -> None:
        densities = np.linspace(0, 1, 101)
        flow = RING_FLOW.answer_if_any(self.shown.scene.parameters)
        theory = None
        if flow and not self.hides("theory"):
            theory = Series("", densities, [flow.current(x) for x in densities.tolist()])
        points = {} if self.hides("readings") or self.hides("current") else self.shown.ring_points
        draw_ring_map(canvas, _LEFT, height, density, theory, points)

    def _draw_flow(self, canvas: Canvas, height: int) -> None:
        history = self.shown.histories[0]
        sketch = None
        if not self.hides("theory"):
            sketch = sketch_for(history.parameters)
            self.is_pending = not sketch.work(time.monotonic() + WORK_SECONDS / 2)
        shown = None
        if not (self.hides("readings") or self.hides("current")):
            shown = (measured_state(history.average, history.parameters), history.average.current)
        threshold = history.parameters.rho_star if "rho_star" in self.shown.controls else None
        draw_flow_map(canvas, _LEFT, height, sketch, threshold, shown)

    def _draw_regions(
        self, plane: Canvas, mapped: regions.MapPlane, marker: tuple[int, int]
    ) -> None:
        """Until a new map is ready, the last one stays."""
        size = plane.width, plane.height * plane.theme.rows_per_line
        if self._sketch is None or self._sketched != (mapped, size):
            self._sketch = mapped.sketch(*size)
            self._sketched = (mapped, size)
        self.is_pending = not self._sketch.work(time.monotonic() + WORK_SECONDS / 2)
        if not self.is_pending:
            self._names = self._sketch.names[::-1]
        if self._names.shape == size[::-1]:
            regions.draw_regions(plane, self._names)
            regions.draw_region_labels(plane, self._names, avoid=marker)
