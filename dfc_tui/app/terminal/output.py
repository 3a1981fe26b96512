"""What is written to the terminal."""

import os
import re
import select
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

_STYLE = re.compile(r"\x1b\[([\d;]*)m")
_CODE = re.compile(r"[34]8;5;\d+|[34]8;2;\d+;\d+;\d+|\d+")


class Output:
    """A file for Textual's writer thread. A lost terminal ends the app, not that thread."""

    def __init__(self, descriptor: int, on_lost: Callable[[], None]) -> None:
        self._descriptor = descriptor
        self._on_lost = on_lost

    def write(self, text: str) -> None:
        data = text.encode(errors="replace")
        while data:
            try:
                written = os.write(self._descriptor, data)
                data = data[written:]
            except BlockingIOError:
                select.select([], [self._descriptor], [])
            except OSError:
                self._on_lost()
                return

    def flush(self) -> None:
        """Nothing is buffered."""


def cursor_to(column: int, line: int) -> str:
    """The sequence that moves the cursor. Its column and line count from 0."""
    return f"\x1b[{line + 1};{column + 1}H"


class _Pen(NamedTuple):
    effects: tuple[str, ...] = ()
    foreground: str = "39"
    background: str = "49"


def compacted(text: str) -> str:
    """The same picture in half the bytes: Textual sets and resets all of each run's style."""
    first, *rest = _STYLE.split(text)
    parts = [first]
    pen = _Pen()
    wanted = _Pen()
    for codes, run in zip(rest[::2], rest[1::2], strict=True):
        wanted = _restyled(wanted, codes)
        if run:
            switch, pen = _switch(pen, wanted, is_blank=run.isspace())
            parts += [switch, run]
    last_switch, _ = _switch(pen, wanted, is_blank=False)
    return "".join(parts) + last_switch


@lru_cache(maxsize=4096)
def _restyled(pen: _Pen, codes: str) -> _Pen:
    """The pen after the codes of one escape sequence."""
    for code in _CODE.findall(codes or "0"):
        is_color = len(code) > 1
        if code == "0":
            pen = _Pen()
        elif is_color and code.startswith(("3", "9")):
            pen = pen._replace(foreground=code)
        elif is_color and code.startswith(("4", "10")):
            pen = pen._replace(background=code)
        else:
            pen = pen._replace(effects=(*pen.effects, code))
    return pen


@lru_cache(maxsize=4096)
def _switch(pen: _Pen, wanted: _Pen, is_blank: bool) -> tuple[str, _Pen]:
    """The shortest way to a style, and the pen that it leaves."""
    codes: list[str] = []
    if pen.effects != wanted.effects:
        pen = _Pen(wanted.effects)
        codes = ["0", *wanted.effects]
    if is_blank and not wanted.effects:
        wanted = wanted._replace(foreground=pen.foreground)
    if pen.foreground != wanted.foreground:
        codes.append(wanted.foreground)
    if pen.background != wanted.background:
        codes.append(wanted.background)
    sequence = f"\x1b[{';'.join(codes)}m" if codes else ""
    return sequence, wanted
