"""Errors whose message is meant for the user.

A message puts an argument's name in backticks, so that a front end can show it as a flag.
"""

import difflib
import importlib.util
import reprlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

_DASHES = str.maketrans("−–_", "---")


class DfcError(Exception):
    """Something could not be done, for a reason that the message gives."""


class InputError(DfcError, ValueError):
    """An argument or a file was refused."""


class NoTheoryError(InputError):
    """The theory that was asked for does not describe these dynamics."""


class ConvergenceError(DfcError):
    """A solver could not reach its stated accuracy."""


class Interrupted(KeyboardInterrupt):
    """Ctrl+C ended a run; `partial` is its result so far."""

    def __init__(self, partial: Any) -> None:
        super().__init__()
        self.partial = partial

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.partial,)


@contextmanager
def blaming(place: str) -> Iterator[None]:
    """Name a file, or a part of one, in a refusal. Its keys are then no flags."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {str(error).replace('`', '')}") from None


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

    def plain(text: str) -> str:
        return text.strip().casefold().translate(_DASHES)

    return next((n for n in names if isinstance(value, str) and plain(n) == plain(value)), None)


def check_choice(name: str, value: object, choices: Iterable[str]) -> str:
    options = list(choices)
    if (found := named(value, options)) is None:
        raise InputError(f"`{name}` must be one of {', '.join(options)}, not {quoted(value)}")
    return found


def is_installed(module: str) -> bool:
    return importlib.util.find_spec(module) is not None


def install_hint(extra: str) -> str:
    return f'run pip install ".[{extra}]" in the dfc-tui folder'


def require_extra(module: str, extra: str, purpose: str) -> None:
    if not is_installed(module):
        raise InputError(f"{purpose} needs {module}: {install_hint(extra)}")
