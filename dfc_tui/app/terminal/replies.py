"""Taking the terminal's replies out of the stream of keys."""

import re
from collections.abc import Callable

BACKGROUND_QUESTION = "\x1b]11;?\x07"
_REPLY = re.compile(r"\x1b\[\d+;\d+R|\x1b\]11;(?P<color>[^\x07\x1b]{0,40})(\x07|\x1b\\)")
_BEGINNING = re.compile(r"\x1b(\[[\d;]{0,12}|\][^\x07\x1b]{0,44}\x1b?)?\Z")
_CHANNELS = re.compile(r"rgba?:" + "/".join([r"([\da-fA-F]{1,4})"] * 3))
_ESCAPE_KEY_SECONDS, _SPLIT_REPLY_SECONDS = 0.04, 2.0


class ReplyFilter:
    """A slow link may split a reply, whose last half would read as keys: R raises ρ*."""

    def __init__(self, on_cursor: Callable[[], None], on_background: Callable[[str], None]) -> None:
        self._on_cursor, self._on_background = on_cursor, on_background
        self._held, self._held_since = "", 0.0

    def keys(self, text: str, now: float) -> str:
        """What was typed. Call this with no text too, so that a lone Escape gets through."""
        if not text:
            patience = _ESCAPE_KEY_SECONDS if self._held == "\x1b" else _SPLIT_REPLY_SECONDS
            if now - self._held_since < patience:
                return ""
            released, self._held = self._held, ""
            return released
        text = _REPLY.sub(self._consume, self._held + text)
        beginning = _BEGINNING.search(text)
        self._held, self._held_since = beginning[0] if beginning else "", now
        return text.removesuffix(self._held)

    def _consume(self, reply: re.Match[str]) -> str:
        if reply["color"] is None:
            self._on_cursor()
        elif channels := _CHANNELS.match(reply["color"]):
            levels = [int(digits, 16) / (16 ** len(digits) - 1) for digits in channels.groups()]
            self._on_background("light" if sum(levels) > 1.5 else "dark")
        return ""
