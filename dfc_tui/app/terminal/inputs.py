"""What a terminal can tell the app, and which whole sequence means what."""

import re
import unicodedata
from typing import NamedTuple

BACKGROUND_QUESTION = "\x1b]11;?\x07"
KITTY_QUESTION = "\x1b_Gi=31,a=q,s=1,v=1,f=24;AAAA\x1b\\"  # would an image of one pixel do?
NAME_QUESTION = "\x1b[>q"
CELL_QUESTION = "\x1b[16t"
ATTRIBUTES_QUESTION = "\x1b[c"


class Key(NamedTuple):
    """`name` is Textual's, and `text` is what the key types."""

    name: str
    text: str = ""


class Mouse(NamedTuple):
    """`buttons` is xterm's code. The column and the line count from 0."""

    buttons: int
    column: int
    line: int
    is_release: bool


class Paste(NamedTuple):
    text: str


class CursorReply(NamedTuple):
    column: int


class BackgroundReply(NamedTuple):
    """Either "light" or "dark"."""

    name: str


class SyncReply(NamedTuple):
    """Whether the terminal can show a frame all at once."""

    is_supported: bool


class KittyReply(NamedTuple):
    """The terminal draws images by kitty's protocol."""


class NameReply(NamedTuple):
    """What the terminal calls itself."""

    name: str


class CellReply(NamedTuple):
    """The size of a cell, in pixels."""

    width: int
    height: int


class AttributesReply(NamedTuple):
    has_sixels: bool


GraphicsReply = KittyReply | NameReply | CellReply | AttributesReply
Reply = CursorReply | BackgroundReply | SyncReply | GraphicsReply
Input = Key | Mouse | Paste | Reply

ESCAPE = Key("escape")
INTERRUPT = Key("ctrl+c")
BACK_TAB = Key("shift+tab")

_CONTROL_KEYS = {8: "backspace", 9: "tab", 10: "enter", 13: "enter", 27: "escape", 127: "backspace"}
_BY_FINAL = {"A": "up", "B": "down", "C": "right", "D": "left", "H": "home", "F": "end"}
_BY_NUMBER = {1: "home", 3: "delete", 4: "end", 5: "pageup", 6: "pagedown", 7: "home", 8: "end"}
_KEYPAD = dict(zip("pqrstuvwxynojmkXl", "0123456789./*-+=,", strict=True))
_SHIFT = 1
_CTRL = 4
_LOCKS = 64 | 128
_OLD_MOUSE_OFFSET = 32
_BACKGROUND = re.compile(r"11;rgba?:" + "/".join([r"([\da-fA-F]{1,4})"] * 3))
_NUMBERS = re.compile(r"(?:\d{1,6}(?:;\d{1,6})*)?")


def key_of(character: str) -> Key | None:
    code = ord(character)
    if code in _CONTROL_KEYS:
        return Key(_CONTROL_KEYS[code])
    if 1 <= code <= 26:
        return Key(f"ctrl+{chr(code + 96)}")
    if not character.isprintable():
        return None
    if character.isalnum():
        return Key(character, character)
    return Key(unicodedata.name(character).lower().replace(" ", "_"), character)


def single_shift(parameters: str, final: str) -> Key | None:
    """ESC O, which the arrows and the keypad send in application mode."""
    if final in _KEYPAD:
        return key_of(_KEYPAD[final])
    name = "enter" if final == "M" else _BY_FINAL.get(final)
    return Key(name) if name and not parameters else None


def control_sequence(parameters: str, final: str) -> Input | None:
    """ESC [, with its parameter and intermediate bytes. None if it means nothing here."""
    if final == "y" and parameters.startswith("?2026;"):
        return SyncReply(parameters in ("?2026;1$", "?2026;2$"))
    if final == "c" and parameters.startswith("?"):
        return AttributesReply(has_sixels="4" in parameters.split(";")[1:])
    is_mouse = parameters.startswith("<")
    digits = parameters.removeprefix("<")
    if not _NUMBERS.fullmatch(digits):
        return None
    numbers = [int(number) for number in digits.split(";") if number]
    if final in "Mm" and len(numbers) == 3:
        buttons, column, line = numbers
        if is_mouse:
            return _mouse(buttons, column, line, is_release=final == "m")
        return _mouse_without_releases(buttons - _OLD_MOUSE_OFFSET, column, line)
    if final == "t" and len(numbers) == 3 and numbers[0] == 6:
        return CellReply(width=numbers[2], height=numbers[1])
    if is_mouse or len(numbers) > 2:
        return None
    if final == "R" and len(numbers) == 2:
        # No question is asked from the first line, which tells a reply from Shift+F3's ESC[1;2R.
        line, column = numbers
        return None if line == 1 and 2 <= column <= 16 else CursorReply(column)
    return _special_key(numbers, final)


def old_mouse(report: bytes) -> Mouse | None:
    """The three bytes after ESC [ M, which may lie above 127."""
    return _mouse_without_releases(*(byte - _OLD_MOUSE_OFFSET for byte in report))


def control_string(text: str) -> Reply | None:
    if text == "Gi=31;OK":
        return KittyReply()
    if text.startswith(">|"):
        return NameReply(text[2:])
    if not (channels := _BACKGROUND.match(text)):
        return None
    levels = [int(digits, 16) / (16 ** len(digits) - 1) for digits in channels.groups()]
    return BackgroundReply("light" if sum(levels) > 1.5 else "dark")


def _special_key(numbers: list[int], final: str) -> Key | None:
    """With Alt, or any modifier that the app has no use for, it is no key at all."""
    code = numbers[0] if numbers else 1
    modifiers = (numbers[1] - 1) & ~_LOCKS if len(numbers) == 2 else 0
    name = None
    if final == "u":  # the kitty protocol, in a terminal that was left in it
        if modifiers == _CTRL and ord("a") <= code <= ord("z"):
            return Key(f"ctrl+{chr(code)}")
        name = _CONTROL_KEYS.get(code)
    elif final == "~":
        name = _BY_NUMBER.get(code) if numbers else None
    elif final == "Z":
        return BACK_TAB
    elif code == 1:
        name = _BY_FINAL.get(final)
    if name is None or modifiers not in (0, _SHIFT):
        return None
    return Key(f"shift+{name}" if modifiers else name)


def _mouse_without_releases(buttons: int, column: int, line: int) -> Mouse | None:
    """The older protocols have one code for the release of any button."""
    is_release = buttons & 0b1100011 == 3
    return _mouse(buttons & ~3 if is_release else buttons, column, line, is_release)


def _mouse(buttons: int, column: int, line: int, is_release: bool) -> Mouse | None:
    is_known = 0 <= buttons < 128 and column > 0 and line > 0
    return Mouse(buttons, column - 1, line - 1, is_release) if is_known else None
