"""ASCII stand-ins for everything that dfc-tui and Textual draw."""

import codecs
import io
import re
import sys
import unicodedata
from functools import lru_cache

from rich.cells import cell_len

_WORDS = {"α": "alpha", "β": "beta", "ρ": "rho", "½": "1/2", "¼": "1/4", "±": "+/-", "∞": "inf"}
_WORDS |= {"σ": "sigma", "τ": "tau", "ω": "omega", "²": "^2"}
_WORDS |= {"≥": ">=", "≤": "<=", "\u0304": "_bar"}
# Each ASCII sign, and all that it stands for.
_STANDS_FOR = {
    "t": "τ", "a": "α", "b": "β", "r": "ρ", "s": "σ",
    "<": "←◂", ">": "→▸", "^": "↑▲", "v": "↓▼",
    "x": "×✗", "+": "✓", "*": "●", "o": "○", "~": "…", "'": "‘’", '"': "“”",
    "-": "−–─━═╌┄╴╶▁▔", "|": "·│┃║▏▕▎▊", "#": "◆█▀▄▌▐■▒▂▃▅▆▇",
}  # fmt: skip
_SIGNS = {char: sign for sign, chars in _STANDS_FOR.items() for char in chars}
_CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff]")
_DIRECTIONS = re.compile(r"[\u202a-\u202e\u2066-\u2069]")
_SPELLED_OUT = "spelled_out"


def spelled_out(text: str) -> str:
    return text if text.isascii() else "".join(_WORDS.get(c) or _same_width(c) for c in text)


def same_width(text: str) -> str:
    """ASCII that takes the same columns, for text that is already laid out."""
    return text if text.isascii() else "".join(map(_same_width, text))


@lru_cache(maxsize=1024)
def _same_width(char: str) -> str:
    if char.isascii():
        return char
    if char in _SIGNS:
        return _SIGNS[char]
    if "\u2500" <= char <= "\u257f":
        return "+"
    letters = unicodedata.normalize("NFKD", char).encode("ascii", "ignore").decode()
    return letters.ljust(cell_len(char), "?")[: cell_len(char)]


def printable(text: str) -> str:
    """Without anything that a terminal would obey: controls and overrides of direction."""
    return _CONTROLS.sub("?", _DIRECTIONS.sub("", text.replace("\t", " ")))


def write_only_ascii() -> None:
    """Make stdout and stderr spell out all else."""
    # ASCII under another name, since Typer writes UTF-8 to any stream that is called ASCII.
    plain = codecs.lookup("ascii")
    codec = codecs.CodecInfo(
        encode=plain.encode,
        decode=plain.decode,
        incrementalencoder=plain.incrementalencoder,
        incrementaldecoder=plain.incrementaldecoder,
        name=_SPELLED_OUT,
    )
    codecs.register({_SPELLED_OUT: codec}.get)
    codecs.register_error(_SPELLED_OUT, _replace)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=_SPELLED_OUT, errors=_SPELLED_OUT)


def _replace(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return spelled_out(error.object[error.start : error.end]), error.end
