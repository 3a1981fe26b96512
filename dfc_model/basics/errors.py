"""Errors whose message is meant for the user."""

import difflib
import reprlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from dfc_model.basics.message import Message

_DASHES = str.maketrans("−–_", "---")


class DfcError(Exception):
    """Something could not be done, for a reason that the message gives.

    >>> issubclass(InputError, DfcError) and issubclass(ConvergenceError, DfcError)
    True
    """

    @property
    def arguments(self) -> tuple[str, ...]:
        """The names of the arguments that the message is about."""
        return Message.of(self).arguments


class InputError(DfcError, ValueError):
    """An argument or a file was refused. The message names it, and says what is allowed.

    >>> dfc.Parameters(beta=-1)
    Traceback (most recent call last):
    dfc_model.basics.errors.InputError: `beta` must be a number from 0 to 100, not -1
    """


class NoTheoryError(InputError):
    """The theory that was asked for does not describe this road. `measure` always works.

    >>> dfc.predict(dfc.Parameters(dynamics="krauss"))
    Traceback (most recent call last):
    dfc_model.basics.errors.NoTheoryError: no theory gives the phases of Krauss car following...
    """


class ConvergenceError(DfcError):
    """`meanfield` or `exact` could not reach its stated accuracy, and so gives no answer.

    >>> issubclass(ConvergenceError, InputError)
    False
    """


class ConvergenceWarning(UserWarning):
    """A result is doubtful: its road had not settled, or its run was too short for its errors.

    A call emits it once, and the result keeps each reason in `warnings`. To make it an error:

    >>> import warnings
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", ConvergenceWarning)
    ...     dfc.measure(dfc.Parameters(length=10), time=1000, replicas=2, seed=1)
    Traceback (most recent call last):
    dfc_model.basics.errors.ConvergenceWarning: Too few replicas: ...
    """


class OutputError(DfcError):
    """The work was done, and one of its files could not be written. `result` is whole."""

    def __init__(self, message: str, result: Any = None) -> None:
        super().__init__(message)
        self.result = result


class Interrupted(KeyboardInterrupt):
    """Ctrl+C ended a run. `partial` is its result so far, whose `complete` is False.

    >>> def ctrl_c(done, planned):
    ...     raise KeyboardInterrupt
    >>> try:
    ...     dfc.measure(dfc.Parameters(), progress=ctrl_c)
    ... except Interrupted as interruption:
    ...     interruption.partial.complete
    False
    """

    def __init__(self, partial: Any) -> None:
        super().__init__()
        self.partial = partial

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.partial,)


@contextmanager
def located_in(place: str) -> Iterator[None]:
    """Name a file, or a part of one, in a refusal. Its keys are then no flags."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {Message.of(error).plain}") from None


def quoted(value: object) -> str:
    """A user's value, shortened and with control characters escaped."""
    if isinstance(value, int) and abs(value) > 10**30:
        return "a number of over 30 digits"
    return reprlib.repr(value)


def suggestion(word: object, known: Iterable[str]) -> str:
    """The likely fix for a word that is not among the known ones."""
    options = list(known)
    close = difflib.get_close_matches(str(word)[:80].lower(), options, n=1)
    return f"did you mean {close[0]}?" if close else f"use one of {', '.join(options)}"


def named(value: object, names: Iterable[str]) -> str | None:
    """The name that a value spells. Flags, files and arguments all ignore case and kind of dash."""

    def folded(text: str) -> str:
        return text.strip().casefold().translate(_DASHES)

    if not isinstance(value, str):
        return None
    return next((name for name in names if folded(name) == folded(value)), None)


def check_choice(name: str, value: object, choices: Iterable[str]) -> str:
    """The choice that a value spells, or an InputError that lists them all."""
    options = list(choices)
    if (found := named(value, options)) is None:
        raise InputError(
            Message("`{}` must be one of {}, not {}", name, ", ".join(options), quoted(value))
        )
    return found
