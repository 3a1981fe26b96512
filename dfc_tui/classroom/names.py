"""Names and codes. No name may break the roster, or pass for another student or for a code."""

import re
import secrets
import unicodedata
from typing import NamedTuple

from dfc_tui.classroom.limits import CLEAR_LETTERS, LONGEST_NAME, STYLE_WORDS

# A digit first, as hardly any name has, and a letter too, as no student number has.
_CODE = re.compile(f"(?=.*[a-z])[2-9][{CLEAR_LETTERS}]{{4}}([{CLEAR_LETTERS}]{{5}})?")
_LIKE_A_CODE = re.compile(r"(?=.*[a-z])\d[a-z\d]{3,11}")  # as one is with a letter wrong or lost
_NUMBER = re.compile(r"\d+(e\d+)?")  # which a spreadsheet would respell
CODE_LENGTH = 5
PERSONAL_CODE_LENGTH = 10
_NO_NAMES = ("student", "yourname")
# Fillers, joiners and variation selectors, which count as letters or accents and show nothing.
_INVISIBLE = re.compile(
    "[\u034f\u115f\u1160\u17b4\u17b5\u180b-\u180f\ufe00-\ufe0f\U000e0100-\U000e01ef]"
)
_LOOK_ALIKES = str.maketrans("авекмнорстухіјѕԁαβεικμνορτυχ01i", "abekmhopctyxljsdabelkmvoptyxoll")
_TYPESET = str.maketrans("’‘´`‐‑–", "''''---")  # what a phone makes of a joiner
_MOST_ACCENTS = 2
_JOINERS = " .'-_"


class Login(NamedTuple):
    """The parts of an SSH user name. It `cannot_be_shown` if it gave a name, and none is left."""

    name: str
    code: str | None
    style: tuple[str, ...]
    cannot_be_shown: bool

    @classmethod
    def of(cls, user: str) -> "Login":
        """A style word stands between hyphens, so that anna.light keeps her name."""
        code = None
        style = []
        parts = []
        for part in unicodedata.normalize("NFKC", user[:200]).split("-"):
            if part.strip().lower() in STYLE_WORDS:
                style.append(part.strip().lower())
            else:
                parts.append(part)
        typed_name = ""
        for word in re.findall(r"[^\W_]+|.", "-".join(parts)):
            if _CODE.fullmatch(word.lower()) or _is_like_a_code(word, parts):
                code = word.lower()
            else:
                typed_name += word
        name = clean_name(typed_name)
        cannot_be_shown = not name and bool(typed_name.strip(_JOINERS))
        if name.lower() in _NO_NAMES:
            name = ""
        return cls(name, code, tuple(dict.fromkeys(style)), cannot_be_shown)

    @classmethod
    def typed(cls, text: str) -> "Login":
        """From a field that asks for a name or a code. Nothing in it is a style word."""
        bare = re.sub(r"[\s-]", "", unicodedata.normalize("NFKC", text[:200])).lower()
        if _LIKE_A_CODE.fullmatch(bare):
            return cls("", bare, (), cannot_be_shown=False)
        words = re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", text[:200]).lower())
        if code := next(filter(_CODE.fullmatch, words), None):  # as in "Ada, code 6bmdn."
            return cls("", code, (), cannot_be_shown=False)
        name = clean_name(text)
        is_no_name = re.fullmatch(rf"({'|'.join(_NO_NAMES)})( \d+)?", name.lower())
        return cls("" if is_no_name else name, None, (), cannot_be_shown=not name)


def codes_within(name: str) -> list[str]:
    """Return each stretch of a name's letters and digits that could be a code."""
    letters = plain(name)
    lengths = (PERSONAL_CODE_LENGTH, CODE_LENGTH)
    stretches = (letters[i : i + n] for n in lengths for i in range(len(letters) - n + 1))
    return [each for each in stretches if _CODE.fullmatch(each) and not _NUMBER.fullmatch(each)]


def _is_like_a_code(word: str, parts: list[str]) -> bool:
    """Whether a word is a mistyped code. Within a longer name it may be a student's number."""
    return parts == [word] and bool(_LIKE_A_CODE.fullmatch(word.lower()))


def clean_name(text: str) -> str:
    """Letters, digits and a few joiners between them: no escape, markup or formula is left."""
    name = ""
    room_for_accents = 0
    for char in _INVISIBLE.sub("", unicodedata.normalize("NFKC", text[:200].translate(_TYPESET))):
        category = unicodedata.category(char)[0]
        if category == "L":
            name += char
            room_for_accents = _MOST_ACCENTS
        elif category == "N" or char in _JOINERS:
            name += char
            room_for_accents = 0
        elif category == "M" and room_for_accents > 0:
            name += char
            room_for_accents -= 1
    name = re.sub(r"([ .'_-])\1+", r"\1", name).lstrip(_JOINERS)
    if name[:1].isdigit():
        name = f"no. {name}"
    return name[:LONGEST_NAME].rstrip(_JOINERS)


def plain(text: str) -> str:
    """Without its case, accents, spaces and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text.casefold())))


def likeness(name: str) -> str:
    """Equal for names that a teacher could take for one another."""
    return plain(name).translate(_LOOK_ALIKES)


def draw_code(length: int = CODE_LENGTH) -> str:
    while True:
        code = "".join(secrets.choice(CLEAR_LETTERS) for _ in range(length))
        if _CODE.fullmatch(code) and not _NUMBER.fullmatch(code):
            return code


def is_personal_code(text: str) -> bool:
    return len(text) == PERSONAL_CODE_LENGTH and bool(_CODE.fullmatch(text))
