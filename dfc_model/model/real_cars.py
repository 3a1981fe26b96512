"""Cars of real size: how far they need to stop, and a traffic engineer's units for them.

Lengths are in metres, and a step is 1 s.
"""

import numpy as np

from dfc_model.basics.arrays import Values
from dfc_model.basics.estimate import Estimate

SITE_METRES = 7.5
"""A car of 5 m, and its least gap."""
STOP_LINE = 0.1
"""How far before a shut exit a car aims to stop."""
MARGIN = 0.001
"""What a driver keeps in hand, whatever is ahead."""
_PER_KM = 1000 / SITE_METRES
_PER_HOUR = 3600


def braking_distance(speed: Values, decel: float) -> Values:
    """B(v): how far a car still rolls if it loses `decel` in every step from now on."""
    steps = np.floor(speed * (1 / decel))  # A kernel then divides once, and not for each car.
    distance: Values = steps * (speed - (decel / 2) * (steps + 1))
    return distance


def shortest_road(vmax: int, decel: float) -> int:
    """The sites in which a car that enters at top speed can stop."""
    top_speed = SITE_METRES * vmax
    needed = top_speed + braking_distance(top_speed, decel) + STOP_LINE + MARGIN
    return int(np.ceil(needed / SITE_METRES))


def traffic_units(density: Estimate, current: Estimate, speed: Estimate) -> dict[str, Estimate]:
    """`speed` is in sites per step."""
    return {
        "cars_per_km": density * _PER_KM,
        "cars_per_hour": current * _PER_HOUR,
        "km_per_hour": speed * (_PER_HOUR / _PER_KM),
    }


def mean_speed(length: int, travel_time: Estimate) -> Estimate:
    """L over the travel time, in sites per step. Both have the same relative error."""
    if not travel_time.mean:
        return Estimate()
    return travel_time * (length / travel_time.mean**2)
