"""Pictures for the encoders, and what they should look like."""

import numpy as np

from dfc_tui.drawing.diagram_pixels import palette_of
from dfc_tui.drawing.picture import Picture
from dfc_tui.drawing.theme import Cell, Theme

PALETTE = palette_of(Theme(true_color=True))


def random_picture(rng, columns=7, lines=3, cell=(9, 17), stripes=20):
    colors = rng.integers(len(PALETTE), size=(lines * cell[1], stripes), dtype=np.uint8)
    return Picture(6, 2, columns, Cell(*cell), colors, PALETTE)


def in_rgb(picture):
    """[y, x, channel], with each pixel in the last stripe that begins at it or before."""
    stripes = picture.colors.shape[1]
    stripe_of = ((np.arange(picture.width) + 1) * stripes - 1) // picture.width
    return np.array(picture.palette)[picture.colors[:, stripe_of]]
