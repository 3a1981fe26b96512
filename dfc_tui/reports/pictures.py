"""Figures as PNG, SVG or PDF, for a slide or a journal's column."""

import io
import math
from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure as Sheet
from matplotlib.patches import Patch
from matplotlib.rcsetup import cycler

from dfc_model import InputError, Parameters, PhaseDiagram
from dfc_model.basics.arrays import Floats, Ints
from dfc_model.basics.message import Message
from dfc_model.basics.ranges import AUTO
from dfc_model.storage.files import write_bytes
from dfc_model.theory.phase_words import phase_label
from dfc_tui.drawing.density_colors import density_colors
from dfc_tui.drawing.density_view import binned
from dfc_tui.drawing.diagram_rows import CARS, LEVELS
from dfc_tui.drawing.figures import Chart, Diagram, Figure, HeatMap, label_places, panel_name
from dfc_tui.drawing.palettes import WHITE, as_hex, as_rgb
from dfc_tui.drawing.theme import Theme
from dfc_tui.reports.picture_charts import draw_chart, named, use_log_axes
from dfc_tui.reports.picture_fitting import as_text, fill, keep_in_place, legend_below, spare_ticks

_DEFAULTS: dict[Any, Any] = {
    key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"
}
_OKABE_AND_ITO = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#444444")
_STYLE: dict[Any, Any] = {
    "figure.figsize": [5.0, 4.3],  # of a panel, whose letters keep 8 points in one column
    "font.size": 12,
    "axes.titlesize": "small",
    "legend.fontsize": "small",
    "legend.frameon": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": cycler(color=_OKABE_AND_ITO),
    "svg.hashsalt": "dfc-tui",
    "pdf.fonttype": 42,  # TrueType, since journals refuse Type 3
    "ps.fonttype": 42,
}
_WIDEST_TITLE = 0.9  # of a sheet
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
    with _our_style():
        width, height = matplotlib.rcParams["figure.figsize"]
        sheet = _Sheet(figsize=(width * columns, height * rows), layout="constrained")
        if len(figures) > 1 and len({figure.title for figure in figures}) == 1:
            heading = sheet.suptitle("", size=matplotlib.rcParams["axes.titlesize"])
            fill(heading, _title_of(figures[0]), _WIDEST_TITLE * sheet.bbox.width)
            figures = [replace(figure, title="") for figure in figures]
        for place, figure in enumerate(figures, 1):
            _draw(sheet.add_subplot(rows, columns, place), figure, palette)
    return sheet


def drawn_in(places: Sequence[Axes], figures: Sequence[Figure]) -> Sheet:
    """In the user's own Axes, whose style stays as it is. It returns their figure."""
    if len(places) != len(figures):
        raise InputError(
            Message(
                "`ax` has {} Axes for {} panels ({}): give one for each, or choose a `quantity`",
                len(places),
                len(figures),
                ", ".join(map(panel_name, figures)),
            )
        )
    titles = [figure.title for figure in figures]
    for index, (axes, figure) in enumerate(zip(places, figures, strict=True)):
        _draw(
            axes, replace(figure, title="") if figure.title in titles[:index] else figure, "paper"
        )
    sheet: Sheet = places[0].figure.figure  # the whole, if they are in a subfigure
    return sheet


def _our_style() -> AbstractContextManager[None]:
    """Our own style, for all that the user leaves at Matplotlib's defaults."""
    unset = {key: own for key, own in _STYLE.items() if matplotlib.rcParams[key] == _DEFAULTS[key]}
    return matplotlib.rc_context(unset)


def _title_of(figure: Figure) -> str:
    """The paper's dynamics needs no name."""
    return figure.title.removesuffix(Parameters.dynamics).removesuffix(", ")


def _draw(axes: Axes, figure: Figure, palette: str) -> None:
    """Draw the data, and then fit the words to the room that is left."""
    others = list(axes.figure.axes)
    if isinstance(figure, Chart):
        draw_chart(axes, figure)
        handles, labels = axes.get_legend_handles_labels()
        keys = dict(zip(handles, labels, strict=True))
    elif isinstance(figure, HeatMap):
        _heat_map(axes, figure)
        keys = {}
    else:
        keys = _diagram(axes, figure, Theme(palette, background="light", true_color=True))
    color_bars = [each for each in axes.figure.axes if each not in others]

    spare_ticks(axes.xaxis)
    spare_ticks(axes.yaxis)
    fill(axes.xaxis.label, axes.get_xlabel(), axes.bbox.width)
    for each in (axes, *color_bars):
        each.yaxis.label.set_wrap(True)
    fill(axes.set_title(""), _title_of(figure), axes.bbox.width)
    if keys:
        legend_below(axes, list(keys), list(keys.values()))
    keep_in_place(axes, color_bars)


