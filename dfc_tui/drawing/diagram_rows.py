"""The rows of a space-time diagram, and the choice between its views."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dfc_model import Kind, Parameters, SpaceTime
from dfc_model.basics.arrays import Floats, Ints
from dfc_model.basics.ranges import AUTO
from dfc_tui.drawing.canvas import Canvas
from dfc_tui.drawing.cars_view import FOLLOWED, draw_cars
from dfc_tui.drawing.density_view import draw_density

CARS = "cars"
DENSITY = "density"
AVERAGE = "average"
VIEWS = AUTO, CARS, DENSITY, AVERAGE
LONGEST_CAR_ROW = 1.0
"""In time units or steps. Across longer rows paths break up, and false ones appear."""
LEVELS = 255
_AS_IF_MINUS = np.array(
    [Kind.EMPTY, Kind.MINUS_MOVING, Kind.MINUS_MOVING, Kind.MINUS_STANDING, Kind.MINUS_STANDING],
    np.uint8,
)


class Densities(NamedTuple):
    """A row's mean density by site, from 0 to LEVELS, over so many `roads`."""

    levels: Ints
    roads: int = 1

    @classmethod
    def of(cls, densities: Floats, roads: int = 1) -> "Densities":
        return cls((np.clip(densities, 0, 1) * LEVELS + 0.5).astype(np.uint8), roads)


class DiagramRow(NamedTuple):
    """The road up to `time`. `change` is the symbol of what was changed in it.

    `kinds` is None if the row is too long for cars. `own` is this road alone and `average` all its
    replicas, which the automatic view shows if `prefers_average`. `shock` is the site of a shock
    that swings or wanders.
    """

    time: float
    own: Densities
    kinds: Ints | None
    is_plus: bool
    followed_site: int | None = None
    change: str = ""
    density: float = 0.0
    seen_density: float = 0.0
    average: Densities | None = None
    prefers_average: bool = True
    shock: float | None = None

    def shown(self, view: str) -> Densities:
        is_wanted = view == AVERAGE or (view != DENSITY and self.prefers_average)
        return self.average if is_wanted and self.average is not None else self.own


def shown_kinds(kinds: Ints, parameters: Parameters) -> Ints:
    """Without feedback all cars have entered at the same rate, and so look alike."""
    return kinds if parameters.has_feedback else _AS_IF_MINUS[kinds]


def rows_of(record: SpaceTime) -> list[DiagramRow]:
    own = record.kinds > 0 if record.means is None else record.means[:, 0]
    has_cars = record.interval <= LONGEST_CAR_ROW
    rows: list[DiagramRow] = []
    for index, is_plus in enumerate(record.is_plus.tolist()):
        row = DiagramRow(
            time=record.times[index],
            own=Densities.of(own[index]),
            kinds=shown_kinds(record.kinds[index], record.parameters) if has_cars else None,
            is_plus=is_plus,
        )
        if record.average is not None:
            row = row._replace(average=Densities.of(record.average[index, 0], record.replicas))
        earlier = rows[-1] if rows else None
        rows += with_midway_row(row, earlier, record.parameters)
    return rows


def with_midway_row(
    later: DiagramRow, earlier: DiagramRow | None, parameters: Parameters
) -> list[DiagramRow]:
    """`later`, after a row with each car half way there if cars move several sites in a step.

    Without it a free car lies nearer to its follower's last place than to its own, and seems to
    drive backwards.
    """
    if parameters.top_speed == 1 or earlier is None:
        return [later]
    is_one_step_later = abs(later.time - earlier.time - 1) < 1e-6
    if not is_one_step_later:
        return [later]
    if earlier.kinds is None or later.kinds is None:
        return [later]
    length = len(later.kinds)

    # Pair each car's site before the step with its site after it.
    before = np.flatnonzero(earlier.kinds)
    after = np.flatnonzero(later.kinds)
    if parameters.is_ring and len(before) == len(after):
        if len(after) and after[0] < before[0]:  # the leader has passed the last site
            after = np.append(after[1:], after[0] + length)
    elif later.kinds[0] and not earlier.kinds[0]:  # a car has entered
        after = after[1:]
    paired = min(len(before), len(after))
    halfway = (before[:paired] + after[:paired]) // 2 % length
    after = after[:paired] % length

    kinds = np.zeros_like(later.kinds)
    kinds[halfway] = later.kinds[after]
    followed_sites = halfway[after == later.followed_site].tolist()
    followed = followed_sites[0] if followed_sites else None
    midway = later._replace(time=later.time - 0.5, kinds=kinds, followed_site=followed, change="")
    return [midway, later]


def shows_cars(rows: Sequence[DiagramRow], view: str, sites: int, canvas: Canvas) -> bool:
    fits = sites <= canvas.width * canvas.theme.sites_per_column
    return view in (AUTO, CARS) and fits and all(row.kinds is not None for row in rows)


def draw_line(canvas: Canvas, rows: Sequence[DiagramRow], sites: slice, view: str) -> None:
    """Fill a canvas of one line from its one or two rows."""
    count = sites.stop - sites.start
    followed = [
        (y, row.followed_site - sites.start)
        for y, row in enumerate(rows)
        if row.followed_site is not None and sites.start <= row.followed_site < sites.stop
    ]
    if shows_cars(rows, view, count, canvas):
        kinds = np.zeros((canvas.theme.rows_per_line, count), np.uint8)
        kinds[: len(rows)] = [row.kinds[sites] for row in rows if row.kinds is not None]
        for place in followed:
            kinds[place] = FOLLOWED
        draw_cars(canvas, kinds)
    else:
        draw_density(canvas, np.array([row.shown(view).levels[sites] for row in rows]) / LEVELS)
        if followed:
            _, site = followed[-1]
            canvas.text(site * canvas.width // count, 0, "●", canvas.theme.base.followed)


def has_shock_path(row: DiagramRow, view: str) -> bool:
    """The path is one road's, so it has no place in a mean, and single cars need none."""
    return row.shock is not None and row.kinds is None and row.shown(view).roads == 1


def draw_shock_path(line: Canvas, rows: Sequence[DiagramRow], sites: slice, view: str) -> None:
    """Mark a moving shock in the densities of one line. The noise of one road would hide it."""
    accent = line.theme.base.accent
    for half, row in enumerate(rows):
        if row.shock is None or not has_shock_path(row, view):
            continue
        if not sites.start <= row.shock <= sites.stop:
            continue
        share = (row.shock - sites.start) / (sites.stop - sites.start)
        x = min(int(share * line.width), line.width - 1)
        if line.theme.uses_glyphs or line.theme.colors < 256:
            line.text(x, 0, "▲", accent)
        else:
            line.chars[0, x] = "▀"
            colors = line.fg if half == 0 else line.bg  # of the upper half, or of the lower
            colors[0, x] = accent
