"""Reading TOML so that each mistake names its file, its key and the likely fix."""

import math
import re
import tomllib
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar

from dfc_model import InputError
from dfc_model.basics.errors import located_in, named, quoted, suggestion
from dfc_model.basics.message import Message
from dfc_model.basics.ranges import Range
from dfc_tui.text.prose import BULLET, one_line

T = TypeVar("T")
MAX_BYTES = 1024 * 1024  # a scenario of the longest live road, with a rate for each N, fits
# tomllib's memory grows with the square of a key's parts. No key of ours has more than four.
_KEY_PART = r"""[ \t]*+(?:[A-Za-z0-9_-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+"""
_DEEP_KEY = re.compile(rf"(?:^|[\[{{,])(?:{_KEY_PART}\.){{32}}", re.MULTILINE)
# What TOML makes of \beta, \frac and \rho, and inside dollars of \tau and \nu.
_GARBLED = re.compile(r"[\x00-\x08\x0b-\x1f\x7f]|\$[^$ ]*[\t\n][a-z][^$]*\$|\t(au|heta|imes)\b")
_SYNTAX_FIXES = (
    (r"[“”‘’„]", 'use straight quotes ("), not curly ones'),
    (r"[\u00a0\u200b\u202f]", "retype it: it holds an invisible or no-break space"),
    (r"=\s*\d+,\d", "write decimals with a point, as in 0.3"),
    (r"=\s*\.\d", "write a 0 before the point, as in 0.3"),
    (r"=\s*(True|False|TRUE|FALSE|yes|no)\b", "write true or false, in lower case"),
    (r"=\s*[^\W\d]", 'put text in quotes, as in start = "empty"'),
    (r"\\", "write a backslash twice"),
    (r"^\s*\[step\]", "begin each step with [[step]]"),
    (r"^[^=\[]*$|^\s*\w+\s*:", "write key = value"),
)


