"""Density against site: the measured average as an area, and the mean field as a curve."""

import numpy as np

from dfc_model.basics.arrays import Floats
from dfc_model.live.measured_state import without_stripes
from dfc_tui.app.widgets.layout import GUTTER, panes
from dfc_tui.app.widgets.panel import Panel
from dfc_tui.drawing.canvas import BOLD, Canvas
from dfc_tui.drawing.curves import draw_area, draw_curves, draw_legend, level_row
from dfc_tui.drawing.density_view import binned
from dfc_tui.drawing.figures import Series
from dfc_tui.simulation.history import History

_THEORY_COLOR = 1


class Profile(Panel):
    def draw(self, canvas: Canvas) -> None:
        roads = self.shown.roads
        muted = canvas.theme.base.muted
        height = canvas.height - 1
        if height < 1:
            return
        for road, pane in zip(roads, panes(canvas.width, len(roads)), strict=True):
            self._draw_plot(canvas.part(pane.left, 0, pane.width, height), road)
        labels = {0: "1", height - 1: "0"}
        if "rho_star" in self.shown.controls:
            labels[level_row(height, roads[0].parameters.rho_star)] = "ρ*"
        for row, label in labels.items():
            canvas.text_right(GUTTER - 1, row, label, muted)
        end = canvas.text(0, height, "density  ", muted)
        draw_profile_legend(canvas.part(end, height, canvas.width - end, 1), self._has_theory)

    @property
    def _has_theory(self) -> bool:
        return self.shown.roads[0].mean_field_average is not None and not self.hides("theory")

    def _draw_plot(self, plot: Canvas, road: History) -> None:
        sites = self.controller.view.viewport.sites
        plot.bg[:] = plot.theme.base.road
        if not plot.width:
            return
        if not self.hides("readings"):
            profile = without_stripes(road.profile, road.parameters)[None, sites]
            draw_area(plot, binned(profile, plot.width).ravel(), self._has_theory)
        if road.mean_field_average is not None and self._has_theory:
            _draw_mean_field(plot, road.mean_field_average[sites])
        if self.hides("readings"):
            plot.text(1, 0, "hidden for now", plot.theme.base.muted)


def _draw_mean_field(plot: Canvas, densities: Floats) -> None:
    """Each site's value stands at its middle, and the outer two are carried on to the edges."""
    levels = np.pad(densities, 1, "edge")
    middles = np.arange(-0.5, len(densities) + 1, dtype=float)
    curve = Series("", middles, levels, "line", _THEORY_COLOR)
    draw_curves(plot, [curve], (0, len(densities)), (0, 1))
    if plot.theme.colors:
        plot.emphasis[plot.fg == plot.theme.line_color(_THEORY_COLOR)] = BOLD


def draw_profile_legend(line: Canvas, has_theory: bool = True) -> None:
    sample = line.part(0, 0, 2, 1)
    draw_area(sample, np.ones(sample.width), lies_behind=has_theory)
    end = line.text(3, 0, "running average  ", line.theme.base.muted)
    if has_theory:
        label = line.first_fit("mean field (theory)", "mean field", width=line.width - end - 3)
        draw_legend(line, end, 0, [Series(label, [], [], "line", _THEORY_COLOR)])
