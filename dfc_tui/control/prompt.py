"""A line that is being typed."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass

from dfc_model import InputError
from dfc_tui.frame.parts import Typing

_YES = "yes"
_NO = "no"


@dataclass
class Prompt:
    """A question whose answer is typed. If it has `choices`, it takes only these."""

    question: str
    accept: Callable[[str], None]
    longest: int = 200  # far beyond any number that is read, so none is ever cut into another
    is_a_number: bool = False
    choices: tuple[str, ...] = ()
    text: str = ""

    @classmethod
    def yes_or_no(cls, question: str, on_reply: Callable[[bool], None]) -> "Prompt":
        def accept(text: str) -> None:
            reply = text.strip().lower()
            if reply not in (_YES, _NO, _YES[0], _NO[0]):
                raise InputError("That was neither yes nor no, so nothing was changed.")
            on_reply(_YES.startswith(reply))

        return cls(question, accept, choices=(_YES, _NO))

    @property
    def typing(self) -> Typing:
        return Typing(self.question, self.text, self.is_a_number, self.choices)

    def edit(self, key: str, text: str) -> None:
        self.text = edited(self.text, key, text)[: self.longest]


def edited(line: str, key: str, text: str) -> str:
    """A line after a key or a paste. What parts two digits there still parts them."""
    if key == "backspace":
        return line[:-1]
    visible = (char for char in re.sub(r"\s", " ", text) if unicodedata.category(char) != "Cf")
    return line + "".join(char if char.isprintable() else "\ufffd" for char in visible)
