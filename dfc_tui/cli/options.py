"""Options as records, so that commands can share them and each range is stated once."""

import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from dfc_model.model.errors import InputError, check_choice, quoted
from dfc_model.model.ranges import Range
from dfc_tui.wording import exact_number, flag


@dataclass(frozen=True)
class Option:
    """`kind` is a Range, a tuple of choices, or one of bool, str, Path and list.

    `default` is only shown: an option that is left out has no value, so that a preset, a file
    or the model can supply one.
    """

    name: str
    kind: Range | tuple[str, ...] | type
    meaning: str
    default: object = None
    metavar: str | None = None
    alias: str | None = None
    positional: bool = False

    def parse(self, text: Any) -> Any:
        if isinstance(self.kind, Range):
            return self.kind.parse(self.name, text)
        if isinstance(self.kind, tuple):
            return check_choice(self.name, text.lower().replace("−", "-"), self.kind)
        if self.kind is Path:
            try:
                return Path(text).expanduser()
            except RuntimeError:
                raise InputError(f"`{self.name}`: no such home folder: {quoted(text)}") from None
        return text

    def parameter(self) -> inspect.Parameter:
        """Typer takes every value as text, so that `parse` words all refusals alike."""
        if self.positional:
            info = typer.Argument(help=self._help(), metavar=self.metavar, show_default=False)
        else:
            names = filter(None, (flag(self.name), self.alias))
            info = typer.Option(
                *names, help=self._help(), metavar=self._metavar(), show_default=False
            )
        kind: Any = (
            bool if self.kind is bool else list[str] | None if self.kind is list else str | None
        )
        return inspect.Parameter(
            self.name + "_",  # `from` is a keyword
            inspect.Parameter.KEYWORD_ONLY,
            default=False if self.kind is bool else None,
            annotation=Annotated[kind, info],
        )

    def _metavar(self) -> str:
        if isinstance(self.kind, Range):
            return "N" if self.kind.whole else "X"
        return self.metavar or ("FILE" if self.kind is Path else "NAME")

    def _help(self) -> str:
        allowed = ", ".join(self.kind) if isinstance(self.kind, tuple) else self.kind
        shows_range = isinstance(allowed, str | Range) and self.name != "seed"
        text = f"{self.meaning}: {allowed}." if shows_range else f"{self.meaning}."
        shown = exact_number(self.default) if isinstance(self.default, float) else self.default
        return text if shown is None else f"{text} Default: {shown}."


def typer_command(
    options: Iterable[Option], run: Callable[[dict[str, Any]], int | None]
) -> Callable[..., int | None]:
    """A function whose signature Typer reads, and which hands `run` the values that were given."""
    by_name = {option.name + "_": option for option in options}

    def command(**texts: Any) -> int | None:
        given = {name: text for name, text in texts.items() if text not in (None, False, [])}
        return run({by_name[name].name: by_name[name].parse(text) for name, text in given.items()})

    parameters = [option.parameter() for option in by_name.values()]
    command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return command
