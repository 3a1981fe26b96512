"""Pictures as sixels: bands of six lines of pixels, each drawn once for each of its colours."""

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import groupby

import numpy as np

from dfc_tui.app.terminal.output import cursor_to
from dfc_tui.drawing.picture import Palette, Picture, stripe_edges

_BAND = 6
_LARGEST = 1000  # pixels either way, beyond which xterm cuts an image off
_BITS = 1 << np.arange(_BAND)
_KEPT_BANDS = 1500  # a picture that scrolls cuts its lines into bands in six ways


class SixelEncoder:
    """A terminal cannot move sixels, so each line of text whose pixels changed is sent again."""

    def __init__(self) -> None:
        self._shown: dict[tuple[int, int], object] = {}

    def changes_to(self, pictures: Sequence[Picture]) -> str:
        """What makes the terminal show these. Text takes away those that it is written over."""
        before = self._shown
        self._shown = {}
        images: list[str] = []
        for picture in pictures:
            changed = []
            for y, colors in enumerate(np.split(picture.colors, picture.lines)):
                place = (picture.column, picture.line + y)
                self._shown[place] = (colors.tobytes(), picture.width, picture.palette)
                changed.append(self._shown[place] != before.get(place))
            for is_changed, group in groupby(range(picture.lines), changed.__getitem__):
                if is_changed:
                    images += _images(picture, list(group))
        return "".join(images)

    def removal(self) -> str:
        """Clearing the screen is enough."""
        self._shown = {}
        return ""


def _images(picture: Picture, lines: list[int]) -> Iterator[str]:
    """Some neighbouring lines of text, in as many tiles as they need."""
    cell = picture.cell
    most_lines = max(_LARGEST // cell.height, 1)
    most_columns = max(_LARGEST // cell.width, 1)
    for top in lines[::most_lines]:
        bottom = min(top + most_lines, lines[-1] + 1)
        colors = picture.colors[top * cell.height : bottom * cell.height]
        for column in range(0, picture.columns, most_columns):
            left = column * cell.width
            right = min(left + most_columns * cell.width, picture.width)
            bands = (
                _band(colors[y : y + _BAND].tobytes(), colors.shape[1], picture.width, left, right)
                for y in range(0, len(colors), _BAND)
            )
            yield cursor_to(picture.column + column, picture.line + top)
            # Its pixels are square, and those that a last, short band leaves out stay as they are.
            yield f'\x1bP0;1q"1;1;{right - left};{len(colors)}{_registers(picture.palette)}'
            yield "-".join(bands)
            yield "\x1b\\"


@cache
def _registers(palette: Palette) -> str:
    percents = (";".join(str(round(level / 2.55)) for level in color) for color in palette)
    return "".join(f"#{index};2;{color}" for index, color in enumerate(percents))


@lru_cache(maxsize=_KEPT_BANDS)
def _band(data: bytes, stripes: int, width: int, left: int, right: int) -> str:
    """The pixels from `left` to `right`. The others are drawn over a ground of the commonest."""
    colors = np.frombuffer(data, np.uint8).reshape(-1, stripes)
    edges = stripe_edges(stripes, width).clip(left, right)
    counts = np.bincount(colors.ravel())
    ground = int(counts.argmax())
    passes = [f"#{ground}{_run((right - left) << _BAND | (1 << len(colors)) - 1)}"]
    counts[ground] = 0
    for color in np.flatnonzero(counts).tolist():
        sixels = _BITS[: len(colors)] @ (colors == color)
        ends = np.flatnonzero(np.diff(sixels, append=0))  # the blank at the end needs no run
        lengths = np.diff(edges[ends + 1], prepend=left)
        passes.append(f"#{color}" + "".join(map(_run, (lengths << _BAND | sixels[ends]).tolist())))
    return "$".join(passes)


@cache
def _run(code: int) -> str:
    """The code is a length, and in its last six bits the sixel that is repeated."""
    length, bits = divmod(code, 1 << _BAND)
    sixel = chr(ord("?") + bits)
    return sixel * length if length <= 3 else f"!{length}{sixel}"
