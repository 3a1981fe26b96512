"""Typer options whose values are read, and refused, by the model's own rules.

An option that is left out is None, so that a preset, a file or the model can supply its value.
Its `default` is only shown.
"""

import inspect
import keyword
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Annotated, Any

import typer

from dfc_model.basics.errors import InputError, check_choice, named, quoted
from dfc_model.basics.message import Message
from dfc_model.basics.ranges import AUTO, Range
from dfc_tui.drawing.theme import can_encode_glyphs
from dfc_tui.text.transliteration import spelled_out
from dfc_tui.text.wording import exact_number, flag, with_flags


class Refusal(typer.BadParameter):
    """A bad value of an option, in a message that names the flag already."""

    def format_message(self) -> str:
        return self.message


Option = inspect.Parameter
"""An argument of a command, annotated for Typer. `@command` puts them in its signature."""


def option(
    name: str, meaning: str, default: object = None, short: str = "", kind: Any = str, **more: Any
) -> Option:
    """An option for Typer. `meaning` and `default` make its help, and `more` goes to Typer."""
    shown = exact_number(default) if isinstance(default, float) else default
    text = f"{meaning}." if shown is None else f"{meaning}. Default: {shown}."
    if not can_encode_glyphs(sys.stdout.encoding):
        text = spelled_out(text)
    flags = [flag(name), short] if short else [flag(name)]
    info = typer.Option(*flags, help=text, show_default=False, **more)
    return annotated(name, kind, info)


def annotated(name: str, kind: Any, info: Any) -> Option:
    annotation: Any = Annotated[kind | None, info]
    if keyword.iskeyword(name):
        name += "_"
    return Option(name, Option.KEYWORD_ONLY, default=None, annotation=annotation)


def switch(name: str, meaning: str, **more: Any) -> Option:
    return option(name, meaning, kind=bool, **more)


def number(name: str, allowed: Range, meaning: str, default: object = None, **more: Any) -> Option:
    parse = allowed.parse
    more |= {"metavar": "N" if allowed.whole else "X"}
    if name != "seed":  # whose range would only be noise
        meaning = f"{meaning}: {allowed}"
    return option(name, meaning, default, parser=refusing(parse, name), **more)


def number_or_auto(name: str, allowed: Range, meaning: str, default: object, **more: Any) -> Option:
    def parse(name: str, text: str) -> float | str:
        return named(text, [AUTO]) or allowed.parse(name, text)

    more |= {"metavar": "N", "parser": refusing(parse, name), "autocompletion": lambda: [AUTO]}
    return option(name, f"{meaning}: {AUTO}, or {allowed}", default, **more)


def choice(
    name: str, known: Iterable[str], meaning: str, default: object = None, **more: Any
) -> Option:
    names = list(known)
    parser = refusing(lambda _, text: check_choice(name, text, names), name)
    more |= {"metavar": "NAME", "parser": parser, "autocompletion": lambda: names}
    return option(name, f"{meaning}: {', '.join(names)}", default, **more)


def path(name: str, meaning: str, default: object = None, **more: Any) -> Option:
    more.setdefault("metavar", "FILE")
    return option(name, meaning, default, kind=Path, parser=refusing(_path, name), **more)


def refusing(parse: Callable[[str, str], object], name: str) -> Callable[[str], object]:
    """A parser for Typer, which turns the model's InputError into a refusal of the flag."""

    def parser(text: str) -> object:
        try:
            return parse(name, text)
        except InputError as error:
            raise Refusal(with_flags(error)) from None

    return parser


def _path(name: str, text: str) -> Path:
    try:
        return Path(text).expanduser()
    except RuntimeError:
        raise InputError(Message("`{}`: no such home folder: {}", name, quoted(text))) from None
