"""Density against site: the running average as an area, and the running mean field as dots."""

import numpy as np

from dfc_model.live.state import without_stripes
from dfc_model.model.arrays import Floats
from dfc_tui.app.widgets.layout import GUTTER, panes
from dfc_tui.app.widgets.panel import Panel
from dfc_tui.drawing.canvas import Canvas
from dfc_tui.drawing.curves import draw_area, draw_dots, level_row
from dfc_tui.drawing.density_view import binned
from dfc_tui.simulation.history import History


class Profile(Panel):
    def draw(self, canvas: Canvas) -> None:
        roads, theme, height = self.shown.roads, canvas.theme, canvas.height - 1
        if height < 1:
            return
        for road, (left, width) in zip(roads, panes(canvas.width, len(roads)), strict=True):
            self._draw_plot(canvas.part(left, 0, width, height), road)
        threshold = level_row(height, roads[0].parameters.rho_star)
        for row, label in {0: "1", height - 1: "0", threshold: "ρ*"}.items():
            canvas.text_right(GUTTER - 1, row, label, theme.ground.muted)

        x = canvas.text(1, height, "density  ", theme.ground.muted)
        draw_area(canvas.part(x, height, 2, 1), np.full(2, 0.75)[: max(0, canvas.width - x)])
        x = canvas.text(x + 3, height, "running average  ", theme.ground.muted)
        if roads[0].mean_field is not None:
            draw_dots(canvas.part(x, height, 1, 1), np.full(1, 0.5))
            canvas.text(x + 2, height, "mean field", theme.ground.muted)

    def _draw_plot(self, plot: Canvas, road: History) -> None:
        def columns(profile: Floats) -> Floats:
            return binned(profile[None, self.controller.view.viewport.sites], plot.width).ravel()

        plot.bg[:] = plot.theme.ground.road
        if not plot.width:
            return
        if self.hides("readings"):
            plot.text(1, plot.height // 2, "hidden for now", plot.theme.ground.muted)
        else:
            draw_area(plot, columns(without_stripes(road.average.profile, road.parameters)))
        if road.mean_field is not None and not self.hides("theory"):
            draw_dots(plot, columns(road.mean_field))
