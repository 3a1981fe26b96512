"""A line that is being typed."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass
class Prompt:
    question: str
    accept: Callable[[str], None]
    longest: int = 24
    text: str = ""

    def edit(self, key: str, text: str) -> None:
        kept = self.text[:-1] if key == "backspace" else self.text
        self.text = (kept + "".join(filter(str.isprintable, text)))[: self.longest]
