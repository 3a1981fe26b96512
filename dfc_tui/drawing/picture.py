"""A picture in true pixels, which lies over some cells of a canvas."""

import struct
import zlib
from typing import NamedTuple

import numpy as np

from dfc_model.basics.arrays import Ints
from dfc_tui.drawing.theme import Cell

UNDER_A_PICTURE = "\ufdd0"
"""Fills the cells that a picture covers. Unicode keeps it free for a program's own use."""
Palette = tuple[tuple[int, int, int], ...]


class Picture(NamedTuple):
    """Pixels that cover whole cells: so many `columns`, from a first `column` and `line`.

    Attributes:
        cell: The size of a cell.
        colors: Indices into the `palette`, by line of pixels and by stripe. The stripes share the
            width as evenly as whole pixels allow, so a wide site costs no more than a narrow one.
        scrolled: The lines of pixels that have left it at the top.
    """

    column: int
    line: int
    columns: int
    cell: Cell
    colors: Ints
    palette: Palette
    scrolled: int = 0

    @property
    def lines(self) -> int:
        return len(self.colors) // self.cell.height

    @property
    def width(self) -> int:
        return self.columns * self.cell.width

    def moved(self, columns: int, lines: int) -> "Picture":
        return self._replace(column=self.column + columns, line=self.line + lines)


def stripe_edges(stripes: int, width: int) -> Ints:
    """The first pixel of each stripe, and then the width."""
    return np.arange(stripes + 1) * width // stripes


def as_png(colors: Ints, width: int, palette: Palette) -> bytes:
    """Some lines of a picture, `width` pixels wide."""
    height, stripes = colors.shape
    scanlines = np.zeros((height, 1 + width), np.uint8)  # each begins with 0, for no filter
    scanlines[:, 1:] = colors.repeat(np.diff(stripe_edges(stripes, width)), axis=1)
    chunks = (
        b"IHDR" + struct.pack("!IIBBBBB", width, height, 8, 3, 0, 0, 0),  # 8 bits, with a palette
        b"PLTE" + b"".join(map(bytes, palette)),
        b"IDAT" + zlib.compress(scanlines.tobytes()),
        b"IEND",
    )
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack("!I", len(chunk) - 4) + chunk + struct.pack("!I", zlib.crc32(chunk))
        for chunk in chunks
    )
