"""Roads of Krauss cars, and what SUMO 1.28.0 does on them."""

import json
from pathlib import Path

import numpy as np

from dfc_model import Parameters

SUMO = json.loads((Path(__file__).parents[1] / "data" / "sumo.json").read_text())


def krauss(**values):
    return Parameters(dynamics="krauss", **values)


def cars_of(road):
    """The places and the speeds of a live road's cars, leader first."""
    cells = road.as_replica()
    return cells[:, ~np.isnan(cells[0])]
