"""The (ρ*, β) or (α, β) plane, with a marker that a click moves. Without a theory, the flow."""

import numpy as np
from textual import events

from dfc_tui.app.widgets.panel import Panel, Resized
from dfc_tui.drawing import regions
from dfc_tui.drawing.canvas import Canvas
from dfc_tui.drawing.flow_map import draw_flow_axes, draw_ring_points, draw_road_on_the_curve
from dfc_tui.drawing.palettes import BLACK, PHASE_COLORS, WHITE
from dfc_tui.drawing.picture import Picture
from dfc_tui.drawing.pixel_plots import PixelPlot
from dfc_tui.drawing.theme import Cell
from dfc_tui.frame.acts import POINT, Act
from dfc_tui.frame.parts import FlowMap, PhaseMap

_LEFT = 3


class MapPanel(Panel):
    PARTS = ("map",)

    @property
    def plane_size(self) -> tuple[int, int]:
        """The columns and the lines that the map's plane has room for."""
        spacing = 1 if self.size.height > 12 else 0
        return max(self.size.width - _LEFT, 0), max(self.size.height - 1 - spacing, 0)

    def on_resize(self) -> None:
        self.post_message(Resized())

    def on_click(self, event: events.Click) -> None:
        width, height = self.plane_size
        if 0 <= event.x - _LEFT < width and 0 <= event.y < height:
            self.act(Act(POINT, x=(event.x - _LEFT + 0.5) / width, y=1 - (event.y + 0.5) / height))

    def draw(self, canvas: Canvas) -> None:
        width, height = self.plane_size
        shown = self.frame.map
        if width < 1 or height < 1 or shown is None:
            return
        cell = canvas.theme.pixel_cell
        if isinstance(shown, PhaseMap) and cell and shown.names is not None:
            pictures = _draw_phases_in_pixels(canvas.part(_LEFT, 0, width, height), cell, shown)
            self.pictures = [picture.moved(_LEFT, 0) for picture in pictures]
            regions.draw_plane_axes(canvas, _LEFT, height, shown.across)
        elif isinstance(shown, PhaseMap):
            _draw_phases(canvas, height, shown)
        else:
            _draw_flow(canvas, height, shown)


def _draw_phases_in_pixels(plane: Canvas, cell: Cell, shown: PhaseMap) -> list[Picture]:
    assert shown.names is not None
    plot = PixelPlot(plane, cell)
    phases, indices = np.unique(shown.names, return_inverse=True)
    colors = np.array([PHASE_COLORS[256][phase] for phase in phases.tolist()])[indices]
    plot.colors[:] = regions.stretched(colors.reshape(shown.names.shape), plot.height, plot.width)
    row, column = regions.cell_of(plane, shown.x, shown.beta)
    regions.draw_region_labels(plane, regions.resampled(shown.names, plane), avoid=(row, column))
    if max(shown.beta, shown.x) > 1:
        regions.draw_marker(plane, row, column, "▲" if shown.beta > 1 else "▸")
    else:
        plot.dot(shown.x, shown.beta, fill=WHITE[256], rim=BLACK[256])
    return plot.pictures()


def _draw_phases(canvas: Canvas, height: int, shown: PhaseMap) -> None:
    """A rate above 1 lies beyond the map, and its marker points the way."""
    theme = canvas.theme
    plane = canvas.part(_LEFT, 0, canvas.width, height)
    row, column = regions.cell_of(plane, shown.x, shown.beta)
    if shown.names is None:
        plane.bg[:] = theme.base.road
    else:
        names = regions.resampled(shown.names, plane)
        regions.draw_regions(plane, names)
        regions.draw_region_labels(plane, names, avoid=(row, column))
    if shown.beta > 1:
        marker = "▲"
    elif shown.x > 1:
        marker = "▸"
    else:
        marker = "@" if theme.ascii else "●"
    regions.draw_marker(plane, row, column, marker)
    regions.draw_plane_axes(canvas, _LEFT, height, shown.across)


def _draw_flow(canvas: Canvas, height: int, shown: FlowMap) -> None:
    plane, top = draw_flow_axes(canvas, _LEFT, height, shown.peak, shown.level, shown.symbol)
    if shown.is_ring:
        draw_ring_points(plane, top, shown.curve, shown.points)
    else:
        draw_road_on_the_curve(plane, top, shown.curve, shown.road)
