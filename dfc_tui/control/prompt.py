"""A line that is being typed."""

from collections.abc import Callable
from dataclasses import dataclass

from dfc_tui.frame.parts import Typing


@dataclass
class Prompt:
    question: str
    accept: Callable[[str], None]
    longest: int = 24
    is_a_number: bool = False
    text: str = ""

    @property
    def typing(self) -> Typing:
        return Typing(self.question, self.text, self.is_a_number)

    def edit(self, key: str, text: str) -> None:
        self.text = edited(self.text, key, text)[: self.longest]


def edited(line: str, key: str, text: str) -> str:
    """A line after a key or a paste, which brings `text`."""
    if key == "backspace":
        return line[:-1]
    return line + "".join(filter(str.isprintable, text))
