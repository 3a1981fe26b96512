"""Every dynamics, for tests that run on each."""

from dfc_model import Parameters, measure

DYNAMICS = ["continuous", "parallel", "nasch", "krauss"]


def seeded_run(parameters, **options):
    """A long measurement, unless the options say otherwise."""
    usual = {"time": 135_000, "warmup": 2000 if parameters.length > 10 else 300, "seed": 1}
    return measure(parameters, **usual | options)


def road_with(alpha_minus, alpha_plus, beta, rho_star, **more):
    return Parameters(
        alpha_minus=alpha_minus, alpha_plus=alpha_plus, beta=beta, rho_star=rho_star, **more
    )
