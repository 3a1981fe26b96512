"""Titles, legends and ticks that fit their Axes, however small those are."""

import math
import textwrap
from collections.abc import Iterator, Sequence
from typing import Any, cast

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.font_manager import FontProperties
from matplotlib.text import Text
from matplotlib.ticker import Locator
from matplotlib.transforms import Bbox, ScaledTranslation

from dfc_model.basics.arrays import Floats, Ints

_MOST_COLUMNS = 3
_FEWEST_LETTERS = 8
_DIGIT_WIDTH = 0.64  # of the font's size
_LINE_HEIGHT = 1.3
_COMPACT: dict[str, Any] = {
    "frameon": False,
    "borderpad": 0.1,
    "borderaxespad": 0.3,
    "labelspacing": 0.25,
    "handlelength": 1.8,
    "handletextpad": 0.5,
    "columnspacing": 1.0,
    "markerscale": 0.75,
}


def as_text(words: str) -> str:
    """Words that Matplotlib will not take for a formula, while the user's own formulas stay so."""
    return words.replace("$", r"\$") if matplotlib.rcParams["text.parse_math"] else words


def fill(text: Text, words: str, width: float) -> None:
    """Give a Text these words, in lines of at most so many pixels. A value keeps to its symbol."""
    unbroken = as_text(words).replace(" = ", "\0=\0").replace(" → ", "\0→\0")
    for letters in range(max(len(unbroken), _FEWEST_LETTERS), _FEWEST_LETTERS - 1, -2):
        lines = textwrap.fill(unbroken, letters, break_long_words=False, break_on_hyphens=False)
        text.set_text(lines.replace("\0", " "))
        if text.get_window_extent().width <= width:
            return


def legend_below(axes: Axes, handles: Sequence[Artist], labels: Sequence[str]) -> None:
    """Under the x label, where it covers no data whatever becomes of the Axes, and no wider."""
    sheet = axes.figure
    labelled = axes.xaxis.get_tightbbox() or axes.bbox
    depth = (axes.bbox.y0 - labelled.y0) / sheet.dpi
    under_the_label = axes.transAxes + ScaledTranslation(0, -depth, sheet.dpi_scale_trans)
    for most_columns in range(min(_MOST_COLUMNS, len(labels)), 0, -1):
        lines = math.ceil(len(labels) / most_columns)
        legend = axes.legend(
            handles,
            list(map(as_text, labels)),
            ncols=math.ceil(len(labels) / lines),  # so that four keys stand two by two
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            bbox_transform=under_the_label,
            **_COMPACT,
        )
        excess = legend.get_window_extent().width - axes.bbox.width
        if excess <= 0:
            return
    width = max(text.get_window_extent().width for text in legend.get_texts()) - excess
    for text, label in zip(legend.get_texts(), labels, strict=True):
        fill(text, label, width)


def keep_in_place(axes: Axes, color_bars: Sequence[Axes]) -> None:
    """Where no layout engine makes room for the title and the legend, the Axes give it."""
    sheet = axes.figure
    if sheet.figure.get_layout_engine() is not None:
        return
    slot = axes.get_subplotspec()
    slot = slot and slot.get_topmost_subplotspec()
    box = axes.bbox
    floor = sheet.bbox.y0 if slot is None or slot.is_last_row() else box.y0
    ceiling = sheet.bbox.y1 if slot is None or slot.is_first_row() else box.y1
    whole = axes.get_tightbbox(for_layout_only=True) or box
    bottom = box.y0 + max(floor + 1 - whole.y0, 0)
    top = box.y1 - max(whole.y1 + 1 - ceiling, 0)
    if bottom >= top or (bottom, top) == (box.y0, box.y1):
        return
    for each in (axes, *color_bars):
        across = each.get_position(original=True).transformed(sheet.transSubfigure)
        place = Bbox.from_extents(across.x0, bottom, across.x1, top)
        each.set_position(place.transformed(sheet.transSubfigure.inverted()))
        each.set_in_layout(True)  # so that a later tight_layout still takes it in


class SparedTicks(Locator):
    """These ticks, or every second or third of them where their labels would touch.

    It decides as the figure is drawn, since only then is the size of the Axes known.
    """

    def __init__(self, axis: Axis, ticks: Floats) -> None:
        self._own_axis = axis
        self._ticks = ticks
        self._is_across = axis is axis.axes.xaxis
        size = matplotlib.rcParams["xtick.labelsize" if self._is_across else "ytick.labelsize"]
        self._points = FontProperties(size=size).get_size_in_points()

    def __call__(self) -> Sequence[float]:
        axis = self._own_axis
        ticks = self._ticks
        corners = axis.axes.transData.transform(np.column_stack([ticks, ticks]))
        places = corners[:, 0 if self._is_across else 1] * 72 / axis.axes.figure.dpi
        letters = max(map(len, axis.get_major_formatter().format_ticks(ticks.tolist())), default=0)
        needed = self._points * (_DIGIT_WIDTH * (letters + 1) if self._is_across else _LINE_HEIGHT)
        for kept in self._ever_fewer():
            if (np.abs(np.diff(places[kept])) >= needed).all():
                return cast(Sequence[float], ticks[kept])  # an array, as from Matplotlib's own
        return []

    def _ever_fewer(self) -> Iterator[Ints]:
        """The indices of ticks that make a round axis: with its zero, or of whole powers of ten."""
        indices = np.arange(len(self._ticks))
        yield indices
        if self._own_axis.get_scale() == "log":
            decades = np.flatnonzero(
                np.isclose(np.log10(self._ticks), np.log10(self._ticks).round())
            )
            indices = decades if len(decades) > 1 else indices
        zero = int(np.argmax(self._ticks[indices] == 0))
        for every in range(1, len(indices) + 1):
            yield indices[zero % every :: every]


def spare_ticks(axis: Axis) -> None:
    """Keep the ticks that it has now, as far as there is room for them."""
    low, high = sorted(axis.get_view_interval())
    ticks = np.array(axis.get_majorticklocs())
    slack = 1e-9 * (high - low)
    axis.set_major_locator(
        SparedTicks(axis, ticks[(low - slack <= ticks) & (ticks <= high + slack)])
    )