class _Sheet(Sheet):
    def savefig(self, *arguments: Any, **keywords: Any) -> None:
        """Fonts are chosen only now, so our style has to hold here too."""
        with _our_style():
            super().savefig(*arguments, **keywords)

    def _repr_png_(self) -> bytes:
        """Jupyter shows a plain Figure only once pyplot has switched its backend on."""
        return _encoded(self, "png", dpi=100)


def save_picture(figures: Sequence[Figure], path: Path, palette: str = "paper") -> None:
    """In our own style, whatever the user's is."""
    with matplotlib.rc_context(_DEFAULTS):
        picture = _encoded(sheet_of(figures, palette), path.suffix[1:].lower(), dpi=180)
    write_bytes(path, picture)


def _encoded(sheet: Sheet, form: str, dpi: int) -> bytes:
    picture = io.BytesIO()
    sheet.savefig(picture, format=form, dpi=dpi)
    return picture.getvalue()


def _heat_map(axes: Axes, heat: HeatMap) -> None:
    low, high = heat.limits()
    colors = matplotlib.colormaps["viridis"].with_extremes(bad="#bbbbbb")
    style: dict[str, Any] = {"cmap": colors, "vmin": low, "vmax": high, "rasterized": True}
    x_edges = _edges(heat.x, heat.log_x)
    y_edges = _edges(heat.y, heat.log_y)
    mesh = axes.pcolormesh(x_edges, y_edges, heat.values, **style)
    use_log_axes(axes, heat)
    axes.figure.colorbar(mesh, ax=axes, label=named(heat.value_label))
    axes.set(xlabel=heat.x_label, ylabel=heat.y_label)
    if heat.regions is not None:
        _regions(axes, heat.regions)


def _edges(centres: Floats, is_log: bool) -> Floats:
    """The edges of cells that meet half way between their centres, on that scale."""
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


def _diagram(axes: Axes, diagram: Diagram, theme: Theme) -> dict[Artist, str]:
    """Draw its cars, or else its density. Returns the keys of a legend, which only cars need."""
    length = diagram.parameters.length
    fits = diagram.view == CARS or (diagram.view == AUTO and length <= _WIDEST_CARS)
    has_cars = fits and all(row.kinds is not None for row in diagram.rows)
    if has_cars:
        colors, keys = _car_colors(diagram, theme)
    else:
        keys = {}
        colors = _density_colors(axes, diagram, theme)

    edges = np.arange(len(diagram.rows) + 1.0) if diagram.edges is None else diagram.edges
    # Blending finished colours is honest where cells outnumber pixels; blending codes is not.
    picture = _as_rgb(colors)[_rows_at_even_times(edges)]
    axes.imshow(picture, aspect="auto", extent=(0.5, length + 0.5, edges[-1], edges[0]))
    time_label = f"time ({diagram.parameters.rules.time_unit})"
    axes.set(xlabel="site", ylabel="move" if diagram.edges is None else time_label)
    _mark_changes(axes, diagram, edges)
    return keys


def _car_colors(diagram: Diagram, theme: Theme) -> tuple[Ints, dict[Artist, str]]:
    """The colour of each row's sites, and the keys of their legend."""
    minus_moving, _, minus_standing, _ = theme.cars
    if diagram.has_regimes:
        cars = theme.cars
        keys = dict(zip(_KIND_LABELS, cars, strict=True))
    else:
        cars = (minus_moving, minus_moving, minus_standing, minus_standing)
        keys = {"moving": minus_moving, "standing": minus_standing}
    color_of_kind = np.array([WHITE[256], *cars])
    colors: Ints = color_of_kind[np.array([row.kinds for row in diagram.rows])]
    return colors, {Patch(color=as_hex(color)): text for text, color in keys.items()}


def _density_colors(axes: Axes, diagram: Diagram, theme: Theme) -> Ints:
    """The colour of each row's bins of sites. It also draws their colour bar."""
    fewest = min(row.roads for row in diagram.rows)
    most = max(row.roads for row in diagram.rows)
    label = "density"
    if most > 1:
        roads = f"up to {most:,}" if fewest < most else f"{most:,}"
        label += f", mean of {roads} roads"
    ramp = ListedColormap(_as_rgb(density_colors(theme, np.linspace(0, 1, 256))) / 255)
    axes.figure.colorbar(ScalarMappable(cmap=ramp), ax=axes, label=label)
    densities = np.array([row.levels for row in diagram.rows]) / LEVELS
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
            axes.axhline(time, color=_OKABE_AND_ITO[1], linestyle="--", linewidth=1.4)
            place = axes.get_yaxis_transform()
            label = _CHANGES_IN_WORDS.get(row.change, row.change)
            axes.text(0.02, time, as_text(label), transform=place, va="center", bbox=_PLATE)
            last_marked = time
