"""The mean-field equations as model.md states them, by SciPy's stiff solver."""

import numpy as np
from scipy.integrate import solve_ivp

from dfc_model import Parameters


def entry_rate(road, density):
    if road.entry_rates is not None:
        return np.interp(density, np.linspace(0, 1, len(road.entry_rates)), road.entry_rates)
    middle = (road.alpha_minus + road.alpha_plus) / 2
    half_gap = (road.alpha_minus - road.alpha_plus) / 2
    return middle - half_gap * np.tanh(road.sharpness * (density - road.rho_star))


def stiff_profile(road, time):
    """From an empty road, for a smooth law or a table."""
    hop_rates = np.ones(road.length - 1)
    if road.bottleneck_site:
        hop_rates[road.bottleneck_site - 1] = road.bottleneck

    def change(_, rho):
        inflow = entry_rate(road, rho[road.stated_detector.sites].mean()) * (1 - rho[0])
        hops = hop_rates * rho[:-1] * (1 - rho[1:])
        return -np.diff(np.concatenate([[inflow], hops, [road.beta * rho[-1]]]))

    solution = solve_ivp(change, (0, time), np.zeros(road.length), "Radau", rtol=1e-9, atol=1e-11)
    return solution.y[:, -1]


def random_smooth_road(rng):
    """A falling law, so that there is one steady state: a tanh, or a table."""
    alpha_plus, alpha_minus = np.sort(rng.uniform(0.02, 1, 2)).round(2)
    road = Parameters(
        length=int(rng.integers(8, 30)),
        beta=round(rng.uniform(0.1, 1), 2),
        rho_star=round(rng.uniform(0.1, 0.8), 2),
        bottleneck=float(rng.choice([1, 0.9, 0.5, 0.2])),
        bottleneck_at=round(rng.uniform(0.1, 0.9), 2),
    )
    if rng.random() < 0.3:
        return road.replace(entry_rates=np.sort(rng.uniform(0.02, 1, road.length + 1))[::-1])
    sharpness = float(rng.choice([2, 10, 25, 200]))
    return road.replace(alpha_minus=alpha_minus, alpha_plus=alpha_plus, sharpness=sharpness)
