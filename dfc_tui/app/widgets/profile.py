"""Density against site: the measured average as an area, and the mean field as a curve."""

import numpy as np

from dfc_model.basics.arrays import Floats
from dfc_tui.app.widgets.layout import GUTTER, panes
from dfc_tui.app.widgets.panel import Panel
from dfc_tui.drawing.canvas import BOLD, Canvas
from dfc_tui.drawing.curves import draw_area, draw_curves, draw_legend, draw_level, draw_scale
from dfc_tui.drawing.density_view import binned
from dfc_tui.drawing.figures import Series
from dfc_tui.drawing.picture import Picture
from dfc_tui.drawing.pixel_plots import PixelPlot
from dfc_tui.frame.parts import Densities

_THEORY_COLOR = 1
_EXACT_COLOR = 2
_PIXELS_A_POINT = 4


class ProfilePanel(Panel):
    PARTS = ("profile", "diagram")

    def draw(self, canvas: Canvas) -> None:
        """The density along each road, with the level of ρ* and a legend."""
        profile = self.frame.profile
        height = canvas.height - 1
        if height < 1:
            return
        lanes = profile.by_lane
        for densities, pane in zip(lanes, panes(canvas.width, len(lanes)), strict=True):
            plot = canvas.part(pane.left, 0, pane.width, height)
            threshold = profile.threshold if densities is lanes[0] else None
            if (cell := self.pixel_cell) and densities.smoothed is not None and plot.width:
                pictures = self._draw_in_pixels(PixelPlot(plot, cell), densities, threshold)
                self.pictures += [picture.moved(pane.left, 0) for picture in pictures]
                continue
            self._draw_plot(plot, densities)
            if threshold is not None:
                draw_level(plot, threshold, (0, 1))
        labels = {1.0: "1", 0.0: "0"}
        if profile.threshold is not None:
            labels[profile.threshold] = "ρ*"
        draw_scale(canvas.part(0, 0, GUTTER, height), labels, (0, 1))
        end = canvas.text(0, height, "density  ", canvas.theme.base.muted)
        legend = canvas.part(end, height, canvas.width - end, 1)
        if profile.mean_field_fails:
            _draw_legend_of_a_failure(legend, has_exact=lanes[0].exact is not None)
        else:
            draw_profile_legend(legend, has_theory=lanes[0].mean_field is not None)
        if self.pictures:
            legend.bg[:, :2] = canvas.theme.base.area

    def _draw_in_pixels(
        self, plot: PixelPlot, densities: Densities, threshold: float | None
    ) -> list[Picture]:
        def across(values: Floats, color: int = 0) -> Series:
            """Each value stands at the middle of its sites, and the outer two reach the edges."""
            in_view = values[None, self.frame.diagram.sites]
            levels = binned(in_view, min(in_view.size, plot.width // _PIXELS_A_POINT or 1))[0]
            middles = np.arange(-0.5, len(levels) + 1) / len(levels)
            return Series("", middles, np.pad(levels, 1, "edge"), "line", color)

        assert densities.smoothed is not None
        plot.area(across(densities.smoothed), plot.theme.base.area)
        if threshold is not None:
            plot.level(threshold)
        for values, color in (
            (densities.mean_field, _THEORY_COLOR),
            (densities.exact, _EXACT_COLOR),
        ):
            if values is not None:
                plot.curve(across(values, color))
        return plot.pictures()

    def _draw_plot(self, plot: Canvas, densities: Densities) -> None:
        sites = self.frame.diagram.sites
        plot.bg[:] = plot.theme.base.road
        if not plot.width:
            return
        if densities.smoothed is not None:
            levels = binned(densities.smoothed[None, sites], plot.width).ravel()
            draw_area(plot, levels, lies_behind=densities.mean_field is not None)
        if densities.mean_field is not None:
            _draw_theory(plot, densities.mean_field[sites], _THEORY_COLOR)
        if densities.exact is not None:
            _draw_theory(plot, densities.exact[sites], _EXACT_COLOR)
        if densities.smoothed is None:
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
    end = line.text(3, 0, "measured  ", line.theme.base.muted)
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
