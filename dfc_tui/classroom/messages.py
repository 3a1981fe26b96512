"""What the server tells a seat. Each message is complete, so all but the last may be lost."""

import asyncio
import pickle
import struct
from typing import Any, NamedTuple

from dfc_tui.control.viewport import Viewport
from dfc_tui.lessons.lesson import LessonStep
from dfc_tui.simulation.history import Snapshot

GLIMPSE_ROWS, GLIMPSE_SITES = 40, 100
"""The most that a seat sends of its diagram, while the teacher looks at it."""
_SIZE = struct.Struct("!I")


class Question(NamedTuple):
    """A poll as one student may see it: its step has no answer until that is revealed."""

    serial: int
    round: int
    step: LessonStep
    vote: int | None
    tally: tuple[int, ...] | None
    is_revealed: bool
    source: tuple[int, int] | None = None
    """The indices of the lesson and the step that it was taken from."""


class Place(NamedTuple):
    """Where a student is: indices of a lesson and a step, and what is done in each lesson.

    An answer of 0 is a question that the teacher revealed before this student had voted.
    """

    lesson: int | None
    step: int
    answers: dict[int, dict[int, int]]
    met: dict[int, set[int]]
    parameters: dict[str, Any]
    ring: float | None = None


class SeatState(NamedTuple):
    """A seat acts on `move` and `notice` once for each new serial number in front of them."""

    name: str = ""
    code: str = ""
    is_paused: bool = False
    is_presenting: bool = False
    question: Question | None = None
    move: tuple[int, Place] | None = None
    notice: tuple[int, str] | None = None
    closed_step: tuple[int, int] | None = None
    """A lesson's question that may not be answered until it is put to the vote."""
    has_hand_up: bool = False
    is_watched: bool = False
    style: tuple[str, ...] = ()


class Slide(NamedTuple):
    """The teacher's road, with only those rows that the seat has not had."""

    snapshot: Snapshot
    viewport: Viewport


def framed(message: SeatState | Slide) -> bytes:
    data = pickle.dumps(message)
    return _SIZE.pack(len(data)) + data


async def receive(server: asyncio.StreamReader) -> SeatState | Slide:
    """Pickles go this way alone. What a seat sends back is JSON."""
    (size,) = _SIZE.unpack(await server.readexactly(_SIZE.size))
    message: SeatState | Slide = pickle.loads(await server.readexactly(size))
    return message
