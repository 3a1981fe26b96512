"""What a seat tells the server, as a line of JSON each."""

import dataclasses
import json
import typing
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from dfc_model import InputError
from dfc_model.basics.errors import quoted

LONGEST_REPORT = 32_768
GLIMPSE_ROWS = 40
GLIMPSE_SITES = 100


@dataclass(frozen=True)
class Answered:
    """A question, answered alone. `lesson` and `step` are indices."""

    lesson: int
    step: int
    answer: float


@dataclass(frozen=True)
class MetGoal:
    lesson: int
    step: int


@dataclass(frozen=True)
class Voted:
    serial: int
    answer: float


@dataclass(frozen=True)
class Arrived:
    """The student has come to a step, or with a `lesson` of None to free play."""

    lesson: int | None
    step: int


@dataclass(frozen=True)
class SetRoad:
    parameters: dict[str, Any]


@dataclass(frozen=True)
class Measured:
    """The settled density of the road that was last set."""

    density: float


@dataclass(frozen=True)
class Renamed:
    """`owns_the_work` of this seat is what the student replied, or None if they were not asked."""

    name: str
    owns_the_work: bool | None = None


@dataclass(frozen=True)
class GaveCode:
    code: str
    owns_the_work: bool | None = None


@dataclass(frozen=True)
class MovedHand:
    is_up: bool


@dataclass(frozen=True)
class Glimpsed:
    """The latest rows of the diagram in Base64, a byte a site: a Kind, or else a density."""

    rows: str
    width: int
    has_cars: bool
    status: str


@dataclass(frozen=True)
class Failed:
    """A seat's last words. Its own stderr goes nowhere, so that a student sees no server file."""

    fault: str


WorkReport = Answered | MetGoal
Report = (
    WorkReport
    | Voted
    | Arrived
    | SetRoad
    | Measured
    | Renamed
    | GaveCode
    | MovedHand
    | Glimpsed
    | Failed
)


def encoded(report: Report) -> bytes:
    content = {"kind": type(report).__name__, **dataclasses.asdict(report)}
    return json.dumps(content).encode() + b"\n"


def decoded(line: bytes) -> Report:
    """The report, with each field of its declared type. Anything else is an InputError."""
    if len(line) > LONGEST_REPORT:
        raise InputError("it is too long")
    report: Report = checked(line, typing.get_args(Report))
    return report


def checked(text: str | bytes, kinds: Iterable[type]) -> Any:
    """From JSON that is not trusted, one of these dataclasses, which its "kind" names."""
    try:
        content = json.loads(text)
        message = {kind.__name__: kind for kind in kinds}[content.pop("kind")](**content)
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError):
        raise InputError(f"{quoted(text)} is no known report") from None
    for field in dataclasses.fields(message):
        value = getattr(message, field.name)
        if not _is_of_type(value, field.type):
            raise InputError(f"its {field.name} cannot be {quoted(value)}")
    return message


def _is_of_type(value: object, declared: Any) -> bool:
    if typing.get_origin(declared) is dict:
        return isinstance(value, dict)
    allowed = typing.get_args(declared) or (declared,)
    return type(value) in allowed or (type(value) is int and float in allowed)
