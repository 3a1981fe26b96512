"""The diagram's part of a frame: its rows, and the marks on its axis."""

import itertools

import numpy as np

from dfc_model import Estimate
from dfc_model.theory.prediction import PHASE_THEORY
from dfc_tui.control.view import Viewport
from dfc_tui.drawing.diagram_axes import PREDICTED_SHOCK, Mark, bottleneck_mark, detector_marks
from dfc_tui.drawing.diagram_rows import CARS, RecordedRow, Row
from dfc_tui.frame.frame import Frame, continued
from dfc_tui.frame.parts import Diagram, Lane, Rows
from dfc_tui.framing.sight import Sight
from dfc_tui.simulation.history import History
from dfc_tui.text.wording import HIDDEN, reading

_EDITIONS = itertools.count()
_SPARE_ROWS = 4  # a line may be half filled, and its margin needs the time before it
_NO_SITES = np.zeros(0, np.uint8)


def diagram_of(sight: Sight, viewport: Viewport) -> Diagram:
    parameters = sight.parameters
    return Diagram(
        length=parameters.length,
        first_site=viewport.first,
        site_count=viewport.count,
        is_ring=parameters.is_ring,
        has_regimes=parameters.has_feedback and sight.shows_diagram,
        is_hidden=not sight.shows_diagram,
        insists_on_cars=sight.simulation.scene.view == CARS,
        paced_rows=sight.simulation.rule.audience.rows,
        lanes=tuple(_lane(sight, history) for history in sight.histories),
    )


def _lane(sight: Sight, history: History) -> Lane:
    marks = tuple(_marks(sight, history))
    if len(sight.histories) == 1:
        return Lane(marks)
    title = "without control" if history.is_twin else "with control"
    if not sight.shows_readings:
        return Lane(marks, title)
    estimates = history.average.estimates()
    if not history.average.age:  # No time has passed, so nothing was measured.
        estimates = dict.fromkeys(estimates, Estimate())
    current, travel_time = (
        reading(name, Estimate(estimates[name].mean)) if sight.shows_reading(name) else HIDDEN
        for name in ("current", "travel_time")
    )
    return Lane(marks, title, current, travel_time)


def _marks(sight: Sight, history: History) -> list[Mark]:
    """A shock that swings or wanders has no predicted place. Its rows mark where it was."""
    parameters = history.parameters
    marks = detector_marks(parameters)
    prediction = PHASE_THEORY.answer_if_any(parameters)
    is_shown = sight.shows_theory and sight.shows_diagram and not history.period
    if is_shown and prediction and prediction.shock_position is not None:
        marks.append(Mark(PREDICTED_SHOCK, prediction.shock_position * parameters.length))
    if sight.has_control("bottleneck"):
        marks.append(bottleneck_mark(parameters))
    return marks


class RowsInView:
    """Each recorded row is made into a Row once, unless the way that it is shown changes."""

    def __init__(self) -> None:
        self._rows = Rows(next(_EDITIONS), 0, ((),))
        self._shown_as: object = None

    def of(self, sight: Sight, rows_back: int, room: int) -> Rows:
        """The latest that a diagram has `room` for, up to so many rows before the present."""
        end = sight.history.row_count - rows_back
        room += _SPARE_ROWS
        # The newest row decides for all in view, so that the legend is true of them all.
        prefers_average = all(
            row.prefers_average for row in sight.history.rows_between(end - 1, end)
        )
        simulation = sight.simulation
        roads = (simulation.run_number, len(sight.histories))
        what_is_shown = (simulation.scene.view, sight.shows_diagram, sight.shows_theory)
        shown_as = (roads, what_is_shown, prefers_average, room)
        earlier = self._rows
        goes_on = shown_as == self._shown_as and end >= earlier.end
        if goes_on and end == earlier.end:
            return earlier

        first = max(end - room, earlier.end if goes_on else 0)
        by_lane = tuple(
            tuple(_shown(row, sight, prefers_average) for row in history.rows_between(first, end))
            for history in sight.histories
        )
        new = Rows(earlier.edition if goes_on else next(_EDITIONS), end, by_lane)
        self._rows = continued(earlier, new, room)
        self._shown_as = shown_as
        return self._rows


def _shown(recorded: RecordedRow, sight: Sight, prefers_average: bool) -> Row:
    if not sight.shows_diagram:
        return Row(recorded.time, _NO_SITES, change=recorded.change)
    row = recorded._replace(prefers_average=prefers_average).shown(sight.simulation.scene.view)
    return row if sight.shows_theory else row._replace(shock=None)


class SlideRows:
    """Another's rows, for a diagram with more room than theirs, or with less.

    Cars keep their rows. Longer rows are repeated or passed over, so both see the same time.
    """

    def __init__(self) -> None:
        self._rows = Rows(next(_EDITIONS), 0, ((),))
        self._theirs: Rows | None = None
        self._room = 0
        self._owed = 0.0

    def of(self, slide: Frame, room: int) -> Rows:
        """The latest that there is `room` for."""
        theirs = slide.rows
        had = self._theirs
        earlier = self._rows
        goes_on = had is not None and (had.edition, self._room) == (theirs.edition, room)
        first = had.end if had and goes_on else 0
        self._theirs = theirs
        self._room = room
        if goes_on and first == theirs.end:
            return earlier

        by_lane: list[list[Row]] = [[] for _ in theirs.by_lane]
        change = ""
        for number in range(max(first, theirs.end - len(theirs.by_lane[0])), theirs.end):
            (row,) = theirs.between(number, number + 1)
            self._owed += 1 if row.is_brief else room / slide.diagram.paced_rows
            change = row.change or change
            while self._owed >= 1 or not (goes_on or by_lane[0]):
                self._owed = max(self._owed - 1, 0)
                for lane, rows in enumerate(by_lane):
                    in_lane = theirs.between(number, number + 1, lane)
                    rows += [each._replace(change=change) for each in in_lane]
                change = ""
        end = len(by_lane[0]) + (earlier.end if goes_on else 0)
        new = Rows(earlier.edition if goes_on else next(_EDITIONS), end, tuple(map(tuple, by_lane)))
        self._rows = continued(earlier, new, room + _SPARE_ROWS)
        return self._rows
