"""The rows of a space-time diagram: as they are recorded, and as one view shows them."""

from typing import NamedTuple

import numpy as np

from dfc_model import Kind, Parameters, SpaceTime
from dfc_model.basics.arrays import Floats, Ints
from dfc_model.basics.ranges import AUTO

CARS = "cars"
DENSITY = "density"
AVERAGE = "average"
VIEWS = AUTO, CARS, DENSITY, AVERAGE
LONGEST_CAR_ROW = 1.0
"""In time units or steps. Across longer rows paths break up, and in cells false ones appear."""
LONGEST_PIXEL_ROW = 4.0
"""Among hundreds of rows the eye still finds the cars' paths, up to this time between rows."""
LEVELS = 255
FOLLOWED = len(Kind)
"""Stands in for the Kind of the car that is followed."""
_AS_IF_MINUS = np.array(
    [Kind.EMPTY, Kind.MINUS_MOVING, Kind.MINUS_MOVING, Kind.MINUS_STANDING, Kind.MINUS_STANDING],
    np.uint8,
)


class Row(NamedTuple):
    """One row as a viewer gets it. A painter shows its cars if it can, and else its density.

    Attributes:
        time: When it ends.
        levels: The mean density of each site over its time, from 0 to LEVELS.
        roads: How many roads are in that mean.
        kinds: The Kind of each site at its end, or None where the density is the better picture.
        is_brief: Whether it is so short that cells can show its cars too.
        is_plus: Whether α+ was in force at its end.
        followed_site: Where the followed car was, counted from 0.
        change: The symbol of what was changed in it.
        shock: The site of a shock that swings or wanders.
    """

    time: float
    levels: Ints
    roads: int = 1
    kinds: Ints | None = None
    is_brief: bool = True
    is_plus: bool = False
    followed_site: int | None = None
    change: str = ""
    shock: float | None = None


class Densities(NamedTuple):
    """A row's mean density by site, from 0 to LEVELS, over so many `roads`."""

    levels: Ints
    roads: int = 1

    @classmethod
    def of(cls, densities: Floats, roads: int = 1) -> "Densities":
        return cls((np.clip(densities, 0, 1) * LEVELS + 0.5).astype(np.uint8), roads)


class RecordedRow(NamedTuple):
    """A Row with all that any view needs.

    `own` is the density of this road alone. `average` is that of all its replicas, which the
    automatic view shows if `prefers_average`.
    """

    time: float
    own: Densities
    kinds: Ints | None
    is_plus: bool
    is_brief: bool = True
    followed_site: int | None = None
    change: str = ""
    average: Densities | None = None
    prefers_average: bool = True
    shock: float | None = None

    def shown(self, view: str) -> Row:
        """As one of VIEWS has it. A shock's path is one road's, so it has no place in a mean."""
        wants_mean = view == AVERAGE or (view != DENSITY and self.prefers_average)
        levels, roads = self.average if wants_mean and self.average is not None else self.own
        return Row(
            time=self.time,
            levels=levels,
            roads=roads,
            kinds=self.kinds if view in (AUTO, CARS) else None,
            is_brief=self.is_brief,
            is_plus=self.is_plus,
            followed_site=self.followed_site,
            change=self.change,
            shock=self.shock if roads == 1 else None,
        )


def shown_kinds(kinds: Ints, parameters: Parameters) -> Ints:
    """Without feedback all cars have entered at the same rate, and so look alike."""
    return kinds if parameters.has_feedback else _AS_IF_MINUS[kinds]


def rows_of(record: SpaceTime) -> list[RecordedRow]:
    """A recorded diagram as the rows that the painters take."""
    own = record.kinds > 0 if record.means is None else record.means[:, 0]
    has_cars = record.interval <= LONGEST_CAR_ROW
    rows: list[RecordedRow] = []
    for index, is_plus in enumerate(record.is_plus.tolist()):
        row = RecordedRow(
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
    later: RecordedRow, earlier: RecordedRow | None, parameters: Parameters
) -> list[RecordedRow]:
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
