"""The line in which a value is typed."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.message import Message
from textual.widgets import Input, Label


class ValuePrompt(Horizontal):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "close")]

    class Closed(Message):
        """`text` is empty if the user changed their mind."""

        def __init__(self, text: str) -> None:
            super().__init__()
            self.text = text

    def compose(self) -> ComposeResult:
        yield Label(markup=False)
        field = Input(max_length=30, restrict=r"[ -~−]*", compact=True, select_on_focus=False)
        field.cursor_blink = field.can_focus = False
        yield field

    def open(self, question: str) -> None:
        field = self.query_one(Input)
        self.query_one(Label).update(question)
        self.display, field.can_focus, field.value = True, True, ""
        self.screen.set_focus(field)

    def action_close(self, text: str = "") -> None:
        self.screen.set_focus(None)
        self.display = self.query_one(Input).can_focus = False
        self.post_message(self.Closed(text))

    def on_input_submitted(self, event: Input.Submitted) -> None:
        self.action_close(event.value.strip())
