"""Sorting what the terminal sends into keys, replies, and sequences that mean nothing here.

Textual replays a sequence that it does not know as typed text, and so would a reply that a slow
link has split. Letters and digits steer the road, so only whole, known sequences get through.
"""

import re
from collections.abc import Callable

BACKGROUND_QUESTION = "\x1b]11;?\x07"
ESCAPE_KEY = re.compile(r"\x1b(?!\[|O[ABCDHF])")
"""In what the filter lets through, an Escape that begins no known sequence."""
_PASTE_START = "\x1b[200~"
_PASTE_END = "\x1b[201~"
_STRING = r"[\]PX^_][^\x00-\x1f]{0,4096}"
_SEQUENCE = re.compile(
    r"\x1b(?:\[200~.*?\x1b\[201~|(?!\[200~)(?:"
    r"\[[0-?]*(?=\x1b)|"  # one that the next sequence has cut short
    r"\[\[[A-E]|\[M[^\x00-\x1f]{3}|\[\d+\$(?![py])"  # the Linux console, old mice, rxvt
    rf"|\[[0-?]*[ -/]*[@-~]|O[\d;]*[@-~]|{_STRING}(?:\x07|\x1b\\)|[ -~]))",
    re.DOTALL,
)
_UNFINISHED = re.compile(
    rf"\x1b(?:\[200~(?:(?!\x1b\[201~).)*|\[\[|\[M[^\x00-\x1f]{{0,2}}|\[[0-?]*[ -#%-/]*"
    rf"|\[\?[\d;]*\$|O[\d;]*|{_STRING}\x1b?)?\Z",
    re.DOTALL,
)
_KNOWN = re.compile(
    r"\x1b(?:[\[O][ABCDHF]|\[1;[2-8][ABCDHF]|\[[1-8]~|\[Z"  # arrows, the block above, Shift+Tab
    r"|\[<\d{1,3};\d{1,4};\d{1,4}[mM]|\[\?2026;\d\$y)"
)
_KEYPAD_ENTER = "\x1bOM"
# No question is asked from the first line, which tells a reply from Shift+F3's ESC[1;2R.
_CURSOR = re.compile(r"\x1b\[(?!1;(?:[2-9]|1[0-6])R)\d{1,4};(\d{1,4})R")
_START_OF_CURSOR = re.compile(r"\x1b\[\d*;?\d*")
_CURSOR_WITHOUT_ESCAPE = re.compile(r"\[\d+;\d+R")
_BACKGROUND = re.compile(r"\x1b\]11;rgba?:" + "/".join([r"([\da-fA-F]{1,4})"] * 3))
_ESCAPE = "\x1b"
_CTRL_C = "\x03"
_ESCAPE_KEY_SECONDS = 0.04
_SPLIT_SECONDS = 2.0
_LONGEST_PASTE = 4096


class InputFilter:
    """`on_cursor` gets the column of each reply, and `on_background` "light" or "dark"."""

    def __init__(
        self, on_cursor: Callable[[int], None], on_background: Callable[[str], None]
    ) -> None:
        self._on_cursor = on_cursor
        self._on_background = on_background
        self._held = ""
        self._held_since = 0.0

    def keys(self, text: str, now: float, awaits_reply: bool = False) -> str:
        """What was typed. Call this with no text too, so that a lone Escape gets through."""
        released = self._stop_holding(text, now - self._held_since, awaits_reply)
        if not text:
            return released
        if _CTRL_C in text:  # not even a paste that never ends may swallow it
            self._held = ""
            return self.keys(text.partition(_CTRL_C)[0], now) + _CTRL_C
        if awaits_reply and not self._held and _CURSOR_WITHOUT_ESCAPE.match(text):
            text = _ESCAPE + text  # it came so late that its Escape has passed for a key
        text = self._held + text
        unfinished = _UNFINISHED.search(text)
        self._held = unfinished[0] if unfinished else ""
        self._held_since = now
        text = text.removesuffix(self._held)
        if len(self._held) > 2 * _LONGEST_PASTE:
            # The last characters stay, since they may be the first of the paste's end mark.
            self._held = self._held[:_LONGEST_PASTE] + self._held[-len(_PASTE_END) :]
        return released + _SEQUENCE.sub(self._sort, text)

    def _stop_holding(self, text: str, waited: float, awaits_reply: bool) -> str:
        """Give up on a sequence whose rest does not come. Returns Escape if it was that key."""
        if self._held == _ESCAPE:
            if text:
                is_key = waited >= _ESCAPE_KEY_SECONDS and text[0] not in "[]O"
            else:
                is_key = waited >= (_SPLIT_SECONDS if awaits_reply else _ESCAPE_KEY_SECONDS)
            if is_key:
                self._held = ""
                return _ESCAPE
        elif waited >= _SPLIT_SECONDS:
            may_be_the_reply = awaits_reply and _START_OF_CURSOR.fullmatch(self._held)
            if not may_be_the_reply:
                self._held = ""
        return ""

    def _sort(self, match: re.Match[str]) -> str:
        """Act on a reply, and return what of a sequence is for Textual."""
        sequence = match[0]
        if sequence.startswith(_PASTE_START):
            pasted = sequence[len(_PASTE_START) : -len(_PASTE_END)]
            return _PASTE_START + pasted.replace(_ESCAPE, "") + _PASTE_END
        if cursor := _CURSOR.fullmatch(sequence):
            self._on_cursor(int(cursor[1]))
        elif channels := _BACKGROUND.match(sequence):
            levels = [int(digits, 16) / (16 ** len(digits) - 1) for digits in channels.groups()]
            self._on_background("light" if sum(levels) > 1.5 else "dark")
        if sequence == _KEYPAD_ENTER:
            return "\r"
        return sequence if _KNOWN.fullmatch(sequence) else ""
