"""The parts of a frame. What a lesson hides is None in them, or empty.

Those that hold arrays are equal only if they are the same object.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dfc_model.basics.arrays import Floats
from dfc_model.basics.estimate import Estimate
from dfc_tui.drawing.diagram_axes import Mark
from dfc_tui.drawing.diagram_rows import Row
from dfc_tui.drawing.figures import Series
from dfc_tui.drawing.theme import Theme
from dfc_tui.frame.acts import Cue


class Appearance(NamedTuple):
    """If new rows `overwrite` old ones, a terminal needs far fewer bytes than to scroll them."""

    theme: Theme
    overwrites: bool


class Clock(NamedTuple):
    """The picture's time, in words.

    Attributes:
        paces: The speed and what it is for, from the longest wording to the shortest.
        standstill: Why the time does not pass, if it does not.
        way_back: What brings single cars back, if they would not come back by themselves.
    """

    time: str
    paces: tuple[str, ...]
    standstill: str = ""
    way_back: Cue | None = None


class Lane(NamedTuple):
    """One road of the diagram. Beside a twin it has a `title`, and its own two readings."""

    marks: tuple[Mark, ...]
    title: str = ""
    current: str = ""
    travel_time: str = ""


class Diagram(NamedTuple):
    """What stands around the rows. `site_count` sites are in view, from the index `first_site`.

    The pace is meant for a diagram with room for `paced_rows`.
    """

    length: int
    first_site: int
    site_count: int
    is_ring: bool
    has_regimes: bool
    is_hidden: bool
    insists_on_cars: bool
    paced_rows: int
    lanes: tuple[Lane, ...]

    @property
    def sites(self) -> slice:
        return slice(self.first_site, self.first_site + self.site_count)


@dataclass(frozen=True, eq=False)
class Rows:
    """The latest rows in view, which end before the number `end`. A twin may have fewer.

    Within one `edition`, the row of a given number never changes.
    """

    edition: int
    end: int
    by_lane: tuple[tuple[Row, ...], ...]

    def between(self, first: int, end: int, lane: int = 0) -> tuple[Row, ...]:
        """The rows from one number to another, as far as they are here."""
        rows = self.by_lane[lane]
        oldest = self.end - len(rows)
        return rows[max(first - oldest, 0) : max(end - oldest, 0)]


class Signal(NamedTuple):
    """The light at an entrance.

    Attributes:
        plus_share: 1 or 0 for the rate in force. Where that would flicker, α+'s share of the time.
        comparison: The cars that the controller counts against its threshold, such as "52≥50".
    """

    plus_share: float
    comparison: str

    @property
    def label(self) -> str:
        if self.plus_share in (0, 1):
            return "α+" if self.plus_share else "α−"
        return f"α+{self.plus_share:.0%}"


@dataclass(frozen=True, eq=False)
class RoadNow:
    """Each road at the diagram's newest edge, as a row of cars. The first has the `signal`."""

    by_lane: tuple[Row, ...]
    signal: Signal | None


@dataclass(frozen=True, eq=False)
class Densities:
    """One road's, by site. `smoothed` is `measured` without the stripes that fast cars leave."""

    measured: Floats | None
    smoothed: Floats | None
    mean_field: Floats | None
    exact: Floats | None


class Profile(NamedTuple):
    """The densities along each road. The `exact` ones are there only where the mean field fails."""

    by_lane: tuple[Densities, ...]
    threshold: float | None
    mean_field_fails: bool


@dataclass(frozen=True, eq=False)
class Trace:
    """N against the diagram's time, from `begin` to `end`, with N* as its `threshold`."""

    begin: float
    end: float
    curves: tuple[Series, ...]
    threshold: float | None
    is_swinging: bool


class Summary(NamedTuple):
    """The state of the road, and the `reason` for it.

    A predicted one has the `label` and the `phase` by which the map knows it. Any other may have
    a `lead` before its `heading`.
    """

    heading: str
    reason: str
    label: str = ""
    phase: str = ""
    lead: str = ""


@dataclass(frozen=True, eq=False)
class PhaseMap:
    """The predicted phases, over β and the parameter with the symbol `across`.

    `names` covers the unit square, top row first. The road is at `x` and `beta`, perhaps beyond it.
    """

    across: str
    x: float
    beta: float
    names: NDArray[np.str_] | None


class RoadOnTheCurve(NamedTuple):
    """The densities of an open road's two parts, and its current."""

    upstream: float
    downstream: float
    current: float


@dataclass(frozen=True, eq=False)
class FlowMap:
    """A ring's current against its density, up to the current `peak`.

    A line stands at the density `level`, which has that `symbol`. A ring has the `points` that
    were measured on it, and an open `road` is set beside the ring of its drivers.
    """

    is_ring: bool
    peak: float
    curve: Series | None
    level: float | None
    symbol: str
    points: tuple[tuple[float, float], ...] = ()
    road: RoadOnTheCurve | None = None


class Reading(NamedTuple):
    """`in_real_units` is for Krauss cars, in its longer and its shorter wording."""

    name: str
    label: str
    measured: Estimate | None
    predicted: Estimate | None
    in_real_units: tuple[str, str] = ("", "")


class Readings(NamedTuple):
    """`scope` names the road that the predictions are for, and is empty without a theory."""

    lines: tuple[Reading, ...]
    is_measured: bool
    scope: str
    length: int
    speed: tuple[str, str] = ("", "")

    @property
    def heading(self) -> str:
        return "measured" if self.is_measured else "settling"


class Control(NamedTuple):
    """A parameter. `text` is its value as it is shown, and `stops` are those of a slider."""

    name: str
    symbol: str
    words: str
    value: float
    text: str
    low: float
    high: float
    stops: tuple[float, ...]
    is_free: bool
    is_chosen: bool


class Notice(NamedTuple):
    text: str
    is_error: bool = False
    cue: Cue | None = None


class Typing(NamedTuple):
    """A line that is being typed. If it has `choices`, it must be one of them."""

    question: str
    text: str
    is_a_number: bool
    choices: tuple[str, ...] = ()
