"""Figures as PNG, SVG or PDF, sized for a lecture slide. The only user of Matplotlib."""

import io
import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Sheet
from matplotlib.patches import Patch
from matplotlib.ticker import NullFormatter, StrMethodFormatter

from dfc_model import PhaseDiagram
from dfc_model.model.ranges import AUTO
from dfc_model.storage.files import write_bytes
from dfc_tui.drawing.density_colors import density_colors
from dfc_tui.drawing.density_view import binned
from dfc_tui.drawing.diagram_rows import CARS, LEVELS, rows_of
from dfc_tui.drawing.figures import Chart, Diagram, Figure, HeatMap, label_places
from dfc_tui.drawing.palettes import WHITE, as_hex, as_rgb
from dfc_tui.drawing.theme import Theme
from dfc_tui.text.wording import phase_label

_DEFAULTS = {key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"}
_STYLE: dict[Any, Any] = {
    "font.size": 13,
    "axes.titlesize": 13,
    "legend.fontsize": 11,
    "legend.frameon": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "text.parse_math": False,
    "svg.hashsalt": "dfc-tui",
}
_LINE_COLORS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#444444")  # Okabe and Ito
_BELOW: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.14)}
_HOLLOW: dict[str, Any] = {"markersize": 7, "fillstyle": "none", "markeredgewidth": 1.5}
_MARKERS = "osD^v"
_WIDEST_CARS, _DENSITY_PIXELS = 600, 200  # sites that each get a pixel, and bins beyond that
_KIND_LABELS = ("α− moving", "α+ moving", "α− standing", "α+ standing")


