"""What the decoder has found, as Textual's messages."""

from textual import events
from textual.message import Message
from textual.messages import TerminalSupportsSynchronizedOutput

from dfc_tui.app.terminal.inputs import Input, Key, Mouse, Paste, SyncReply

_MOVES = 32
_WHEEL = 64
_TURNS = (
    events.MouseScrollUp,
    events.MouseScrollDown,
    events.MouseScrollLeft,
    events.MouseScrollRight,
)


def message_of(found: Input) -> Message | None:
    """Textual's message for an input, or None for a reply that is not meant for it."""
    match found:
        case Key():
            return events.Key(found.name, found.text or None)
        case Paste():
            return events.Paste(found.text)
        case Mouse():
            return _mouse_event(found)
        case SyncReply(is_supported=True):
            return TerminalSupportsSynchronizedOutput()
    return None


def _mouse_event(mouse: Mouse) -> events.MouseEvent:
    """A terminal's report of the mouse, as Textual's event."""
    which = mouse.buttons & 3
    button = (which + 1) % 4  # Textual counts from 1, and has 0 for none
    kind: type[events.MouseEvent]
    if mouse.buttons & _WHEEL:
        kind = _TURNS[which]
        button = 0
    elif mouse.buttons & _MOVES or not button:
        kind = events.MouseMove
    else:
        kind = events.MouseUp if mouse.is_release else events.MouseDown
    return kind(
        widget=None,
        x=mouse.column,
        y=mouse.line,
        delta_x=0,
        delta_y=0,
        button=button,
        shift=False,
        meta=False,
        ctrl=False,
    )
