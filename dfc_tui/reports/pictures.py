"""Figures as PNG, SVG or PDF, sized for a lecture slide. The only user of Matplotlib."""

import io
import math
import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure as Sheet
from matplotlib.patches import Patch
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from dfc_model import PhaseDiagram
from dfc_model.basics.arrays import Floats, Ints
from dfc_model.basics.ranges import AUTO
from dfc_model.storage.files import write_bytes
from dfc_model.theory.phase_words import phase_label
from dfc_tui.drawing.density_colors import density_colors
from dfc_tui.drawing.density_view import binned
from dfc_tui.drawing.diagram_rows import CARS, LEVELS
from dfc_tui.drawing.figures import Chart, Diagram, Figure, HeatMap, label_places
from dfc_tui.drawing.palettes import WHITE, as_hex, as_rgb
from dfc_tui.drawing.theme import Theme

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
    "pdf.fonttype": 42,  # TrueType, since journals refuse Type 3
}
_LINE_COLORS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#444444")  # Okabe and Ito
_BELOW: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.14)}
_HOLLOW: dict[str, Any] = {"markersize": 7, "fillstyle": "none", "markeredgewidth": 1.5}
_MARKERS = "osD^v"
_PLATE = {"boxstyle": "round,pad=0.2", "facecolor": "white", "alpha": 0.85, "linewidth": 0}
_WIDEST_CARS = 600  # sites that each get a pixel
_DENSITY_PIXELS = 200
_UNEVEN_LINES = 1000
_CHANGES_IN_WORDS = {"on": "feedback on", "off": "feedback off", "new": "new rates"}
_KIND_LABELS = ("α− moving", "α+ moving", "α− standing", "α+ standing")


def sheet_of(figures: Sequence[Figure], palette: str = "paper") -> Sheet:
    """Up to three figures side by side, and more in rows. It needs no backend, and no pyplot."""
    rows = 1 if len(figures) <= 3 else max(2, math.ceil(len(figures) / 3))
    columns = math.ceil(len(figures) / rows)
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
                _diagram(sheet, axes, figure, Theme(palette, background="light", true_color=True))
    return sheet


class _NotebookSheet(Sheet):
    def _repr_png_(self) -> bytes:
        """Jupyter shows a plain Figure only once pyplot has switched its backend on."""
        return _encoded(self, "png", dpi=80)


def save_picture(figures: Sequence[Figure], path: Path, palette: str = "paper") -> None:
    write_bytes(path, _encoded(sheet_of(figures, palette), path.suffix[1:].lower(), dpi=130))


def _encoded(sheet: Sheet, form: str, dpi: int) -> bytes:
    picture = io.BytesIO()
    with matplotlib.rc_context(_DEFAULTS | _STYLE):
        sheet.savefig(picture, format=form, dpi=dpi)
    return picture.getvalue()


def _chart(axes: Axes, chart: Chart) -> None:
    """Later lines are thinner and few markers are hollow, so that curves which coincide show."""
    solid_lines = [series.stroke for series in chart.series].count("line")
    has_dashes = any(series.stroke == "dashed" for series in chart.series)
    thinnest = 3.0 if has_dashes and solid_lines > 1 else 1.8  # dashes would hide a thin line
    widths = iter(np.linspace(1.8 + min(solid_lines, 3) * 0.8, thinnest, solid_lines))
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
    _use_log_axes(axes, chart)
    axes.set(xlabel=chart.x_label, ylabel=chart.y_label, ylim=chart.y_range)
    axes.grid(alpha=0.2)
    axes.legend(ncols=2, **_BELOW)


def _use_log_axes(axes: Axes, figure: Chart | HeatMap) -> None:
    if figure.log_x:
        axes.set_xscale("log")
        _label_plainly(axes.xaxis)
    if figure.log_y:
        axes.set_yscale("log")
        _label_plainly(axes.yaxis)


def _label_plainly(axis: Axis) -> None:
    """As 100 and not 10². An axis of few decades gets 2 and 5 too, or it might have no label."""
    low, high = axis.get_view_interval()
    if high < 1000 * low:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axis.set(major_formatter=StrMethodFormatter("{x:g}"), minor_formatter=NullFormatter())


def _heat_map(sheet: Sheet, axes: Axes, heat: HeatMap) -> None:
    low, high = heat.limits()
    colors = matplotlib.colormaps["viridis"].with_extremes(bad="#bbbbbb")
    style: dict[str, Any] = {"cmap": colors, "vmin": low, "vmax": high, "rasterized": True}
    x_edges = _edges(heat.x, heat.log_x)
    y_edges = _edges(heat.y, heat.log_y)
    mesh = axes.pcolormesh(x_edges, y_edges, heat.values, **style)
    _use_log_axes(axes, heat)
    sheet.colorbar(mesh, ax=axes, label=heat.value_label)
    axes.set(xlabel=heat.x_label, ylabel=heat.y_label)
    if heat.regions is not None:
        _regions(axes, heat.regions)


