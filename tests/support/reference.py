"""Independent values to test against, and a comparison that knows the error bars."""

import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import strategies as st

from dfc_model import Parameters

_VALUES = json.loads((Path(__file__).parents[1] / "data" / "reference.json").read_text())
ROADS = json.loads((Path(__file__).parents[1] / "data" / "roads.json").read_text())
_VALUES |= ROADS
_DETECTOR = json.loads((Path(__file__).parents[1] / "data" / "detector.json").read_text())
_VALUES |= {f"{kind}_detector": values for kind, values in _DETECTOR.items()}
SIGMAS = 4.5
"""Student's t with some 30 replicas, over the thousands of sites that the tests compare.

A tolerance is SIGMAS/√time, so a run that is cut shorter needs a smaller SIGMAS.
"""
LARGEST_ERRORS = {"density": 0.002, "current": 0.001, "plus_fraction": 0.005, "profile": 0.006}


def entries(*kinds):
    """(Parameters, entry) pairs for pytest.mark.parametrize."""
    return [
        pytest.param(_parameters(entry["parameters"]), entry, id=f"{kind}{index}")
        for kind in kinds
        for index, entry in enumerate(_VALUES[kind])
    ]


def _parameters(values):
    dynamics = "parallel" if "hop_prob" in values else "continuous"
    return Parameters(**{"dynamics": dynamics} | values)


def disagreements(estimates, entry, largest_errors=LARGEST_ERRORS):
    """The names among {name: (mean, stderr)} that miss the entry by more than noise.

    An error counts only up to its cap, so that an inflated one makes nothing easier.
    """
    missed = []
    for name, (mean, stderr) in estimates.items():
        error = np.hypot(np.minimum(stderr, largest_errors[name]), entry.get(f"{name}_stderr", 0))
        is_simulated_without_error = "density_stderr" in entry and f"{name}_stderr" not in entry
        slack = 2e-3 if is_simulated_without_error else 1e-9  # as good as they say they are
        if np.any(np.abs(np.subtract(mean, entry[name])) > SIGMAS * error + slack):
            missed.append(name)
    return missed


def known_of(estimates, entry):
    """For entries that have only some of the averages. Each has the density and the current."""
    optional = ("plus_fraction", "profile")
    return {n: value for n, value in estimates.items() if n in entry or n not in optional}


def estimates_of(result):
    return {n: getattr(result, n) for n in ("density", "current", "plus_fraction", "profile")}


@st.composite
def roads(draw, longest=12, dynamics=("continuous", "parallel", "nasch")):
    """Any road, with the ends of each range among the likely values."""
    name = draw(st.sampled_from(dynamics))
    unit = st.integers(0, 20).map(lambda n: n / 20)
    rate = unit | st.sampled_from([0, 1, 3, 100] if name == "continuous" else [0, 1])
    return Parameters(
        length=draw(st.integers(1, longest)),
        alpha_minus=draw(rate),
        alpha_plus=draw(rate),
        beta=draw(rate),
        rho_star=draw(unit),
        dynamics=name,
        hop_prob=None if name == "continuous" else draw(st.sampled_from([0.01, 0.5, 1])),
        vmax=draw(st.sampled_from([1, 2, 5, 20])) if name == "nasch" else None,
        sharpness=draw(st.sampled_from([None, None, 0, 10, 1e6])),
    )