class TomlTable:
    """One TOML table at `place`. `garbled` and `errors` collect the whole file's faults."""

    def __init__(
        self, content: dict[str, Any], place: str, file: "TomlTable | None" = None
    ) -> None:
        self.content = content
        self.place = place
        self.garbled: list[str] = file.garbled if file is not None else []
        self.errors: list[str] = file.errors if file is not None else []

    def attempt(self, fallback: T, read: Callable[..., T], *arguments: Any) -> T:
        """What `read` gives. A refusal is noted, so that the next error is found too."""
        try:
            return read(*arguments)
        except InputError as error:
            self.errors.append(str(error))
            return fallback

    def note(self, message: str) -> None:
        self.errors.append(str(self.error(message)))

    @classmethod
    def parse(cls, text: str, path: Path) -> "TomlTable":
        if deep := _DEEP_KEY.search(text):
            line = text.count("\n", 0, deep.start()) + 1
            raise InputError(f"{path}, line {line}: this key has too many dotted parts")
        try:
            return cls(tomllib.loads(text), str(path))
        except (ValueError, RecursionError) as error:
            raise InputError(f"{path}: {_syntax_error(str(error), text)}") from None

    def __contains__(self, key: str) -> bool:
        return key in self.content

    def error(self, message: str) -> InputError:
        return InputError(f"{self.place}: {Message.of(message).plain}")

    def allow(self, keys: Iterable[str], fixes: dict[str, str] | None = None) -> None:
        """Note every other key. `fixes` has advice for those that are a known mistake."""
        known = list(keys)
        for key in self.content:
            if key not in known:
                fix = (fixes or {}).get(key) or suggestion(key, known)
                self.note(f"unknown key {quoted(key)}: {fix}")

    def table(self, key: str) -> "TomlTable":
        content = self.content.get(key, {})
        if not isinstance(content, dict):
            self.note(f"{key} must be a table: head it with single brackets")
            content = {}
            self.content[key] = content  # so that it is noted only once
        return TomlTable(content, f"{self.place}, {key}", self)

    def tables(self, key: str, most: int) -> list["TomlTable"]:
        items = self.content.get(key, [])
        if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
            raise self.error(f"begin each {key} with [[{key}]], in double brackets")
        if len(items) > most:
            raise self.error(f"{len(items)} of [[{key}]] are too many: the limit is {most}")
        return [
            TomlTable(item, f"{self.place}, {key} {n}", self) for n, item in enumerate(items, 1)
        ]

    def text(self, key: str, longest: int) -> str:
        return self.attempt("?", self._text, key, self.content.get(key, ""), longest)

    def texts(self, key: str, longest: int) -> tuple[str, ...]:
        return tuple(self.attempt("?", self._text, key, x, longest) for x in self._items(key))

    def choices(self, key: str, known: Iterable[str]) -> tuple[str, ...]:
        return tuple(self.attempt("", self._choice, key, x, list(known)) for x in self._items(key))

    def _items(self, key: str) -> list[Any]:
        """A list, or one value by itself."""
        items = self.content.get(key, [])
        return items if isinstance(items, list) else [items]

    def choice(self, key: str, known: Iterable[str]) -> str:
        return self._choice(key, self.content[key], list(known))

    def _choice(self, key: str, value: object, options: list[str]) -> str:
        if (found := named(value, options)) is None:
            raise self.error(f"{key} cannot be {quoted(value)}: {suggestion(value, options)}")
        return found

    def number(self, key: str, allowed: Range) -> float:
        value = self.content[key]
        if isinstance(value, str):
            raise self.error(f"{key} must be a number from {allowed}, written without quotes")
        with located_in(self.place):
            return allowed.check(key, value)

    def number_or(self, key: str, allowed: Range, default: float) -> float:
        """The default stands in for a number that is missing, or that is noted as wrong."""
        return self.attempt(default, self.number, key, allowed) if key in self else default

    def span(self, key: str, allowed: Range) -> tuple[float, float]:
        """[low, high], or one number for both. inf and -inf leave an end open."""
        value = self.content[key]
        ends = value if isinstance(value, list) else [value, value]
        open_ends = {-math.inf: allowed.low, math.inf: allowed.high}
        ends = [open_ends.get(end, end) if isinstance(end, float) else end for end in ends]
        with located_in(self.place):
            ends = [allowed.check(key, end) for end in ends]
        if len(ends) != 2 or ends[0] > ends[1]:
            raise self.error(f"{key} must be [lowest, highest], as in [0.4, 0.5]")
        return ends[0], ends[1]

    def switch(self, key: str) -> bool:
        value = self.content[key]
        if not isinstance(value, bool):
            raise self.error(f"{key} must be true or false, without quotes, not {quoted(value)}")
        return value

    def _text(self, key: str, value: object, longest: int) -> str:
        if not isinstance(value, str):
            raise self.error(f"{key} must be text in quotes, not {quoted(value)}")
        if _GARBLED.search(value):
            self.garbled.append(
                f"{self.place}: a backslash in {key} has become a control character: write β for "
                "\\beta, as LaTeX is not drawn, or write the backslash twice"
            )
        text = _paragraphs(value) if key in ("text", "explanation") else one_line(value)
        if len(one_line(text)) > longest:
            raise self.error(f"{key} has {len(text):,} characters: shorten it to {longest}")
        return text


def _paragraphs(text: str) -> str:
    """Lines run on, except across a blank one and before an item of a list."""
    parts = []
    for paragraph in re.split(r"\n\s*\n", text.strip()):
        items = [""]
        for line in map(one_line, paragraph.split("\n")):
            if BULLET.match(line):
                items.append(line)
            else:
                items[-1] += f" {line}"
        parts.append("\n".join(item.strip() for item in items if item))
    return "\n\n".join(parts)


def _syntax_error(message: str, text: str) -> str:
    """tomllib's message, with the line that it is about and the likely fix."""
    lines = text.rstrip().split("\n")
    if place := re.search(r"at line (\d+)", message):
        lines = lines[: int(place[1])]
    line = lines[-1]

    fixes = [fix for pattern, fix in _SYNTAX_FIXES if re.search(pattern, line)]
    if fixes:
        fix = fixes[0]
    elif "Cannot" in message:
        fix = "give each key and table once"
    else:
        fix = "check its quotes and brackets"
    return f"{message[:120]} in {line.strip()[:50]!r}: {fix}"
