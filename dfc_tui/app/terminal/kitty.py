"""Pictures by kitty's protocol, whose terminals keep an image and can move it."""

import base64
import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from dfc_tui.app.terminal.output import cursor_to
from dfc_tui.drawing.picture import Palette, Picture, as_png

_LONGEST_PIECE = 4096


class _Strip(NamedTuple):
    """An image as high as a line of text, at most."""

    colors: bytes
    stripes: int
    width: int
    palette: Palette


class _Place(NamedTuple):
    column: int
    line: int
    pixels_down: int


class KittyEncoder:
    """A strip is sent once, and then only moved. A new one takes over the id of one that has gone.

    So the terminal never holds more images than were on the screen at one time.
    """

    def __init__(self) -> None:
        self._shown: dict[int, tuple[_Strip, _Place]] = {}
        self._ids: set[int] = set()

    def changes_to(self, pictures: Sequence[Picture]) -> str:
        """What makes the terminal show these, and no others."""
        spare = self._shown
        self._shown = {}
        ids = {shown: id for id, shown in spare.items()}
        elsewhere = []
        for wanted in itertools.chain.from_iterable(map(_strips, pictures)):
            if wanted in ids:
                self._shown[ids[wanted]] = spare.pop(ids[wanted])
            else:
                elsewhere.append(wanted)

        commands = []
        holders = {strip: id for id, (strip, _) in spare.items()}
        new = [(strip, place) for strip, place in elsewhere if strip not in holders]
        for strip, place in (wanted for wanted in elsewhere if wanted not in new):
            if (id := holders.pop(strip, None)) is None:  # the same strip is wanted twice
                new.append((strip, place))
                continue
            self._shown[id] = (strip, place)
            commands.append(_placing(id, place))
        unused = (id for id in itertools.count(1) if id not in self._shown)
        for (strip, place), id in zip(new, unused, strict=False):
            self._shown[id] = (strip, place)
            commands += [*_sending(id, strip), _placing(id, place)]
        commands += [_command(f"a=d,d=i,i={id}") for id in spare if id not in self._shown]
        self._ids |= self._shown.keys()
        return "".join(commands)

    def removal(self) -> str:
        """What takes every image off the screen, and out of the terminal's memory."""
        commands = [_command(f"a=d,d=I,i={id}") for id in self._ids]
        self._shown = {}
        self._ids = set()
        return "".join(commands)


def _strips(picture: Picture) -> Iterator[tuple[_Strip, _Place]]:
    """A picture's strips, cut so that each stays the same as the picture scrolls."""
    height = picture.cell.height
    total, stripes = picture.colors.shape
    cuts = sorted({0, *range(-picture.scrolled % height, total, height), total})
    for top, bottom in itertools.pairwise(cuts):
        strip = _Strip(
            picture.colors[top:bottom].tobytes(), stripes, picture.width, picture.palette
        )
        yield strip, _Place(picture.column, picture.line + top // height, top % height)


def _sending(id: int, strip: _Strip) -> Iterator[str]:
    colors = np.frombuffer(strip.colors, np.uint8).reshape(-1, strip.stripes)
    data = base64.b64encode(as_png(colors, strip.width, strip.palette)).decode()
    for begin in range(0, len(data), _LONGEST_PIECE):
        end = begin + _LONGEST_PIECE
        heading = "" if begin else f"a=t,f=100,i={id},"
        yield _command(f"{heading}m={int(end < len(data))}", data[begin:end])


def _placing(id: int, place: _Place) -> str:
    """Place an image. Its own placement's id moves it, and C=1 keeps the cursor still."""
    command = _command(f"a=p,i={id},p={id},C=1,Y={place.pixels_down}")
    return cursor_to(place.column, place.line) + command


def _command(keys: str, data: str = "") -> str:
    """With q=2 the terminal sends no reply, which could land in the shell."""
    return f"\x1b_G{keys},q=2{';' * bool(data)}{data}\x1b\\"
