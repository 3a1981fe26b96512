"""Who is in the class: names, codes and places."""

import re
import secrets
import time
import unicodedata
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from dfc_model import Parameters
from dfc_tui.classroom.caps import CLEAR_LETTERS, LONGEST_NAME, STYLE_WORDS
from dfc_tui.classroom.orders import Place

_CODE = re.compile(f"[2-9][{CLEAR_LETTERS}]{{4}}")  # a digit first, as hardly any name has
_STUCK_SECONDS = 180


class Login(NamedTuple):
    """The parts of an SSH user name."""

    name: str
    code: str | None
    style: dict[str, Any]

    @classmethod
    def of(cls, user: str) -> "Login":
        style: dict[str, Any] = {}
        code, kept = None, []
        for word in re.findall(r"[^\W_]+|.", user[:200]):
            if word.lower() in STYLE_WORDS:
                style |= STYLE_WORDS[word.lower()]
            elif _CODE.fullmatch(word.lower()):
                code = word.lower()
            else:
                kept.append(word)
        return cls(clean_name("".join(kept)), code, style)


def clean_name(text: str) -> str:
    """Letters, digits and a few joiners between them: no escape, markup or formula is left."""
    allowed = (
        char for char in unicodedata.normalize("NFKC", text[:200])
        if unicodedata.category(char)[0] in "LNM" or char in " .'-_"
    )  # fmt: skip
    name = re.sub(r"([ .'_-])\1+", r"\1", "".join(allowed))
    return re.sub(r"^[\W_]+", "", name)[:LONGEST_NAME].rstrip(" .'-_")


def draw_code() -> str:
    return secrets.choice("23456789") + "".join(secrets.choice(CLEAR_LETTERS) for _ in range(4))


@dataclass(eq=False)
class Student:
    """`points` holds a measured density for each road that the student has let settle."""

    number: int
    name: str
    code: str
    place: Place
    since: float = field(default_factory=time.monotonic)
    is_done: bool = True
    points: dict[Parameters, float] = field(default_factory=dict)
    move: tuple[int, Place] | None = None
    notice: tuple[int, str] | None = None
    rows_recorded: int = 0
    next_guess: float = 0.0

    @property
    def seconds_on_step(self) -> float:
        return time.monotonic() - self.since

    @property
    def is_stuck(self) -> bool:
        return not self.is_done and self.seconds_on_step > _STUCK_SECONDS
