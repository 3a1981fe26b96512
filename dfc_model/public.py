"""What the public functions and their results have in common."""

import dataclasses
import functools
import inspect
import sys
import time
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, ClassVar, ParamSpec, TypeVar

import numpy as np

from dfc_model.basics.errors import ConvergenceWarning, quoted
from dfc_model.basics.estimate import Estimate
from dfc_model.kernels.compiling import watching_the_compiler
from dfc_model.model.parameters import Parameters

P = ParamSpec("P")
T = TypeVar("T")
Progress = Callable[[float, float], None]
"""Called with the work done and the work planned, which may grow."""
COMPILING = "compiling its kernel, this once"

_MOST_WARNINGS = 3


def public(function: Callable[P, T]) -> Callable[P, T]:
    """Check `parameters`, show `progress=True`, and warn the caller of a doubtful result."""
    signature = inspect.signature(function)

    @functools.wraps(function)
    def call(*arguments: P.args, **keywords: P.kwargs) -> T:
        if "parameters" in signature.parameters:
            road = arguments[0] if arguments else keywords.get("parameters", keywords)
            require_parameters(road, function.__name__)
        with _shown(keywords.get("progress"), function.__name__) as progress:
            if "progress" in keywords:
                keywords["progress"] = progress
            result = function(*arguments, **keywords)
        _warn_of(getattr(result, "warnings", ()))
        return result

    return call


def _warn_of(doubts: Sequence[str]) -> None:
    """One warning for them all, which points at the line that called the public function."""
    if not doubts:
        return
    lines = list(doubts[:_MOST_WARNINGS])
    if len(doubts) > _MOST_WARNINGS:
        lines.append(f"{len(doubts) - _MOST_WARNINGS} more are in .warnings.")
    warnings.warn("\n".join(lines), ConvergenceWarning, stacklevel=3)


def note(progress: Progress | None, text: str) -> None:
    """Say which stage the work is in, to a progress line that has a method `note` to show that."""
    if show := getattr(progress, "note", None):
        show(text)


def without_warning(function: Callable[P, T]) -> Callable[P, T]:
    """A public function without its warning, for a caller that passes `.warnings` on itself."""
    return function.__wrapped__  # type: ignore[attr-defined, no-any-return]


def require_parameters(value: object, function: str) -> None:
    if not isinstance(value, Parameters):
        given = value if isinstance(value, Mapping) else {}
        road = ", ".join(f"{name}={quoted(each)}" for name, each in given.items()) or "beta=0.3"
        raise TypeError(f"{function} takes a road, as in {function}(Parameters({road}))")


class _ProgressLine:
    """One line on stderr that rewrites itself, which a notebook shows as a terminal does."""

    def __init__(self, label: str) -> None:
        self._label = label
        self._stage = ""
        self._next_time = 0.0

    def __call__(self, done: float, planned: float) -> None:
        if time.monotonic() > self._next_time:
            self._next_time = time.monotonic() + 0.25
            self.write(f"{done / (planned or 1):4.0%} {self._stage}")

    def note(self, text: str) -> None:
        self._stage = text

    def note_compiling(self, has_begun: bool) -> None:
        self.write(COMPILING if has_begun else "")

    def write(self, text: str) -> None:
        print(f"\r{self._label}: {text:{len(COMPILING)}}", end="", file=sys.stderr, flush=True)


@contextmanager
def _shown(progress: Any, label: str) -> Iterator[Progress | None]:
    """Yield the function that shows the progress: a line of our own for True, or the caller's."""
    if progress is not True:
        yield progress or None
        return
    line = _ProgressLine(label)
    try:
        with watching_the_compiler(line.note_compiling):
            yield line
        line.write("100%")
    finally:
        print(file=sys.stderr)


class Result:
    """A dataclass that compares by value, and whose repr shows the members named in `_shown`."""

    _shown: ClassVar[tuple[str, ...]]

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and _are_equal(self._compared(), other._compared())

    def _compared(self) -> object:
        """What two equal results have in common."""
        return self

    def __hash__(self) -> int:
        return hash(type(self))

    def __repr__(self) -> str:
        names = [name for name in ("parameters", *self._shown) if hasattr(self, name)]
        values = {name: getattr(self, name) for name in names}
        if not getattr(self, "complete", True):
            values["complete"] = False
        if doubts := getattr(self, "warnings", ()):
            values["warnings"] = doubts
        lines = (
            f"  {name}: {_brief(value)}" for name, value in values.items() if value is not None
        )
        return "\n".join([type(self).__name__, *lines])


def _are_equal(one: Any, other: Any) -> bool:
    """Equality by value, through dataclasses, containers and arrays, where NaN equals NaN."""
    if dataclasses.is_dataclass(one) and type(one) is type(other):
        names = [field.name for field in dataclasses.fields(one) if field.compare]
        return all(_are_equal_members(getattr(one, name), getattr(other, name)) for name in names)
    if isinstance(one, np.ndarray) or isinstance(other, np.ndarray):
        return np.array_equal(one, other, equal_nan=np.asarray(one).dtype.kind == "f")
    if isinstance(one, dict) and isinstance(other, dict):
        return one.keys() == other.keys() and all(_are_equal_members(one[k], other[k]) for k in one)
    if isinstance(one, tuple | list) and isinstance(other, tuple | list):
        return len(one) == len(other) and all(map(_are_equal, one, other))
    return bool(one == other)


def _are_equal_members(one: Any, other: Any) -> bool:
    """A result within another is compared in its own way."""
    return bool(one == other) if isinstance(one, Result) else _are_equal(one, other)


def _brief(value: object) -> str:
    """A value on one line. A long one is given by its size."""
    if isinstance(value, Estimate):
        return str(value)
    if isinstance(value, np.ndarray):
        return f"array of shape {value.shape}"
    if isinstance(value, list | tuple) and value and not isinstance(value[0], float):
        first = value[0]
        return f"{first} (1 of {len(value)})" if isinstance(first, str) else f"{len(value):,}"
    return f"{value:.6g}" if isinstance(value, float) else str(value)
