"""The bytes from a terminal, as keys, clicks and replies: a state machine after ECMA-48.

Letters steer the road and digits vote. So a byte is a key only in the ground state, and a sequence
that is unknown, or that never ends, is dropped whole.
"""

import codecs
import math
from collections.abc import Callable

from dfc_tui.app.terminal import inputs
from dfc_tui.app.terminal.inputs import ESCAPE, INTERRUPT, Input, Key, Paste, Reply

ESCAPE_SECONDS = 0.3
"""An Escape is a key once no sequence has followed it for so long."""
_TAIL_SECONDS = 2.0  # for the rest of a sequence, which a slow link has split
_ALT_SECONDS = 0.04  # Alt sends an Escape with its key, and no hand is so quick

_ESC = 0x1B
_BELL = 0x07
_CTRL_C = 0x03
_TAB = 0x09
_SPACE = 0x20
_FINALS = range(0x40, 0x7F)
_INTRODUCERS = b"[O]_"
_STRING_INTRODUCERS = b"]PX^_"
_PASTE_END = b"\x1b[201~"
_LONGEST = 4096  # bytes that are kept of a sequence or a paste

_State = Callable[[int], None]


class Decoder:
    """Each state is a method that takes the next byte."""

    def __init__(self) -> None:
        self._state: _State = self._ground
        self._text = codecs.getincrementaldecoder("utf-8")("ignore")
        self._body = bytearray()
        self._found: list[Input] = []
        self._last_bytes_at = -math.inf
        self._has_lost_its_tail = False  # the last key was an Escape, perhaps only by being late
        self._is_late_tail = False
        self._follows_an_escape = False

    def feed(self, data: bytes, now: float, awaits_reply: bool = False) -> list[Input]:
        """What these bytes complete. Call it with none too, so that a lone Escape gets through.

        While the app `awaits_reply`, the link may be slow, and more patience is needed.
        """
        self._give_up_waiting(data, now - self._last_bytes_at, awaits_reply)
        if data:
            self._take_up_a_late_tail(data, now - self._last_bytes_at, awaits_reply)
            self._last_bytes_at = now
        for byte in data:
            self._take(byte)
        found = self._found
        self._found = []
        return found

    def _take(self, byte: int) -> None:
        if byte == _CTRL_C:  # not even a paste that never ends may swallow it
            self._end(None)
            self._found.append(INTERRUPT)
        else:
            self._state(byte)

    # What the clock decides

    def _give_up_waiting(self, data: bytes, waited: float, awaits_reply: bool) -> None:
        if self._state == self._escape:
            patience = _TAIL_SECONDS if awaits_reply else ESCAPE_SECONDS
            if data and data[0] not in _INTRODUCERS:
                patience = math.inf if _begins_with_a_tail(data) else _ALT_SECONDS
            if waited > patience:
                self._end(None)
                self._found.append(ESCAPE)
                self._has_lost_its_tail = True
        elif self._state != self._ground and waited > _TAIL_SECONDS:
            of_replies = (self._control_sequence, self._control_string, self._string_terminator)
            if not (awaits_reply and self._state in of_replies):
                self._end(None)

    def _take_up_a_late_tail(self, data: bytes, waited: float, awaits_reply: bool) -> None:
        if not self._has_lost_its_tail:
            return
        is_in_time = waited <= _TAIL_SECONDS or awaits_reply
        is_a_tail = _begins_with_a_tail(data) or (awaits_reply and data[0] in b"[]_P")
        if is_in_time and is_a_tail:
            self._begin(self._escape)
            self._is_late_tail = True
        self._has_lost_its_tail = False

    # The states

    def _ground(self, byte: int) -> None:
        if byte == _ESC:
            self._text.reset()
            self._begin(self._escape)
            return
        for character in self._text.decode(bytes([byte])):
            if key := inputs.key_of(character):
                self._found.append(key)

    def _escape(self, byte: int) -> None:
        if byte == _ESC:
            if self._follows_an_escape:
                self._found.append(ESCAPE)
            self._follows_an_escape = True
        elif byte == ord("["):
            self._begin(self._control_sequence)
        elif byte == ord("O"):
            self._begin(self._single_shift)
        elif byte == _TAB:  # as the Linux console sends Shift+Tab
            self._end(inputs.BACK_TAB)
        elif byte in _STRING_INTRODUCERS:
            self._begin(self._control_string)
        else:  # Alt with a key, whose further bytes of UTF-8 are nothing by themselves
            self._end(None)

    def _control_sequence(self, byte: int) -> None:
        """Take the next byte after ESC [, which may end the sequence or begin a longer report."""
        body = self._body.decode("latin-1")
        if byte < _SPACE:
            self._break_off(byte)
        elif not body and byte == ord("M"):
            self._begin(self._old_mouse)
        elif not body and byte == ord("["):  # a function key of the Linux console
            self._begin(self._one_more_byte)
        elif body == "200" and byte == ord("~"):
            self._begin(self._paste)
        elif body.isdigit() and byte == ord("$"):  # rxvt's shifted keys have no proper end
            self._end(None)
        elif byte in _FINALS:
            self._end(inputs.control_sequence(body, chr(byte)))
        else:
            self._keep(byte)

    def _single_shift(self, byte: int) -> None:
        if byte < _SPACE:
            self._break_off(byte)
        elif byte in _FINALS:
            self._end(inputs.single_shift(self._body.decode("latin-1"), chr(byte)))
        else:
            self._keep(byte)

    def _control_string(self, byte: int) -> None:
        if byte >= _SPACE:
            self._keep(byte)
        elif byte in (_BELL, _ESC):
            self._end(inputs.control_string(self._body.decode("latin-1")))
            if byte == _ESC:
                self._begin(self._string_terminator)
        else:
            self._break_off(byte)

    def _string_terminator(self, byte: int) -> None:
        """Anything but a backslash means that a new sequence has cut the string short."""
        self._escape(byte)

    def _old_mouse(self, byte: int) -> None:
        self._keep(byte)
        if len(self._body) == 3:
            self._end(inputs.old_mouse(bytes(self._body)))

    def _one_more_byte(self, byte: int) -> None:
        self._end(None)

    def _paste(self, byte: int) -> None:
        self._body.append(byte)
        if self._body.endswith(_PASTE_END):
            pasted = self._body.removesuffix(_PASTE_END).decode(errors="ignore")
            self._end(Paste(pasted.replace("\x1b", "")))
        elif len(self._body) > _LONGEST + len(_PASTE_END):
            del self._body[_LONGEST]

    # From one state to the next

    def _begin(self, state: _State) -> None:
        self._state = state
        self._body.clear()

    def _keep(self, byte: int) -> None:
        if len(self._body) < _LONGEST:
            self._body.append(byte)

    def _break_off(self, byte: int) -> None:
        self._end(None)
        self._ground(byte)

    def _end(self, meaning: Input | None) -> None:
        """Some terminals send Alt as an Escape before the key's own sequence."""
        is_with_alt = self._follows_an_escape and isinstance(meaning, Key)
        if self._follows_an_escape and not is_with_alt:
            self._found.append(ESCAPE)
        is_too_late = self._is_late_tail and not isinstance(meaning, Reply)
        if meaning is not None and not is_with_alt and not is_too_late:
            self._found.append(meaning)
        self._follows_an_escape = False
        self._is_late_tail = False
        self._begin(self._ground)


def _begins_with_a_tail(data: bytes) -> bool:
    """Whether an Escape before these bytes would make a whole sequence of the first of them."""
    trial = Decoder()
    trial._take(_ESC)
    for count, byte in enumerate(data, 1):
        trial._take(byte)
        if trial._state in (trial._ground, trial._escape):
            return count > 1
    return False
