"""Everything that can happen in a class and is kept. The journal stores these names and fields.

A `student` is a number, a `task` is an id, and a `step` counts from 1.
"""

from dataclasses import dataclass
from datetime import datetime
from typing import Any, NamedTuple

from dfc_tui.lessons.question import Answer

CLASS_ID = "class_id"
STATED = "stated code="
ALL, SOMETHING, NOTHING = "all", "something", "nothing"


class Event:
    pass


class Entry(NamedTuple):
    """`time` is ISO 8601, with its offset."""

    time: str
    event: Event


def now() -> str:
    return datetime.now().astimezone().isoformat("T", "seconds")


# The class


@dataclass
class Opened(Event):
    """The server began. `options` are those of its command that a resumed one takes over.

    They also hold the CLASS_ID, which tells this class from every other.
    """

    host: str
    port: int
    password: str | None
    options: dict[str, Any]


@dataclass
class Imported(Event):
    """The events before this one were made from these rows, which were a class's whole record."""

    rows: list[list[str]]


@dataclass
class LessonKept(Event):
    """`source` is the teacher's file, or empty for one of ours. Its tasks follow."""

    lesson: str
    source: str
    text: str


@dataclass
class TaskSet(Event):
    """A `question`, or without one a goal. One that the teacher typed has no lesson."""

    task: str
    lesson: str
    step: int | None
    question: dict[str, Any] | None


@dataclass
class Assigned(Event):
    """The lesson counts for the marks."""

    lesson: str


@dataclass
class ListTaken(Event):
    """From now on only those on the list get in. `columns` are its identity columns."""

    columns: list[str]
    delimiter: str


# The teacher


@dataclass
class Sent(Event):
    """Newcomers begin at this step. With `everyone`, all the others go there too."""

    lesson: str
    step: int
    is_closed: bool = False
    everyone: bool = True


@dataclass
class StepOpened(Event):
    """The question that was sent closed can be answered."""


@dataclass
class Asked(Event):
    task: str
    round: int


@dataclass
class TallyShown(Event):
    with_answer: bool


@dataclass
class Revealed(Event):
    task: str


@dataclass
class PollClosed(Event):
    pass


# A student


@dataclass
class StudentEvent(Event):
    student: int


@dataclass
class Joined(StudentEvent):
    name: str


@dataclass
class Listed(StudentEvent):
    """`identity` has their cells of the list, and `keys` the code that a teacher stated there.

    `code_tells` is how far their personal code says who they are in other classes.
    """

    name: str
    identity: dict[str, str]
    keys: list[str]
    code_tells: str = SOMETHING


@dataclass
class Unlisted(StudentEvent):
    pass


@dataclass
class CodeGiven(StudentEvent):
    code: str


@dataclass
class Resumed(StudentEvent):
    pass


@dataclass
class Left(StudentEvent):
    pass


@dataclass
class Renamed(StudentEvent):
    name: str


@dataclass
class Styled(StudentEvent):
    style: list[str]


@dataclass
class Moved(StudentEvent):
    """To a step, or with a `lesson` of None to free play."""

    lesson: str | None
    step: int
    parameters: dict[str, Any]


@dataclass
class Answered(StudentEvent):
    """Alone, after so many `seconds` on the step. They are then shown the right answer."""

    task: str
    answer: Answer
    seconds: float | None = None


@dataclass
class Voted(StudentEvent):
    task: str
    answer: Answer
    round: int


@dataclass
class MetGoal(StudentEvent):
    task: str
    seconds: float | None = None


@dataclass
class Merged(StudentEvent):
    """This was a second seat of the `heir`."""

    heir: int


@dataclass
class SignedOut(StudentEvent):
    """The tokens that their pages have kept no longer count."""


@dataclass
class Dismissed(StudentEvent):
    """The teacher has closed their seat. Their work is kept, but not their vote in an open poll."""


@dataclass
class Removed(StudentEvent):
    pass


KINDS = {kind.__name__: kind for kind in (*Event.__subclasses__(), *StudentEvent.__subclasses__())}
