"""Plots in true pixels. They leave out the cells that hold text, so that text stays text."""

import dataclasses
from collections.abc import Iterator
from itertools import groupby

import numpy as np

from dfc_model.basics.arrays import Floats, Ints
from dfc_tui.drawing.canvas import Canvas
from dfc_tui.drawing.curves import Span
from dfc_tui.drawing.figures import Series
from dfc_tui.drawing.palettes import as_rgb
from dfc_tui.drawing.picture import UNDER_A_PICTURE, Picture
from dfc_tui.drawing.theme import Cell

_DASH = 4  # pixels


class PixelPlot:
    """The pixels over one canvas. Colours are those of the 256, of which it may use 16."""

    def __init__(self, canvas: Canvas, cell: Cell, xs: Span = (0, 1), ys: Span = (0, 1)) -> None:
        self.theme = dataclasses.replace(canvas.theme, colors=256)
        self.height = canvas.height * cell.height
        self.width = canvas.width * cell.width
        self.colors: Ints = np.full((self.height, self.width), self.theme.base.road, np.uint8)
        self._canvas = canvas
        self._cell = cell
        self._xs = xs
        self._ys = ys
        self._depths = np.arange(self.height)[:, None] + 0.5
        self._thickness = max(round(cell.height / 10), 1)

    def area(self, curve: Series, color: int) -> None:
        """Fill what lies under a curve."""
        self.colors[self._depths > self._depths_along(curve)] = color

    def curve(self, curve: Series) -> None:
        here = self._depths_along(curve)
        before = np.concatenate([here[:1], here[:-1]])  # A steep line stays unbroken.
        half = self._thickness / 2
        is_on = (self._depths > np.fmin(here, before) - half) & (
            self._depths <= np.fmax(here, before) + half
        )
        if curve.stroke == "dashed":
            is_on &= self._dashes()
        self.colors[is_on] = self.theme.line_color(curve.color)

    def level(self, value: float) -> None:
        """Draw a dashed line across."""
        y = min(max(int(self._depth(np.array(value))), 0), self.height - 1)
        self.colors[y, self._dashes()] = self.theme.base.muted

    def upright(self, value: float) -> None:
        self.colors[:, min(int(self._across(value)), self.width - 1)] = self.theme.base.faint

    def dot(self, x: float, y: float, fill: int, rim: int) -> None:
        distances = np.hypot(
            np.arange(self.width) + 0.5 - self._across(x), self._depths - self._depth(np.array(y))
        )
        radius = self._cell.width / 2
        self.colors[distances < radius + self._thickness] = rim
        self.colors[distances < radius] = fill

    def pictures(self) -> list[Picture]:
        """Return a picture for each run of cells without text, and mark those cells as covered."""
        return list(self._pictures()) if self.colors.size else []

    def _pictures(self) -> Iterator[Picture]:
        used = np.flatnonzero(np.bincount(self.colors.ravel(), minlength=256))
        palette = tuple(map(as_rgb, used.tolist()))
        indices = np.searchsorted(used, np.arange(256)).astype(np.uint8)[self.colors]
        width, height = self._cell
        is_free = self._canvas.chars == " "
        self._canvas.chars[is_free] = UNDER_A_PICTURE
        # Neighbouring lines with the same free cells share their pictures.
        for free, lines in groupby(range(len(is_free)), lambda y: is_free[y].tolist()):
            top, *below = lines
            band = indices[top * height : (top + 1 + len(below)) * height]
            for is_run, cells in groupby(range(len(free)), free.__getitem__):
                left, *others = cells
                if is_run:
                    part = band[:, left * width : (left + 1 + len(others)) * width]
                    yield Picture(left, top, 1 + len(others), self._cell, part, palette)

    def _dashes(self) -> Ints:
        return np.arange(self.width) // _DASH % 2 == 0  # type: ignore[no-any-return]

    def _across(self, x: float) -> float:
        left, right = self._xs
        return (x - left) / (right - left) * self.width

    def _depth(self, y: Floats) -> Floats:
        bottom, top = self._ys
        return np.clip((top - y) / (top - bottom) * self.height, 0, self.height)

    def _depths_along(self, curve: Series) -> Floats:
        """Return the curve's depth in each column of pixels, which is NaN beyond its ends."""
        x, y = curve.arrays()
        left, right = self._xs
        middles = left + (np.arange(self.width) + 0.5) * (right - left) / self.width
        return self._depth(np.interp(middles, x, y, left=np.nan, right=np.nan))