def sheet_of(figures: Sequence[Figure], palette: str = "paper") -> Sheet:
    """Up to three figures side by side, and more in rows. It needs no backend, and no pyplot."""
    rows = 1 if len(figures) <= 3 else max(2, -(-len(figures) // 3))
    columns = -(-len(figures) // rows)
    with matplotlib.rc_context(_DEFAULTS | _STYLE):
        sheet = _NotebookSheet(figsize=(0.8 + 6.4 * columns, 5.4 * rows), layout="constrained")
        for place, figure in enumerate(figures, 1):
            axes = sheet.add_subplot(rows, columns, place)
            axes.set_title(textwrap.fill(figure.title, 70))
            if isinstance(figure, Chart):
                _chart(axes, figure)
            elif isinstance(figure, HeatMap):
                _heat_map(sheet, axes, figure)
            else:
                _diagram(axes, figure, Theme(palette, background="light", true_color=True))
    return sheet


class _NotebookSheet(Sheet):
    def _repr_png_(self) -> bytes:
        """Jupyter shows a plain Figure only once pyplot has switched its backend on."""
        return _encoded(self, "png", dpi=80)


def save_picture(figures: Sequence[Figure], path: Path, palette: str = "paper") -> None:
    write_bytes(path, _encoded(sheet_of(figures, palette), path.suffix[1:].lower(), dpi=130))


def _encoded(sheet: Sheet, form: str, dpi: int) -> bytes:
    with matplotlib.rc_context(_DEFAULTS | _STYLE):
        sheet.savefig(picture := io.BytesIO(), format=form, dpi=dpi)
    return picture.getvalue()


def _chart(axes: Axes, chart: Chart) -> None:
    """Later lines are thinner and few markers are hollow, so that curves which coincide show."""
    solid_lines = sum(series.stroke == "line" for series in chart.series)
    widths = iter(np.linspace(1.8 + min(solid_lines, 3) * 0.8, 1.8, solid_lines))
    for series in chart.series:
        x, y = series.arrays()
        color = _LINE_COLORS[series.color % len(_LINE_COLORS)]
        style: dict[str, Any] = {"color": color, "label": series.label or None}
        error = None if series.error is None else np.array(series.error, float)
        if series.stroke == "points":
            style |= _HOLLOW if len(x) < 40 else {"markersize": 3.5}
            axes.errorbar(x, y, error, fmt=_MARKERS[series.color % len(_MARKERS)], **style)
        elif series.stroke == "dashed":
            axes.plot(x, y, "--", linewidth=1.4, zorder=3, **style)
        else:
            axes.plot(x, y, linewidth=next(widths), **style)
            if error is not None:
                axes.fill_between(x, y - error, y + error, color=color, alpha=0.25, linewidth=0)
    for axis, is_log, set_scale in (
        (axes.xaxis, chart.log_x, axes.set_xscale),
        (axes.yaxis, chart.log_y, axes.set_yscale),
    ):
        if is_log:
            set_scale("log")
            axis.set(major_formatter=StrMethodFormatter("{x:g}"), minor_formatter=NullFormatter())
    axes.set(xlabel=chart.x_label, ylabel=chart.y_label, ylim=chart.y_range)
    axes.grid(alpha=0.2)
    axes.legend(ncols=2, **_BELOW)


def _heat_map(sheet: Sheet, axes: Axes, heat: HeatMap) -> None:
    low, high = heat.limits()
    colors = matplotlib.colormaps["viridis"].with_extremes(bad="#bbbbbb")
    style: dict[str, Any] = {"cmap": colors, "vmin": low, "vmax": high, "rasterized": True}
    mesh = axes.pcolormesh(heat.x, heat.y, heat.values, shading="nearest", **style)
    sheet.colorbar(mesh, ax=axes, label=heat.value_label)
    axes.set(xlabel=heat.x_label, ylabel=heat.y_label)
    if heat.regions is not None:
        _regions(axes, heat.regions)


def _regions(axes: Axes, regions: PhaseDiagram) -> None:
    for name, (row, column) in label_places(regions.phase).items():
        if not name:
            continue
        inside = (regions.phase == name).astype(float)
        if not inside.all():
            axes.contour(regions.x, regions.beta, inside, [0.5], colors="white", linewidths=1.6)
        plate = {"boxstyle": "round,pad=0.2", "facecolor": "white", "alpha": 0.85, "linewidth": 0}
        place = regions.x[column], regions.beta[row]
        axes.text(*place, phase_label(name), ha="center", va="center", weight="bold", bbox=plate)
    axes.set(xlim=(0, 1), ylim=(0, 1))


def _diagram(axes: Axes, diagram: Diagram, theme: Theme) -> None:
    record, length = diagram.record, diagram.record.parameters.length
    rows = rows_of(record)
    top, step = (record.times[0], record.interval) if record.interval else (0, 1)
    label = f"time ({record.parameters.rules.time_unit})" if record.interval else "move"
    fits = diagram.view == CARS or (diagram.view == AUTO and length <= _WIDEST_CARS)
    if fits and rows[0].kinds is not None:
        # Blending finished colours is honest where cells outnumber pixels; blending codes is not.
        colors = np.array([WHITE[256], *theme.cars])[np.array([row.kinds for row in rows])]
        keys = dict(zip(_KIND_LABELS, theme.cars, strict=True))
    else:
        means = np.array([row.shown(diagram.view)[0] for row in rows]) / LEVELS
        density, plus = (binned(means[:, part], min(length, _DENSITY_PIXELS)) for part in (0, 1))
        colors = density_colors(theme, density, plus / np.maximum(density, 1e-9))
        keys = {
            f"{name}, density {level}": int(density_colors(theme, np.array(level), np.array(share)))
            for level in (0.2, 0.5, 0.8)
            for share, name in enumerate(("α−", "α+"))
        }
    used, codes = np.unique(colors, return_inverse=True)
    picture = np.array([as_rgb(color) for color in used.tolist()], np.uint8)[codes]
    axes.imshow(
        picture, aspect="auto", extent=(0.5, length + 0.5, top + step * len(record.times), top)
    )
    roads = 1 if fits and rows[0].kinds is not None else rows[0].shown(diagram.view)[1]
    axes.set(xlabel="site" + f" (mean of {roads:,} roads)" * (roads > 1), ylabel=label)
    if record.ring is not None:  # no car entered, so none has a regime
        keys = {
            text[2:].lstrip(", "): color for text, color in keys.items() if text.startswith("α−")
        }
    patches = [Patch(color=as_hex(color), label=text) for text, color in keys.items()]
    columns = 4 if len(keys) == 4 else 3
    axes.legend(handles=patches, ncols=columns, handlelength=1, columnspacing=1, **_BELOW)
