"""Colours: an xterm number, which looks the same wherever it can be shown, or a true colour."""

from typing import NamedTuple

from rich.color import Color

from dfc_model.basics.arrays import Ints

DEFAULT = -1
"""The terminal's own foreground or background."""
_TRUE_COLOR = 1 << 24


class BaseColors(NamedTuple):
    """Everything but the cars. `lines` are for curves, and read on either background."""

    background: int
    road: int
    text: int
    muted: int
    faint: int
    accent: int
    error: int
    followed: int
    area: int
    lines: tuple[int, ...]


PALETTES = ("standard", "colorblind", "paper")

# Keyed by (number of colours, light background).
BASE_COLORS = {
    (256, False): BaseColors(
        background=233,
        road=234,
        text=253,
        muted=246,
        faint=239,
        accent=221,
        error=210,
        followed=201,
        area=24,
        lines=(39, 208, 35, 170, 178, 37),
    ),
    (256, True): BaseColors(
        background=231,
        road=255,
        text=234,
        muted=241,
        faint=250,
        accent=130,
        error=160,
        followed=201,
        area=153,
        lines=(26, 166, 28, 127, 136, 30),
    ),
    (16, False): BaseColors(
        background=0,
        road=0,
        text=15,
        muted=7,
        faint=8,
        accent=11,
        error=9,
        followed=13,
        area=4,
        lines=(14, 3, 2, 5, 9, 12),
    ),
    (16, True): BaseColors(
        background=15,
        road=15,
        text=0,
        muted=8,
        faint=7,
        accent=5,
        error=1,
        followed=13,
        area=6,
        lines=(4, 1, 2, 5, 3, 6),
    ),
}
NO_COLORS = BaseColors(
    background=DEFAULT,
    road=DEFAULT,
    text=DEFAULT,
    muted=DEFAULT,
    faint=DEFAULT,
    accent=DEFAULT,
    error=DEFAULT,
    followed=DEFAULT,
    area=DEFAULT,
    lines=(DEFAULT,),
)
PAPER_ROAD = 231
# In the order of Kind: α− moving, α+ moving, α− standing, α+ standing.
CARS = {
    ("standard", 256, False): (41, 33, 203, 254),
    ("standard", 256, True): (35, 27, 160, 236),
    ("standard", 16, False): (2, 12, 9, 15),
    ("standard", 16, True): (2, 12, 1, 0),
    # Moving is cool and standing warm; within each pair, lightness tells the regimes apart.
    ("colorblind", 256, False): (123, 27, 227, 166),
    ("colorblind", 256, True): (39, 19, 214, 52),
    ("colorblind", 16, False): (15, 12, 11, 9),
    ("colorblind", 16, True): (6, 4, 3, 0),
    ("paper", 256, True): (34, 21, 196, 16),
    ("paper", 16, True): (2, 4, 9, 0),
}

PHASE_COLORS = {
    256: {
        "LD-": 151, "LD+": 108, "CD": 116, "MC-": 186, "MC+": 143,
        "CE": 146, "HD-": 217, "HD+": 174, "bistable": 249,
    },
    16: {
        "LD-": 10, "LD+": 2, "CD": 6, "MC-": 11, "MC+": 3,
        "CE": 13, "HD-": 7, "HD+": 9, "bistable": 14,
    },
}  # fmt: skip
for _colors in PHASE_COLORS.values():  # the plain model's phases carry no sign
    _colors.update({name: _colors[name + "-"] for name in ("LD", "HD", "MC")})
RAMPS = {
    256: (17, 18, 19, 25, 26, 32, 31, 37, 36, 72, 78, 114, 150, 186, 228, 230),
    16: (4, 12, 6, 2, 10, 11, 15),
}
"""From low to high, and from dark to light."""
BLACK = {256: 16, 16: 0}
WHITE = {256: 231, 16: 15}


def true_color(channels: Ints) -> Ints:
    """From red, green and blue along the first axis."""
    packed: Ints = _TRUE_COLOR | channels[0] << 16 | channels[1] << 8 | channels[2]
    return packed


def as_rich(number: int) -> Color:
    if number < _TRUE_COLOR:
        return Color.from_ansi(int(number))
    return Color.from_rgb(number >> 16 & 255, number >> 8 & 255, number & 255)


def as_rgb(number: int) -> tuple[int, int, int]:
    return as_rich(number).get_truecolor()


def as_hex(number: int) -> str:
    return as_rich(number).get_truecolor().hex
