"""A link as a QR code, in half blocks, which are about square."""

import numpy as np
import segno

from dfc_model.basics.arrays import Bools
from dfc_tui.drawing.canvas import Canvas
from dfc_tui.drawing.palettes import BLACK, WHITE

_MARGINS = (4, 3, 2)  # in modules: the standard's, and narrower ones that phones still read
_HALVES = np.array(list(" ▀▄█"))


def qr_modules(link: str, canvas: Canvas) -> Bools | None:
    """True where it is dark, with its light margin. None if it does not fit."""
    if canvas.theme.ascii:
        return None
    try:
        modules = np.array(segno.make_qr(link, error="l").matrix, bool)
    except segno.DataOverflowError:
        return None
    room = min(canvas.width, 2 * canvas.height)
    margin = next((margin for margin in _MARGINS if len(modules) + 2 * margin <= room), None)
    if margin is None:
        return None
    padded = np.pad(modules, margin)
    scale = room // len(padded)
    scaled = padded.repeat(scale, axis=0).repeat(scale, axis=1)
    return np.pad(scaled, ((0, len(scaled) % 2), (0, 0)))


def draw_qr_code(canvas: Canvas, modules: Bools) -> None:
    """Dark on light whatever the theme, since many phones read no other."""
    canvas = canvas.part(0, 0, modules.shape[1], len(modules) // 2)
    theme = canvas.theme
    if theme.colors:
        canvas.pixels(np.where(modules, BLACK[theme.colors], WHITE[theme.colors]))
    else:
        ink = modules if theme.is_light else ~modules
        canvas.chars[:] = _HALVES[ink[::2] + 2 * ink[1::2]]
