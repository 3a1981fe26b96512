"""Sorting what the terminal sends into keys, replies, and sequences that mean nothing here.

Textual replays a sequence that it does not know as typed text, and so would a reply that a slow
link has split. Letters and digits steer the road, so only whole, known sequences get through.
"""

import re
from collections.abc import Callable

BACKGROUND_QUESTION = "\x1b]11;?\x07"
_PASTE_START, _PASTE_END = "\x1b[200~", "\x1b[201~"
_STRING = r"[\]PX^_][^\x00-\x1f]{0,4096}"
_SEQUENCE = re.compile(
    r"\x1b(?:\[200~.*?\x1b\[201~|(?!\[200~)(?:"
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
# The question is asked from the top left corner, which tells its reply from Shift+F3's ESC[1;2R.
_CURSOR = re.compile(r"\x1b\[(?!1;([2-9]|1[0-6])R)\d+;\d+R")
_BACKGROUND = re.compile(r"\x1b\]11;rgba?:" + "/".join([r"([\da-fA-F]{1,4})"] * 3))
_ESCAPE_KEY_SECONDS, _SPLIT_SECONDS = 0.04, 2.0
_LONGEST_PASTE = 4096


class InputFilter:
    def __init__(self, on_cursor: Callable[[], None], on_background: Callable[[str], None]) -> None:
        self._on_cursor, self._on_background = on_cursor, on_background
        self._held, self._held_since = "", 0.0

    def keys(self, text: str, now: float) -> str:
        """What was typed. Call this with no text too, so that a lone Escape gets through."""
        is_escape, released = self._held == "\x1b", ""
        if now - self._held_since >= (
            _ESCAPE_KEY_SECONDS if is_escape and not text else _SPLIT_SECONDS
        ):
            released, self._held = "\x1b" * is_escape, ""
        if not text:
            return released
        if "\x03" in text:  # not even a paste that never ends may swallow Ctrl+C
            self._held = ""
            return self.keys(text.partition("\x03")[0], now) + "\x03"
        text = self._held + text
        unfinished = _UNFINISHED.search(text)
        self._held, self._held_since = unfinished[0] if unfinished else "", now
        text = text.removesuffix(self._held)
        if len(self._held) > 2 * _LONGEST_PASTE:
            self._held = self._held[:_LONGEST_PASTE] + self._held[-len(_PASTE_END) :]
        return released + _SEQUENCE.sub(self._sort, text)

    def _sort(self, match: re.Match[str]) -> str:
        sequence = match[0]
        if sequence.startswith(_PASTE_START):
            pasted = sequence[len(_PASTE_START) : -len(_PASTE_END)]
            return _PASTE_START + pasted.replace("\x1b", "") + _PASTE_END
        if _CURSOR.fullmatch(sequence):
            self._on_cursor()
        elif channels := _BACKGROUND.match(sequence):
            levels = [int(digits, 16) / (16 ** len(digits) - 1) for digits in channels.groups()]
            self._on_background("light" if sum(levels) > 1.5 else "dark")
        return sequence if _KNOWN.fullmatch(sequence) else "\r" * (sequence == _KEYPAD_ENTER)