def _edges(centres: Floats, is_log: bool) -> Floats:
    """Of cells that meet half way between their centres, on that scale."""
    places = np.log(centres) if is_log else centres
    if len(places) == 1:
        return np.linspace(centres[0] - 0.005, centres[0] + 0.005, 2, dtype=float)
    padded = np.pad(places, 1, "reflect", reflect_type="odd")
    edges: Floats = (padded[:-1] + padded[1:]) / 2
    if is_log:
        edges = np.exp(edges)
    return edges


def _regions(axes: Axes, regions: PhaseDiagram) -> None:
    for name, (row, column) in label_places(regions.phase).items():
        if not name:
            continue
        inside = (regions.phase == name).astype(float)
        if not inside.all() and len(regions.beta) > 1:
            axes.contour(regions.x, regions.beta, inside, [0.5], colors="white", linewidths=1.6)
        place = regions.x[column], regions.beta[row]
        axes.text(*place, phase_label(name), ha="center", va="center", weight="bold", bbox=_PLATE)
    axes.set(xlim=(0, 1), ylim=(0, 1))


def _diagram(sheet: Sheet, axes: Axes, diagram: Diagram, theme: Theme) -> None:
    length = diagram.parameters.length
    fits = diagram.view == CARS or (diagram.view == AUTO and length <= _WIDEST_CARS)
    has_cars = fits and all(row.kinds is not None for row in diagram.rows)
    if has_cars:
        colors = _car_colors(axes, diagram, theme)
    else:
        colors = _density_colors(sheet, axes, diagram, theme)

    edges = np.arange(len(diagram.rows) + 1.0) if diagram.edges is None else diagram.edges
    # Blending finished colours is honest where cells outnumber pixels; blending codes is not.
    picture = _as_rgb(colors)[_rows_at_even_times(edges)]
    axes.imshow(picture, aspect="auto", extent=(0.5, length + 0.5, edges[-1], edges[0]))
    time_label = f"time ({diagram.parameters.rules.time_unit})"
    axes.set(xlabel="site", ylabel="move" if diagram.edges is None else time_label)
    _mark_changes(axes, diagram, edges)


def _car_colors(axes: Axes, diagram: Diagram, theme: Theme) -> Ints:
    """The colour of each row's sites. It also draws their legend."""
    minus_moving, _, minus_standing, _ = theme.cars
    if diagram.has_regimes:
        cars = theme.cars
        keys = dict(zip(_KIND_LABELS, cars, strict=True))
    else:
        cars = (minus_moving, minus_moving, minus_standing, minus_standing)
        keys = {"moving": minus_moving, "standing": minus_standing}
    patches = [Patch(color=as_hex(color), label=text) for text, color in keys.items()]
    axes.legend(handles=patches, ncols=len(keys), handlelength=1, columnspacing=1, **_BELOW)
    color_of_kind = np.array([WHITE[256], *cars])
    colors: Ints = color_of_kind[np.array([row.kinds for row in diagram.rows])]
    return colors


def _density_colors(sheet: Sheet, axes: Axes, diagram: Diagram, theme: Theme) -> Ints:
    """The colour of each row's bins of sites. It also draws their colour bar."""
    shown = [row.shown(diagram.view) for row in diagram.rows]
    fewest = min(each.roads for each in shown)
    most = max(each.roads for each in shown)
    label = "density"
    if most > 1:
        roads = f"up to {most:,}" if fewest < most else f"{most:,}"
        label += f", mean of {roads} roads"
    ramp = ListedColormap(_as_rgb(density_colors(theme, np.linspace(0, 1, 256))) / 255)
    sheet.colorbar(ScalarMappable(cmap=ramp), ax=axes, label=label)
    densities = np.array([each.levels for each in shown]) / LEVELS
    return density_colors(theme, binned(densities, min(densities.shape[1], _DENSITY_PIXELS)))


def _as_rgb(colors: Ints) -> Ints:
    used, codes = np.unique(colors, return_inverse=True)
    picture: Ints = np.array([as_rgb(color) for color in used.tolist()], np.uint8)[codes]
    return picture


def _rows_at_even_times(edges: Floats) -> Ints:
    """Which row to draw in each line of pixels, since rows may differ in duration."""
    durations = np.diff(edges)
    if np.allclose(durations, durations[0]):
        return np.arange(len(durations))
    lines = max(_UNEVEN_LINES, 2 * len(durations))
    middles = edges[0] + (np.arange(lines) + 0.5) * (edges[-1] - edges[0]) / lines
    rows: Ints = np.searchsorted(edges, middles) - 1
    return rows


def _mark_changes(axes: Axes, diagram: Diagram, edges: Floats) -> None:
    """A line at each change. Of those that follow closely, as from a held key, only the first."""
    room = (edges[-1] - edges[0]) / 25
    last_marked = -np.inf
    for row, time in zip(diagram.rows, edges.tolist(), strict=False):
        if row.change and time - last_marked > room:
            axes.axhline(time, color=_LINE_COLORS[1], linestyle="--", linewidth=1.4)
            place = axes.get_yaxis_transform()
            label = _CHANGES_IN_WORDS.get(row.change, row.change)
            axes.text(0.02, time, label, transform=place, va="center", bbox=_PLATE)
            last_marked = time
