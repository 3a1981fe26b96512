"""A list that narrows as its user types."""

from collections.abc import Iterable
from typing import NamedTuple

from dfc_tui.app.popup import Popup
from dfc_tui.control.keys import Action
from dfc_tui.control.prompt import edited
from dfc_tui.drawing.canvas import BOLD, REVERSE, Canvas
from dfc_tui.text.transliteration import spelled_out

_MOVES = {"up": -1, "shift+tab": -1, "down": 1, "tab": 1, "pageup": -10, "pagedown": 10}
_LONGEST_SEARCH = 100
_TOP = 2  # lines above the entries


class Entry(NamedTuple):
    """`about` is a line that stands under the title. `unseen` words are only searched."""

    title: str
    action: Action
    about: str = ""
    unseen: str = ""


class Menu(Popup):
    def __init__(self, question: str, entries: Iterable[Entry]) -> None:
        self._question = question
        self._entries = list(entries)
        self._lines_each = 2 if any(entry.about for entry in self._entries) else 1
        self._search = ""
        self._matches = self._entries
        self._selected = 0
        self._first_shown = 0

    def press(self, key: str, text: str) -> None:
        if key == "escape":
            self.is_closed = True
        elif key == "enter":
            self._choose(self._selected)
        elif key in _MOVES:
            last = len(self._matches) - 1
            self._selected = max(0, min(self._selected + _MOVES[key], last))
        else:
            self._search = edited(self._search, key, text)[:_LONGEST_SEARCH]
            self._matches = _matching(self._entries, self._search)
            self._selected = 0

    def click(self, line: int) -> None:
        if line >= _TOP:
            self._choose(self._first_shown + (line - _TOP) // self._lines_each)

    def draw(self, canvas: Canvas) -> None:
        self._draw_search(canvas)
        canvas.rule(0, 1)
        self._draw_entries(canvas.part(0, _TOP, canvas.width, canvas.height))

    def _choose(self, index: int) -> None:
        if index < len(self._matches):
            self.chosen = self._matches[index].action
            self.is_closed = True

    def _draw_search(self, canvas: Canvas) -> None:
        base = canvas.theme.base
        canvas.text_right(canvas.width - 1, 0, "type to search · esc closes", base.muted)
        x = canvas.text(1, 0, f"{self._question}: ", base.accent, BOLD)
        x = canvas.text(x, 0, self._search)
        canvas.text(x, 0, " ", base.accent, REVERSE)

    def _draw_entries(self, canvas: Canvas) -> None:
        """The entries that match the search, with the selected one in view."""
        base = canvas.theme.base
        if not self._matches:
            canvas.text(1, 0, "Nothing has those words.", base.muted)
        room = max(1, canvas.height // self._lines_each)
        # Scroll no further than it takes to keep the selected entry in view.
        self._first_shown = max(self._first_shown, self._selected - room + 1)
        self._first_shown = min(self._first_shown, self._selected)
        for row, entry in enumerate(self._matches[self._first_shown :][:room]):
            y = row * self._lines_each
            if self._first_shown + row == self._selected:
                canvas.text(0, y, f" {entry.title} ", base.accent, REVERSE)
            else:
                canvas.text(1, y, entry.title)
            canvas.text(3, y + 1, entry.about, base.muted)
        unseen = len(self._matches) - self._first_shown - room
        if unseen > 0:
            canvas.text_right(canvas.width - 1, canvas.height - 1, f" ↓ {unseen} more", base.accent)


def _matching(entries: list[Entry], search: str) -> list[Entry]:
    """The entries that hold every word. The closest come first, and equals keep their order."""
    phrase = " ".join(search.casefold().split())

    def has_all_words(text: str) -> bool:
        both_spellings = f"{text} {spelled_out(text)}".casefold()
        return all(word in both_spellings for word in phrase.split())

    def distance(entry: Entry) -> int:
        title = entry.title.casefold()
        if title.startswith(phrase):
            return 0
        if phrase in title:
            return 1
        return 2 if has_all_words(title) else 3

    found = [
        entry for entry in entries if has_all_words(f"{entry.title} {entry.about} {entry.unseen}")
    ]
    return sorted(found, key=distance)
