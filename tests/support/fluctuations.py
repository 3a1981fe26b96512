"""Exact fluctuations of short roads, and how far an estimate lies from one."""

import json
from pathlib import Path

import numpy as np

from dfc_model import Parameters

REFERENCE = json.loads((Path(__file__).parents[1] / "data" / "fluctuations.json").read_text())


FREE = Parameters(alpha_minus=0.3, alpha_plus=0.3, beta=0.8)


def deviation(estimate, true):
    """In the estimate's own standard errors."""
    return (estimate.mean - np.asarray(true)) / estimate.stderr
