"""A canvas as SVG. Each letter has a place of its own, so no font can move it out of its column."""

import base64
from collections.abc import Iterator, Sequence
from itertools import groupby
from xml.sax.saxutils import escape

from dfc_tui.drawing.canvas import BOLD, REVERSE, Canvas
from dfc_tui.drawing.cars_view import QUADRANTS
from dfc_tui.drawing.palettes import BASE_COLORS, DEFAULT, as_hex
from dfc_tui.drawing.picture import UNDER_A_PICTURE, Picture, as_png

_WIDTH = 10
_HEIGHT = 20
_BASELINE = 15
_FONT = 'font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="16"'
_BRAILLE = 0x2800
_BRAILLE_DOTS = ((0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3))  # by bit: x, y
_LOWER_EIGHTHS = "▁▂▃▄▅▆▇"
_NOT_IN_XML = dict.fromkeys((*range(0x20), *range(0xD800, 0xE000), 0xFFFE, 0xFFFF), "\ufffd")


def as_svg(canvas: Canvas, pictures: Sequence[Picture] = ()) -> str:
    """The `pictures` lie over it."""
    width = canvas.width * _WIDTH
    height = canvas.height * _HEIGHT
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" {_FONT} text-anchor="middle" shape-rendering="crispEdges">'
    ]
    for y in range(canvas.height):
        inks, papers = zip(*(_colors(canvas, x, y) for x in range(canvas.width)), strict=True)
        x = 0
        for paper, cells in groupby(papers):
            count = len(list(cells))
            lines.append(_rectangle(x, y, count, 1, paper))
            x += count
        for x, ink in enumerate(inks):
            lines += _cell(canvas, x, y, ink)
    return "\n".join([*lines, *map(_image, pictures), "</svg>", ""])


def _image(picture: Picture) -> str:
    data = base64.b64encode(as_png(picture.colors, picture.width, picture.palette)).decode()
    return (
        f'<image x="{picture.column * _WIDTH}" y="{picture.line * _HEIGHT}" '
        f'width="{picture.columns * _WIDTH}" height="{picture.lines * _HEIGHT}" '
        'preserveAspectRatio="none" style="image-rendering:pixelated" '
        f'href="data:image/png;base64,{data}"/>'
    )


def _colors(canvas: Canvas, x: int, y: int) -> tuple[str, str]:
    """Of the ink and of the paper."""
    usual = BASE_COLORS[256, canvas.theme.is_light]
    ink = int(canvas.fg[y, x])
    paper = int(canvas.bg[y, x])
    if ink == DEFAULT:
        ink = usual.text
    if paper == DEFAULT:
        paper = usual.background
    if canvas.emphasis[y, x] & REVERSE:
        return as_hex(paper), as_hex(ink)
    return as_hex(ink), as_hex(paper)


def _cell(canvas: Canvas, x: int, y: int, ink: str) -> Iterator[str]:
    """Blocks and dots are drawn as shapes, since a font leaves gaps between them."""
    char = str(canvas.chars[y, x])
    if not char.strip() or char == UNDER_A_PICTURE:
        return
    if char in QUADRANTS:
        for bit in _set_bits(QUADRANTS.index(char)):
            row, column = divmod(bit, 2)
            yield _rectangle(x + column / 2, y + row / 2, 0.5, 0.5, ink)
    elif char in _LOWER_EIGHTHS:
        height = (_LOWER_EIGHTHS.index(char) + 1) / 8
        yield _rectangle(x, y + 1 - height, 1, height, ink)
    elif _BRAILLE <= ord(char[0]) < _BRAILLE + 256:
        for bit in _set_bits(ord(char[0]) - _BRAILLE):
            column, row = _BRAILLE_DOTS[bit]
            yield _rectangle(x + column / 2 + 0.1, y + row / 4 + 0.05, 0.3, 0.15, ink)
    else:
        middle = (x + canvas.measure(char) / 2) * _WIDTH
        weight = ' font-weight="bold"' if canvas.emphasis[y, x] & BOLD else ""
        text = escape(char.translate(_NOT_IN_XML))
        baseline = y * _HEIGHT + _BASELINE
        yield f'<text x="{middle:g}" y="{baseline}" fill="{ink}"{weight}>{text}</text>'


def _set_bits(number: int) -> list[int]:
    return [bit for bit in range(8) if number >> bit & 1]


def _rectangle(x: float, y: float, width: float, height: float, color: str) -> str:
    """Its place and size are in cells."""
    return (
        f'<rect x="{x * _WIDTH:g}" y="{y * _HEIGHT:g}" '
        f'width="{width * _WIDTH:g}" height="{height * _HEIGHT:g}" fill="{color}"/>'
    )
