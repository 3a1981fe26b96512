"""Densities, currents and speeds as a traffic engineer states them."""

from dfc_model.basics.estimate import Estimate
from dfc_model.model.braking import SITE_METRES

_PER_KM = 1000 / SITE_METRES
_PER_HOUR = 3600


def traffic_units(density: Estimate, current: Estimate, speed: Estimate) -> dict[str, Estimate]:
    """`speed` is in sites per step."""
    return {
        "cars_per_km": density.times(_PER_KM),
        "cars_per_hour": current.times(_PER_HOUR),
        "km_per_hour": speed.times(_PER_HOUR / _PER_KM),
    }


def mean_speed(length: int, travel_time: Estimate) -> Estimate:
    return travel_time.times(length / travel_time.mean**2) if travel_time.mean else Estimate()
