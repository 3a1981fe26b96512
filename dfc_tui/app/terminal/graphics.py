"""Finding out whether a terminal draws pixels, and keeping its pictures up to date."""

import re
import time
from collections.abc import Callable, Sequence
from typing import Protocol

from dfc_tui.app.terminal.inputs import (
    ATTRIBUTES_QUESTION,
    CELL_QUESTION,
    KITTY_QUESTION,
    NAME_QUESTION,
    CellReply,
    GraphicsReply,
    KittyReply,
    NameReply,
)
from dfc_tui.app.terminal.kitty import KittyEncoder
from dfc_tui.app.terminal.output import cursor_to
from dfc_tui.app.terminal.sixels import SixelEncoder
from dfc_tui.drawing.picture import UNDER_A_PICTURE, Picture
from dfc_tui.drawing.theme import PIXELS, Cell, Theme

PATIENCE_SECONDS = 3.0
"""A terminal that has not answered by then counts as one without pixels, until it does."""
_SMALLEST_CELL = Cell(2, 4)
_LARGEST_WINDOW = (8000, 4500)  # in pixels; a terminal may claim anything
_COVERED_CELLS = re.compile(f"{UNDER_A_PICTURE}+")
_ALL_AT_ONCE = "\x1b[?2026h{}\x1b[?2026l"


class Encoder(Protocol):
    def changes_to(self, pictures: Sequence[Picture]) -> str: ...

    def removal(self) -> str: ...


class Graphics:
    """A terminal's pictures. Its methods return what is to be written, and need one thread.

    After each round of questions, `on_answer` gets the size of a cell, or None for no pixels.
    """

    def __init__(self, theme: Theme, on_answer: Callable[[Cell | None], None]) -> None:
        self._theme = theme
        self._on_answer = on_answer
        self._encoder: Encoder | None = None
        self._cell: Cell | None = None
        self._window = (0, 0)
        self._is_believed = True
        self._open_rounds = 0
        self._asked_at = 0.0
        self._covered: set[tuple[int, int, int]] = set()

    @property
    def awaits_reply(self) -> bool:
        return self._open_rounds > 0 and time.monotonic() < self._asked_at + PATIENCE_SECONDS

    def first_questions(self, window: tuple[int, int], cell: Cell | None) -> str:
        """Ask an empty screen for its graphics. Kitty's question may print, so it is wiped."""
        if not self._theme.asks_for_pixels:
            return ""
        unsafe = f"\x1b[H{KITTY_QUESTION}{NAME_QUESTION}\x1b[H\x1b[2K"
        return unsafe * (not self._theme.is_unsure_of_pixels) + self._ask(window, cell)

    def questions_after_a_resize(self, window: tuple[int, int], cell: Cell | None) -> str:
        """The font may have changed. The `window` is in cells, and `cell` is the system's guess."""
        return self.removal() + self._ask(window, cell) if self._encoder else ""

    def _ask(self, window: tuple[int, int], cell: Cell | None) -> str:
        self._window = window
        self._cell = cell
        self._open_rounds += 1
        self._asked_at = time.monotonic()
        return CELL_QUESTION + ATTRIBUTES_QUESTION

    def hear(self, reply: GraphicsReply) -> None:
        """Nearly every terminal gives its attributes, so that reply ends a round."""
        if not self._open_rounds:
            return
        if isinstance(reply, KittyReply):
            self._encoder = self._encoder or KittyEncoder()
        elif isinstance(reply, NameReply):  # Zellij claims sixels, whatever its host can do.
            self._is_believed = "zellij" not in reply.name.lower() or self._theme.blocks == PIXELS
        elif isinstance(reply, CellReply):
            self._cell = Cell(*reply)
        else:
            # Sixels come first, since those that have both follow kitty's protocol only in part.
            if not self._is_believed:
                self._encoder = None
            elif reply.has_sixels and not isinstance(self._encoder, SixelEncoder):
                self._encoder = SixelEncoder()
            self._open_rounds -= 1
            self._on_answer(self._cell if self._encoder and self._has_a_likely_cell() else None)

    def give_up_if_silent(self) -> None:
        if self._open_rounds and self._encoder is None:
            self._on_answer(None)

    def _has_a_likely_cell(self) -> bool:
        limits = zip(
            self._cell or (0, 0), _SMALLEST_CELL, self._window, _LARGEST_WINDOW, strict=True
        )
        return all(least <= pixels <= most / max(cells, 1) for pixels, least, cells, most in limits)

    def changes_to(self, pictures: Sequence[Picture]) -> str:
        """Write this after each frame's text. It is empty if nothing has changed."""
        if self._encoder is None:
            return ""
        covered = {
            (picture.column, picture.line + y, picture.columns)
            for picture in pictures
            for y in range(picture.lines)
        }
        # Old text would show again wherever the terminal drops a picture.
        wiping = "".join(
            f"{cursor_to(x, y)}\x1b[{count}X" for x, y, count in covered - self._covered
        )
        self._covered = covered
        changes = wiping + self._encoder.changes_to(pictures)
        return changes and _ALL_AT_ONCE.format(changes)

    def removal(self) -> str:
        """Write this before the screen is cleared. The next pictures are then sent whole."""
        self._covered = set()
        return self._encoder.removal() if self._encoder else ""


def around_pictures(text: str) -> str:
    """The cursor skips the cells under a picture, since writing there would make it flicker."""
    return _COVERED_CELLS.sub(lambda cells: f"\x1b[{len(cells[0])}C", text)
