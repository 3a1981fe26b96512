"""Kinds of random roads whose true averages are known, with slow rates and borders among them."""

import numpy as np

from dfc_model import Parameters, exact, measure


def _log_uniform(rng, low, high, digits=4):
    return round(float(np.exp(rng.uniform(np.log(low), np.log(high)))), digits)


def _length(rng, low, high):
    return round(_log_uniform(rng, low, high))


def _features(rng, length, slowest):
    minus = _log_uniform(rng, slowest, 1)
    values = {
        "length": length,
        "alpha_minus": minus,
        "alpha_plus": min(round(minus * rng.uniform(0.05, 1.3), 5), 1),
        "beta": _log_uniform(rng, slowest, 1),
        "rho_star": round(rng.uniform(0.05, 0.95), 2),
    }
    if rng.random() < 0.3:
        values["sharpness"] = _log_uniform(rng, 1, 100)
    if rng.random() < 0.3:
        begin = round(rng.uniform(0, 0.6), 2)
        values |= {"detector_from": begin, "detector_to": round(begin + 0.4, 2)}
    if rng.random() < 0.3:
        values["bottleneck"] = _log_uniform(rng, 0.02, 1)
        values["bottleneck_at"] = round(rng.uniform(0.2, 0.8), 2)
    return values


def _solved(road):
    solution = exact(road)
    return road, {"density": (solution.density, 0), "current": (solution.current, 0)}


def short_and_mixed(rng):
    values = _features(rng, int(rng.integers(4, 11)), slowest=0.003)
    if rng.random() < 0.3:
        values |= {"dynamics": "parallel", "hop_prob": round(rng.uniform(0.1, 0.95), 2)}
    return _solved(Parameters(**values))


def without_control(rng):
    alpha, beta = (_log_uniform(rng, 0.01, 1) for _ in range(2))
    return _solved(Parameters(length=_length(rng, 20, 500), alpha=alpha, beta=beta))


def near_alpha_equals_beta(rng):
    beta = _log_uniform(rng, 0.01, 0.5)
    alpha = round(beta * rng.uniform(0.95, 1.05), 5)
    return _solved(Parameters(length=_length(rng, 10, 300), alpha=alpha, beta=beta))


def near_maximal_current(rng):
    rates = rng.permutation([rng.uniform(0.45, 0.55), rng.uniform(0.45, 1)]).round(3).tolist()
    return _solved(Parameters(length=_length(rng, 20, 500), alpha=rates[0], beta=rates[1]))


def rings(rng):
    length = _length(rng, 10, 500)
    cars = int(rng.integers(1, length))
    current = cars * (length - cars) / (length * (length - 1))
    return Parameters(length=length, ring=cars / length), {"current": (current, 0)}


def with_speeds_or_a_delay(rng):
    """Nothing solves these, so the truth is a run with a fixed, far longer time and warm-up."""
    values = _features(rng, _length(rng, 15, 60), slowest=0.02)
    values.pop("bottleneck", None)
    values.pop("bottleneck_at", None)
    values |= [
        {"delay": int(rng.integers(1, 100))},
        {"dynamics": "nasch", "vmax": int(rng.integers(2, 6))},
        {"dynamics": "krauss", "sigma": round(rng.uniform(0.2, 1), 2)},
    ][rng.integers(3)]
    road = Parameters(**values)
    long = measure(road, time=4e5, warmup=1e5, seed=int(rng.integers(2**32)), jobs=1)
    return road, {"density": long.density, "current": long.current}


KINDS = (
    short_and_mixed,
    without_control,
    near_alpha_equals_beta,
    near_maximal_current,
    rings,
    with_speeds_or_a_delay,
)


def deviations(found, truth):
    """Return how far each mean that was given lies from the truth, in errors."""
    pairs = ((getattr(found, name), true) for name, true in truth.items())
    return [
        (mean - true) / (np.hypot(error, true_error) + 1e-10)
        for (mean, error), (true, true_error) in pairs
        if mean is not None and true is not None
    ]
