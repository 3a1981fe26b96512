"""The rows of a space-time diagram, and the choice between its views."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dfc_model import Kind, Parameters, SpaceTime
from dfc_model.model.arrays import Floats, Ints
from dfc_model.model.ranges import AUTO
from dfc_tui.drawing.canvas import Canvas
from dfc_tui.drawing.cars_view import FOLLOWED, draw_cars
from dfc_tui.drawing.density_view import draw_density

CARS, DENSITY, AVERAGE = "cars", "density", "average"
VIEWS = AUTO, CARS, DENSITY, AVERAGE
LONGEST_CAR_ROW = 1.0
"""In time units or steps. Across longer rows paths break up, and false ones appear."""
PLUS_KINDS = (Kind.PLUS_MOVING, Kind.PLUS_STANDING)
LEVELS = 255


class DiagramRow(NamedTuple):
    """The road up to `time`. `change` is the symbol of what was changed in it.

    `means` is [all cars or those from α+, site]. `kinds` is None if the row is too long for cars.
    `average` is `means` over all `roads`, and the automatic view shows it if `prefers_average`.
    """

    time: float
    means: Ints
    kinds: Ints | None
    is_plus: bool
    followed_site: int | None = None
    change: str = ""
    density: float = 0.0
    seen_density: float = 0.0
    average: Ints | None = None
    roads: int = 1
    prefers_average: bool = True

    def shown(self, view: str) -> tuple[Ints, int]:
        """The densities that a view draws, and of how many roads they are the mean."""
        is_wanted = view == AVERAGE or (view != DENSITY and self.prefers_average)
        if is_wanted and self.average is not None:
            return self.average, self.roads
        return self.means, 1


def packed(means: Floats) -> Ints:
    return (np.clip(means, 0, 1) * LEVELS + 0.5).astype(np.uint8)


def rows_of(record: SpaceTime) -> list[DiagramRow]:
    kinds, means, is_ring = record.kinds, record.means, record.ring is not None
    if means is None:
        means = np.stack([kinds > 0, np.isin(kinds, PLUS_KINDS)], 1)
    has_cars = record.interval <= LONGEST_CAR_ROW
    rows: list[DiagramRow] = []
    for index, is_plus in enumerate(record.is_plus.tolist()):
        later = DiagramRow(
            record.times[index], packed(means[index]), kinds[index] if has_cars else None, is_plus
        )
        if record.average is not None:
            later = later._replace(average=packed(record.average[index]), roads=record.replicas)
        rows += with_midway_row(later, rows[-1] if rows else None, record.parameters, is_ring)
    return rows


def with_midway_row(
    later: DiagramRow, earlier: DiagramRow | None, parameters: Parameters, is_ring: bool
) -> list[DiagramRow]:
    """`later`, after a row with each car half way there if cars move several sites in a step.

    Without it a free car lies nearer to its follower's last place than to its own, and seems to
    drive backwards.
    """
    if (parameters.vmax or 1) == 1 or not earlier or abs(later.time - earlier.time - 1) >= 1e-6:
        return [later]
    if earlier.kinds is None or later.kinds is None:
        return [later]
    before, after = np.flatnonzero(earlier.kinds), np.flatnonzero(later.kinds)
    if is_ring and len(before) == len(after):
        laps = int(len(after) and after[0] < before[0])
        after = np.append(after[laps:], after[:laps] + len(later.kinds))
    else:
        after = after[int(bool(later.kinds[0]) and not earlier.kinds[0]) :][: len(before)]
    midway = np.zeros_like(later.kinds)
    places, after = (before[: len(after)] + after) // 2 % len(midway), after % len(midway)
    midway[places] = later.kinds[after]
    followed = places[after == later.followed_site].tolist() or [None]
    half = later._replace(time=later.time - 0.5, kinds=midway, followed_site=followed[0], change="")
    return [half, later]


def shows_cars(rows: Sequence[DiagramRow], view: str, sites: int, canvas: Canvas) -> bool:
    fits = sites <= canvas.width * canvas.theme.sites_per_column
    return view in (AUTO, CARS) and fits and all(row.kinds is not None for row in rows)


def draw_line(canvas: Canvas, rows: Sequence[DiagramRow], sites: slice, view: str) -> None:
    """Fill a canvas of one line from its one or two rows."""
    count, per_line = sites.stop - sites.start, canvas.theme.rows_per_line
    followed = [
        (y, row.followed_site - sites.start)
        for y, row in enumerate(rows)
        if row.followed_site is not None and sites.start <= row.followed_site < sites.stop
    ]
    if shows_cars(rows, view, count, canvas):
        kinds = np.zeros((per_line, count), np.uint8)
        kinds[: len(rows)] = [row.kinds[sites] for row in rows if row.kinds is not None]
        for place in followed:
            kinds[place] = FOLLOWED
        draw_cars(canvas, kinds)
    else:
        means = np.array([row.shown(view)[0][:, sites] for row in rows]) / LEVELS
        draw_density(canvas, means[:, 0], means[:, 1])
        for _, site in followed[-1:]:
            canvas.text(site * canvas.width // count, 0, "●", canvas.theme.base.followed)
