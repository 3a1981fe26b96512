"""Density against site: the measured average as an area, and the mean field as a curve."""

import numpy as np

from dfc_model.basics.arrays import Floats
from dfc_model.live.measured_state import without_stripes
from dfc_model.theory.exact import quick_exact_profile
from dfc_model.theory.mean_field import why_it_misleads
from dfc_tui.app.widgets.layout import GUTTER, panes
from dfc_tui.app.widgets.panel import Panel
from dfc_tui.drawing.canvas import BOLD, Canvas
from dfc_tui.drawing.curves import draw_area, draw_curves, draw_legend, level_row
from dfc_tui.drawing.density_view import binned
from dfc_tui.drawing.figures import Series
from dfc_tui.simulation.history import History

_THEORY_COLOR = 1
_EXACT_COLOR = 2


class Profile(Panel):
    def draw(self, canvas: Canvas) -> None:
        histories = self.shown.histories
        muted = canvas.theme.base.muted
        height = canvas.height - 1
        if height < 1:
            return
        for history, pane in zip(histories, panes(canvas.width, len(histories)), strict=True):
            self._draw_plot(canvas.part(pane.left, 0, pane.width, height), history)
        labels = {0: "1", height - 1: "0"}
        if "rho_star" in self.shown.controls:
            labels[level_row(height, histories[0].parameters.rho_star)] = "ρ*"
        for row, label in labels.items():
            canvas.text_right(GUTTER - 1, row, label, muted)
        end = canvas.text(0, height, "density  ", muted)
        legend = canvas.part(end, height, canvas.width - end, 1)
        if self._has_theory and why_it_misleads(histories[0].parameters):
            _draw_legend_of_a_failure(legend, self._exact_profile(histories[0]) is not None)
        else:
            draw_profile_legend(legend, self._has_theory)

    @property
    def _has_theory(self) -> bool:
        return self.shown.histories[0].mean_field_average is not None and not self.hides("theory")

    @property
    def _hides_the_road(self) -> bool:
        return self.hides("readings") or self.hides("diagram")

    def _exact_profile(self, history: History) -> Floats | None:
        """It is drawn only where the mean field misleads."""
        if self._has_theory and why_it_misleads(history.parameters):
            return quick_exact_profile(history.parameters)
        return None

    def _draw_plot(self, plot: Canvas, history: History) -> None:
        sites = self.controller.view.viewport.sites
        plot.bg[:] = plot.theme.base.road
        if not plot.width:
            return
        if not self._hides_the_road:
            profile = without_stripes(history.profile, history.parameters)[None, sites]
            draw_area(plot, binned(profile, plot.width).ravel(), self._has_theory)
        if history.mean_field_average is not None and self._has_theory:
            _draw_theory(plot, history.mean_field_average[sites], _THEORY_COLOR)
        if (exact := self._exact_profile(history)) is not None:
            _draw_theory(plot, exact[sites], _EXACT_COLOR)
        if self._hides_the_road:
            plot.text(1, 0, "hidden for now", plot.theme.base.muted)


def _draw_theory(plot: Canvas, densities: Floats, color: int) -> None:
    """Each site's value stands at its middle, and the outer two are carried on to the edges."""
    levels = np.pad(densities, 1, "edge")
    middles = np.arange(-0.5, len(densities) + 1, dtype=float)
    curve = Series("", middles, levels, "line", color)
    draw_curves(plot, [curve], (0, len(densities)), (0, 1))
    if plot.theme.colors:
        plot.emphasis[plot.fg == plot.theme.line_color(color)] = BOLD


def draw_profile_legend(line: Canvas, has_theory: bool = True) -> None:
    sample = line.part(0, 0, 2, 1)
    draw_area(sample, np.ones(sample.width), lies_behind=has_theory)
    end = line.text(3, 0, "running average  ", line.theme.base.muted)
    if has_theory:
        label = line.first_fit("mean field (theory)", "mean field", width=line.width - end - 3)
        draw_legend(line, end, 0, [Series(label, [], [], "line", _THEORY_COLOR)])


def _draw_legend_of_a_failure(line: Canvas, has_exact: bool) -> None:
    """The road's own area needs no more words than it takes to make room for the warning."""
    draw_area(line.part(0, 0, 2, 1), np.ones(min(line.width, 2)), lies_behind=True)
    end = line.text(3, 0, "road  ", line.theme.base.muted)
    curves = [Series("exact", [], [], "line", _EXACT_COLOR)] if has_exact else []
    room = line.width - end - 3 - 10 * len(curves)
    label = line.first_fit("mean field (fails here)", "mean field fails", width=room)
    draw_legend(line, end, 0, [*curves, Series(label, [], [], "line", _THEORY_COLOR)])
