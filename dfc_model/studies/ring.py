"""Nagel–Schreckenberg cars on a ring, whose flow-density curve the open road is judged by."""

import numpy as np

from dfc_model.dynamics.nasch.rule import Driving
from dfc_model.model.estimate import Estimate


def ring_current(
    driving: Driving, length: int, cars: int, *, steps: int, replicas: int, rng: np.random.Generator
) -> Estimate:
    """Cars passing a site per step, after a warm-up of half as many steps from random places."""
    places = np.sort([rng.choice(length, cars, replace=False) for _ in range(replicas)])
    gaps = (np.roll(places, -1, axis=1) - places - 1) % length
    speeds, distance = np.zeros_like(gaps), np.zeros_like(gaps)
    for step in range(-(steps // 2), steps):
        speeds = driving.next_speeds(speeds, gaps, rng.random(gaps.shape))
        gaps += np.roll(speeds, -1, axis=1) - speeds
        if step >= 0:
            distance += speeds
    return Estimate.of(distance.sum(axis=1) / (length * steps))
