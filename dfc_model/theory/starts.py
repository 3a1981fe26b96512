"""Initial conditions, as a density at each site."""

import secrets

import numpy as np

from dfc_model.model.arrays import Bools, Floats
from dfc_model.model.errors import NoTheoryError, check_choice
from dfc_model.model.parameters import Parameters
from dfc_model.theory.prediction import limit_of, prediction_if_any, without_theory

STARTS = ("predicted", "empty", "full", "step", "linear")
"""`step` fills the first half of the road; `linear` is the paper's line from α− to 1 − β."""


def check_start(parameters: Parameters, start: str) -> str:
    start = check_choice("start", start, STARTS)
    if start == "predicted" and prediction_if_any(parameters) is None:
        raise NoTheoryError(
            f"`start` predicted needs a theory: {without_theory(parameters)} has none"
        )
    return start


def start_profile(parameters: Parameters, start: str) -> Floats:
    sites, length = np.arange(1, parameters.length + 1), parameters.length
    match check_start(parameters, start):
        case "empty":
            return np.zeros(length)
        case "full":
            return np.ones(length)
        case "step":
            return (sites <= length / 2).astype(float)
        case "linear":
            left, right = np.clip(
                [parameters.without_feedback().alpha_minus, 1 - parameters.beta], 0, 1
            )
            return np.interp(sites, [0, length], [left, right])
    return limit_of(parameters).profile()  # stored seeds depend on this very start


def default_start(parameters: Parameters) -> str:
    return "empty" if prediction_if_any(parameters) is None else "predicted"


def draw_cars(profile: Floats, rng: np.random.Generator) -> Bools:
    return rng.random(len(profile)) < profile


def draw_seed() -> int:
    """Short enough to retype, and to survive a spreadsheet."""
    return secrets.randbelow(10**9)
