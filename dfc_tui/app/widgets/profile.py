"""Density against site: the running average beside the running mean field."""

import numpy as np

from dfc_model.model.arrays import Floats
from dfc_tui.app.widgets.layout import GUTTER, panes
from dfc_tui.app.widgets.panel import Panel
from dfc_tui.drawing.canvas import Canvas
from dfc_tui.drawing.curves import draw_curves, draw_legend, draw_level
from dfc_tui.drawing.figures import Series, Stroke
from dfc_tui.simulation.observed_road import ObservedRoad

_UNIT = (0.0, 1.0)


class Profile(Panel):
    def draw(self, canvas: Canvas) -> None:
        roads, view, ground = (
            self.simulation.roads,
            self.controller.viewport,
            canvas.theme.ground,
        )
        height, level_row = canvas.height - 1, 0
        if height < 1:
            return
        curves_of = {observed: self._curves(observed) for observed in roads}
        for observed, (left, width) in zip(roads, panes(canvas.width, len(roads)), strict=True):
            plot = canvas.part(left, 0, width, height)
            plot.bg[:] = ground.road
            if observed.has_feedback:
                level_row = draw_level(
                    plot, self.simulation.parameters.rho_star, _UNIT, ground.muted
                )
            draw_curves(plot, curves_of[observed], (view.first, view.first + view.count), _UNIT)
        for row, label in {0: "1", height - 1: "0", level_row: "ρ*"}.items():
            canvas.text_right(GUTTER - 1, row, label, ground.muted)

        start = canvas.text(1, height, "density  ", ground.muted)
        curves = curves_of[roads[0]]
        end = draw_legend(canvas, start, height, curves[::-1])
        if len(curves) == 1:
            note = f"no mean field for {self.simulation.parameters.dynamics}"
            note = canvas.first_fit(note, "no mean field", width=canvas.width - end)
            canvas.text(end, height, note, ground.muted)

    def _curves(self, observed: ObservedRoad) -> list[Series]:
        view = self.controller.viewport
        sites = np.arange(view.first, view.first + view.count) + 0.5
        edges = np.concatenate([[view.first], sites, [view.first + view.count]])

        def curve(label: str, values: Floats, stroke: Stroke, color: int) -> Series:
            return Series(label, edges, np.pad(values[view.sites], 1, "edge"), stroke, color)

        measured = curve("running average", observed.average.profile, "line", 0)
        if observed.mean_field is None:
            return [measured]
        return [curve("mean field", observed.mean_field, "dashed", 1), measured]
