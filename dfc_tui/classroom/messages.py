"""What the server tells a seat. Each state is complete, so all but the last may be lost."""

import asyncio
import pickle
import struct
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from dfc_tui.classroom.reports import GaveCode, Renamed
from dfc_tui.frame.acts import Cue
from dfc_tui.frame.frame import Changes
from dfc_tui.lessons.question import Answer, Bar, Question

_SIZE = struct.Struct("!I")


class StepId(NamedTuple):
    """The indices of a lesson in the class's list, and of a step in it."""

    lesson: int
    step: int


class Ballot(NamedTuple):
    """A poll as one student may see it: its `question` has no answer until that is revealed.

    `source` is its step, unless the teacher typed it.
    """

    serial: int
    round: int
    question: Question
    vote: Answer | None
    tally: tuple[Bar, ...] | None
    is_revealed: bool
    source: StepId | None = None


class Place(NamedTuple):
    """A student's step, which is None in free play, and their road."""

    at: StepId | None
    parameters: Mapping[str, Any]


class Move(NamedTuple):
    """An order to go somewhere. A seat obeys once for each `serial`."""

    serial: int
    place: Place


class Notice(NamedTuple):
    """A line for a student, shown once for each `serial`.

    It may ask them for a name, or whose work this seat holds, in order to send a `pending` report.
    """

    serial: int
    text: str
    asks_for_name: bool = False
    cue: Cue | None = None
    pending: Renamed | GaveCode | None = None


@dataclass(frozen=True)
class Work:
    """What counts of a student's work. An answer of None is a question that was only revealed.

    One that is `sealed` was a vote, and its student has not been shown whether it is right.
    """

    answers: Mapping[StepId, Answer | None] = field(default_factory=dict)
    met: frozenset[StepId] = frozenset()
    sealed: frozenset[StepId] = frozenset()


@dataclass(frozen=True, kw_only=True)
class SeatState:
    """All that a seat needs to know of the class.

    Attributes:
        code: The one to rejoin with. A personal code is as secret as a password, and is not sent.
        work: The server's account of it, after `work_heard` of this seat's answers and goals.
        closed_step: A lesson's question that may not be answered until it is put to the vote.
        is_watched: Whether the teacher is looking at this student's road.
        share: Of its usual frames and replicas, which it may have on a busy machine.
    """

    student: int = 0
    name: str = ""
    code: str = ""
    is_listed: bool = False
    needs_a_name: bool = False
    style: tuple[str, ...] = ()
    work: Work = field(default_factory=Work)
    work_heard: int = 0
    ballot: Ballot | None = None
    closed_step: StepId | None = None
    move: Move | None = None
    notice: Notice | None = None
    is_paused: bool = False
    is_presenting: bool = False
    has_hand_up: bool = False
    is_watched: bool = False
    share: float = 1.0

    def is_news_after(self, earlier: "SeatState | None") -> bool:
        """A new share alone shows nothing new, and comes just when there is no time to draw."""
        return earlier is None or earlier != replace(self, share=earlier.share)


class Slide(NamedTuple):
    """What a seat lacks of the teacher's frame."""

    changes: Changes


# What a page sends, and the server passes on


@dataclass(frozen=True)
class Did:
    """An Act, with the `serial` that confirms it, and the number of the `card` that it is for."""

    serial: int
    card: int
    action: str
    control: str = ""
    x: float = 0.0
    y: float = 0.0
    text: str = ""


@dataclass(frozen=True)
class Pressed:
    """A `key` as a browser names it, or "Paste" with its `text`, for that `card`."""

    serial: int
    card: int
    key: str
    text: str = ""


@dataclass(frozen=True)
class Looks:
    """The pixels across one road and the rows that a page has room for, and how it is set."""

    sites: int
    rows: int
    is_light: bool
    is_colorblind: bool
    is_hidden: bool


@dataclass(frozen=True)
class Had:
    """The page's word, once a second, that so many frames have reached it."""

    frames: int


@dataclass(frozen=True)
class Closed:
    """The page has gone, or the server has closed its seat."""


Standing = SeatState | Looks | Had | Closed | Did
"""Of each of these kinds only the latest matters."""
ToSeat = Standing | Slide | Pressed


def framed(message: ToSeat) -> bytes:
    data = pickle.dumps(message)
    return _SIZE.pack(len(data)) + data


async def receive(server: asyncio.StreamReader) -> ToSeat:
    """Pickles go this way alone. What a seat sends back is JSON: see `reports.py`."""
    (size,) = _SIZE.unpack(await server.readexactly(_SIZE.size))
    message: ToSeat = pickle.loads(await server.readexactly(size))
    return message
