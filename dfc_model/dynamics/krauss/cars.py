"""Krauss cars, leader first, to and from the sites that the rest of the project knows."""

import numpy as np

from dfc_model.kernels.batch import Cells
from dfc_model.model.arrays import Floats, Ints
from dfc_model.model.braking import SITE_METRES

_SHORT_OF_THE_END = 0.125  # behind the stop line, and exact in binary, so that no gap is below 0


def parked(occupied: Cells) -> Floats:
    """[x or v, car] for cars at rest that fill their sites."""
    x = (np.flatnonzero(occupied)[::-1] + 1) * SITE_METRES - _SHORT_OF_THE_END
    return np.array([x, np.zeros(len(x))])


def sites_of(x: Floats, length: int) -> Ints:
    return np.minimum(x / SITE_METRES, length - 1).astype(np.intp)


def unpacked(lane: Cells) -> Floats:
    """Between stretches a lane is [x or v, car], filled up with NaN."""
    return parked(lane) if lane.ndim == 1 else lane[:, ~np.isnan(lane[0])]


def packed(lanes: list[Floats], length: int) -> Cells:
    cells = np.full((len(lanes), 2, length), np.nan)
    for cell, cars in zip(cells, lanes, strict=True):
        cell[:, : cars.shape[1]] = cars
    return cells
