"""What a seat sends to the server, and what of it the server has yet to hear."""

import base64
import dataclasses
from collections.abc import Callable
from typing import Any

import numpy as np

from dfc_model.model.parts import Part
from dfc_tui.classroom import reports
from dfc_tui.classroom.messages import StepId, Work
from dfc_tui.control.cockpit import Cockpit
from dfc_tui.drawing.density_view import binned
from dfc_tui.frame.frame import Window
from dfc_tui.framing.framer import Framer
from dfc_tui.simulation.simulation import Simulation
from dfc_tui.text.wording import HIDDEN, reading

_SETTLED = 10  # × L time units, before a density goes on the class's map


def road_for_the_server(simulation: Simulation) -> dict[str, Any]:
    """Without a table of rates, which is long, and which no student can change."""
    parameters = simulation.parameters
    fields = {
        field.name: getattr(parameters, field.name) for field in dataclasses.fields(parameters)
    }
    return fields | {"entry_rates": None}


class Reporter:
    def __init__(self, send: Callable[[reports.Report], None]) -> None:
        self.send = send
        self._work_sent: list[reports.WorkReport] = []
        self._last_arrival: reports.Arrived | None = None
        self._last_road: reports.SetRoad | None = None

    def send_work(self, report: reports.WorkReport) -> None:
        self._work_sent.append(report)
        self.send(report)

    def with_unheard(self, work: Work, heard: int) -> Work:
        """The server's account, and the reports that it had not heard when it gave that.

        A student may answer and go on before the server replies. Once it has, its word holds.
        """
        answers = dict(work.answers)
        met = set(work.met)
        for report in self._work_sent[heard:]:
            at = StepId(report.lesson, report.step)
            if isinstance(report, reports.Answered):
                answers.setdefault(at, report.answer)
            else:
                met.add(at)
        return Work(answers, frozenset(met), work.sealed)

    def forget_place(self) -> None:
        """After a move, the place is reported afresh."""
        self._last_arrival = None
        self._last_road = None

    def send_place(self, at: StepId | None, simulation: Simulation, with_road: bool) -> None:
        """A new step goes at once. A new road waits for `with_road`, as a held key would flood."""
        arrival = reports.Arrived(None, 0) if at is None else reports.Arrived(*at)
        has_moved = arrival != self._last_arrival
        if has_moved or with_road:
            road = reports.SetRoad(road_for_the_server(simulation))
            if road != self._last_road:
                self._last_road = road
                self.send(road)
        if has_moved:
            self._last_arrival = arrival
            self.send(arrival)

    def send_density(self, simulation: Simulation) -> None:
        average = simulation.history.average
        parameters = simulation.parameters
        has_a_map = not parameters.stated_in(Part.RING | Part.TABLE)
        if has_a_map and average.age > _SETTLED * parameters.length:
            self.send(reports.Measured(average.density))

    def send_glimpse(self, cockpit: Cockpit) -> None:
        """The latest rows of this student's frame, for the teacher to look at."""
        frame = Framer(cockpit, Window(rows=reports.GLIMPSE_ROWS, map_size=(0, 0))).frame()
        rows = () if frame.diagram.is_hidden else frame.rows.by_lane[0][-reports.GLIMPSE_ROWS :]
        width = min(frame.diagram.length, reports.GLIMPSE_SITES)
        has_cars = width == frame.diagram.length and all(
            row.kinds is not None and row.is_brief for row in rows
        )
        if has_cars or not rows:
            cells = np.array([row.kinds for row in rows])
        else:
            cells = binned(np.array([row.levels for row in rows], float), width)
        status = ", ".join(
            f"{line.label} {reading(line.name, line.measured) if line.measured else HIDDEN}"
            for line in frame.readings.lines
        )
        if frame.card and frame.card.status:
            status += f" · {frame.card.status}"
        data = base64.b64encode(cells.astype(np.uint8).tobytes()).decode()
        self.send(reports.Glimpsed(rows=data, width=width, has_cars=has_cars, status=status))
