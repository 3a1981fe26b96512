"""Prose for the user that carries the names of its arguments as data."""

from collections.abc import Callable, Iterable, Iterator
from string import Formatter
from typing import Any, NamedTuple


class _Argument(NamedTuple):
    name: str


_Piece = str | _Argument


class Message(str):
    """Text in which Python's users see `beta`, a command's --beta, and the app's β.

    The template has each argument's name in backticks, and {} for each value. A value is never
    taken for a name, whatever it holds, unless it is a Message itself or an error that has one.

    >>> message = Message("`{}` cannot be {:g}", "beta", -1.0)
    >>> message.arguments, message.worded(str.upper)
    (('beta',), 'BETA cannot be -1')
    """

    _pieces: tuple[_Piece, ...]

    def __new__(cls, template: str, *values: object) -> "Message":
        return _message_of(_filled(template, iter(values)))

    @staticmethod
    def of(value: object) -> "Message":
        """The message of an error or a warning, or any other value as text without arguments."""
        if isinstance(value, BaseException) and value.args and isinstance(value.args[0], Message):
            value = value.args[0]
        return value if isinstance(value, Message) else _message_of([str(value)])

    @property
    def arguments(self) -> tuple[str, ...]:
        return tuple(piece.name for piece in self._pieces if isinstance(piece, _Argument))

    @property
    def subject(self) -> str | None:
        """The argument that it begins with, if it does."""
        first = self._pieces[0] if self._pieces else ""
        return first.name if isinstance(first, _Argument) else None

    @property
    def plain(self) -> str:
        """With the bare names, as a file has them for its keys."""
        return str(self.worded(str))

    def worded(self, word_for: Callable[[str], str]) -> "Message":
        """With other words for each argument. Those may be a Message that names others."""
        pieces: list[_Piece] = []
        for piece in self._pieces:
            words = word_for(piece.name) if isinstance(piece, _Argument) else piece
            pieces += Message.of(words)._pieces
        return _message_of(pieces)

    def __add__(self, other: str) -> "Message":
        return _message_of([*self._pieces, *Message.of(other)._pieces])

    def __radd__(self, other: str) -> "Message":
        return Message.of(other) + self

    def __reduce__(self) -> tuple[Any, ...]:
        return _message_of, (self._pieces,)


def _message_of(pieces: Iterable[_Piece]) -> Message:
    kept = tuple(piece for piece in pieces if piece)
    texts = (f"`{piece.name}`" if isinstance(piece, _Argument) else piece for piece in kept)
    message = str.__new__(Message, "".join(texts))
    message._pieces = kept
    return message


def _filled(template: str, values: Iterator[object]) -> Iterator[_Piece]:
    for number, part in enumerate(template.split("`")):
        is_name = number % 2 == 1
        if is_name:
            yield _Argument(str(next(values)) if part == "{}" else part)
            continue
        for text, field, form, _ in Formatter().parse(part):
            yield text
            if field is not None:
                value = next(values)
                yield from Message.of(format(value, form) if form else value)._pieces
