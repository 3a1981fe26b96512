"""Every dynamics and engine, for tests that run on each."""

import pytest

from dfc_model import Parameters, measure

DYNAMICS = ["continuous", "parallel", "nasch", "krauss"]


both_engines = pytest.mark.parametrize("engine", ["numpy", "numba"])


def seeded_run(parameters, engine, **options):
    """A measurement that is as long as this engine can afford, unless the options say otherwise."""
    usual = {
        "time": {"numpy": 8100, "numba": 135_000}[engine],
        "warmup": 2000 if parameters.length > 10 else 300,
        "seed": 1,
    }
    return measure(parameters, engine=engine, **usual | options)


def road_with(alpha_minus, alpha_plus, beta, rho_star, **more):
    return Parameters(
        alpha_minus=alpha_minus, alpha_plus=alpha_plus, beta=beta, rho_star=rho_star, **more
    )
