"""Names and codes. No name may break the roster, or pass for another student or for a code."""

import re
import secrets
import unicodedata
from typing import NamedTuple

from dfc_tui.classroom.limits import CLEAR_LETTERS, LONGEST_NAME, STYLE_WORDS

# A digit first, as hardly any name has, and a letter too, as no student number has.
_CODE = re.compile(f"(?=.*[a-z])[2-9][{CLEAR_LETTERS}]{{4}}")
# Fillers, joiners and variation selectors, which count as letters or accents and show nothing.
_INVISIBLE = re.compile(
    "[\u034f\u115f\u1160\u17b4\u17b5\u180b-\u180f\ufe00-\ufe0f\U000e0100-\U000e01ef]"
)
_LOOK_ALIKES = str.maketrans("авекмнорстухіјѕԁαβεικμνορτυχ01i", "abekmhopctyxljsdabelkmvoptyxoll")
_MOST_ACCENTS = 2


class Login(NamedTuple):
    """The parts of an SSH user name."""

    name: str
    code: str | None
    style: tuple[str, ...]

    @classmethod
    def of(cls, user: str) -> "Login":
        code, kept, style = None, [], []
        for word in re.findall(r"[^\W_]+|.", unicodedata.normalize("NFKC", user[:200])):
            if word.lower() in STYLE_WORDS:
                style.append(word.lower())
            elif _CODE.fullmatch(word.lower()):
                code = word.lower()
            else:
                kept.append(word)
        return cls(clean_name("".join(kept)), code, tuple(dict.fromkeys(style)))


def clean_name(text: str) -> str:
    """Letters, digits and a few joiners between them: no escape, markup or formula is left."""
    name, accents = "", _MOST_ACCENTS
    for char in _INVISIBLE.sub("", unicodedata.normalize("NFKC", text[:200])):
        kind = unicodedata.category(char)[0]
        if kind in "LN" or char in " .'-_":
            name, accents = name + char, 0 if kind == "L" else _MOST_ACCENTS
        elif kind == "M" and accents < _MOST_ACCENTS:
            name, accents = name + char, accents + 1
    name = re.sub(r"^[\W_]+", "", re.sub(r"([ .'_-])\1+", r"\1", name))
    return ("no. " * name[:1].isdigit() + name)[:LONGEST_NAME].rstrip(" .'-_")


def likeness(name: str) -> str:
    """Equal for names that a teacher could take for one another."""
    letters = (char for char in unicodedata.normalize("NFKD", name.casefold()) if char.isalnum())
    return "".join(letters).translate(_LOOK_ALIKES)


def is_right_to_left(name: str) -> bool:
    return any(unicodedata.bidirectional(char) in ("R", "AL") for char in name)


def draw_code() -> str:
    while not _CODE.fullmatch(code := "".join(secrets.choice(CLEAR_LETTERS) for _ in range(5))):
        pass
    return code
