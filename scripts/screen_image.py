"""An emulated terminal screen as a picture."""

from functools import cache
from pathlib import Path

import matplotlib
from PIL import Image, ImageDraw, ImageFont

from dfc_tui.drawing.cars_view import QUADRANTS

_FONTS = Path(matplotlib.get_data_path()) / "fonts" / "ttf"
_XTERM = {
    "black": "000000", "red": "cd0000", "green": "00cd00", "brown": "cdcd00", "blue": "0000ee",
    "magenta": "cd00cd", "cyan": "00cdcd", "white": "e5e5e5", "brightblack": "7f7f7f",
    "brightred": "ff0000", "brightgreen": "00ff00", "brightbrown": "ffff00",
    "brightblue": "5c5cff", "brightmagenta": "ff00ff", "bfightmagenta": "ff00ff",  # pyte's spelling
    "brightcyan": "00ffff", "brightwhite": "ffffff",
}  # fmt: skip
_QUADRANTS = list(QUADRANTS)
_EIGHTHS = list("▁▂▃▄▅▆▇")
_SHADES = list("░▒▓")
_BRAILLE_DOTS = ((0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3))


def screen_image(screen, cell_width=10):
    image = Image.new("RGB", (screen.columns * cell_width, screen.lines * 2 * cell_width))
    for y in range(screen.lines):
        for x in range(screen.columns):
            corner = (x * cell_width, 2 * y * cell_width)
            image.paste(_cell(screen.buffer[y][x], cell_width), corner)
    return image


@cache
def _cell(char, width):
    """One character as a picture. Blocks and dots are shapes, since a font leaves gaps."""
    ink = _color(char.fg, "dddddd")
    paper = _color(char.bg, "000000")
    if char.reverse:
        ink, paper = paper, ink
    cell = Image.new("RGB", (width, 2 * width), paper)
    draw = ImageDraw.Draw(cell)
    if char.data in _QUADRANTS:
        for bit in range(4):
            if _QUADRANTS.index(char.data) >> bit & 1:
                x = bit % 2 * width / 2
                y = bit // 2 * width
                draw.rectangle((x, y, x + width / 2 - 1, y + width - 1), ink)
    elif char.data in _EIGHTHS:
        draw.rectangle((0, width * (7 - _EIGHTHS.index(char.data)) / 4, width, 2 * width), ink)
    elif char.data in _SHADES:
        share = (_SHADES.index(char.data) + 1) / 4
        cell = Image.blend(cell, Image.new("RGB", cell.size, ink), share)
    elif "\u2800" <= char.data <= "\u28ff":
        for bit, (column, row) in enumerate(_BRAILLE_DOTS):
            if ord(char.data) >> bit & 1:
                x = (column + 0.25) * width / 2
                y = (row + 0.25) * width / 2
                draw.rectangle((x, y, x + width // 5, y + width // 5), ink)
    else:
        draw.text((0, 1.5 * width), char.data, ink, _font(char.bold, width), anchor="ls")
    return cell


def _color(name, default):
    return "#" + (default if name == "default" else _XTERM.get(name, name))


@cache
def _font(bold, width):
    name = "DejaVuSansMono-Bold.ttf" if bold else "DejaVuSansMono.ttf"
    return ImageFont.truetype(_FONTS / name, width / 0.602)  # a letter is 0.602 of the size wide
