"""The Krauss rule of SUMO 1.28.0, with its ends. Places are in metres.

Each driver goes as fast as still lets the car stop behind the place where its leader could stop:

    w = min(v + a, top speed, S(gap + B(u))),    v ← max(w − σ·r·min(w, a), v − b, 0),

with u the leader's speed, r uniform in [0, 1), B the braking distance, and S(d) the speed with
S + B(S) = d. The exit is open with probability β in each step. If it is shut, every car that can
stop before it brakes for it, and the others run it. With probability α(N) a car is offered at
x = 0 and top speed, and enters if that is safe. A bottleneck is open with probability r, and is
treated like the exit. x is the front bumper.
"""

from typing import NamedTuple

import numpy as np

from dfc_model.basics.arrays import Values
from dfc_model.dynamics.base.driving_kernel import FAR, Rule, Track, driving_kernel
from dfc_model.kernels.compiling import inlined
from dfc_model.kernels.hashes import CAR_DRAWS
from dfc_model.model.parameters import Parameters
from dfc_model.model.real_cars import MARGIN, SITE_METRES, STOP_LINE, braking_distance

_SITES_PER_METRE = np.nextafter(1 / SITE_METRES, 1)  # So a whole site is never rounded down.
_CRAWL = 1e-4  # any slower is standing still


class Driver(NamedTuple):
    top_speed: float
    accel: float
    decel: float
    sigma: float

    @classmethod
    def of(cls, parameters: Parameters) -> "Driver":
        assert parameters.vmax
        assert parameters.accel
        assert parameters.decel
        return cls(
            top_speed=SITE_METRES * parameters.vmax,
            accel=float(parameters.accel),
            decel=float(parameters.decel),
            sigma=float(parameters.sigma or 0),
        )


inlined(braking_distance)


@inlined
def safe_speed(driver: Driver, room: Values) -> Values:
    """Return S(d): the highest speed from which a car can drive a step and stop within `room`."""
    decel = driver.decel
    usable = np.maximum(room - MARGIN, 0.0)
    steps = np.floor(np.sqrt(0.25 + usable * (2 / decel)) - 0.5)
    speed: Values = usable / (steps + 1) + steps * (decel / 2)
    return speed


@inlined
def room_behind(driver: Driver, x: Values, leader_x: Values, leader_v: Values) -> Values:
    """Return the distance to where the leader could stop."""
    return leader_x - x - SITE_METRES + braking_distance(leader_v, driver.decel)


@inlined
def site_of(_driver: Driver, x: float) -> np.int32:
    return np.int32(x * _SITES_PER_METRE)


@inlined
def speed_behind(driver: Driver, x: float, leader_x: float, leader_v: float) -> float:
    return safe_speed(driver, room_behind(driver, x, leader_x, leader_v))


@inlined
def speed_before(driver: Driver, distance: float, v: float) -> float:
    """Return the safe speed before a shut stop line, or FAR for a car that has to run it."""
    if distance < braking_distance(v, driver.decel):
        return FAR
    return safe_speed(driver, distance - STOP_LINE)


@inlined
def next_speed(
    driver: Driver, _track: Track, _x: float, v: float, safe: float, draw: np.int32
) -> float:
    """Speed up as far as is safe, and then dawdle."""
    wanted = min(v + driver.accel, driver.top_speed, safe)
    dawdling = driver.sigma / CAR_DRAWS * float(draw)
    speed = max(wanted - dawdling * min(wanted, driver.accel), v - driver.decel)
    return speed if speed >= _CRAWL else 0.0


@inlined
def has_room_to_enter(driver: Driver, track: Track, last_x: float, last_v: float) -> bool:
    """Return whether the last car has left, or a car at top speed could follow it safely."""
    needed = driver.top_speed + braking_distance(driver.top_speed, driver.decel) + MARGIN
    is_safe = (last_x >= SITE_METRES) & (room_behind(driver, 0.0, last_x, last_v) >= needed)
    return is_safe | (last_x > track.end)


drive = driving_kernel(Rule(site_of, speed_behind, speed_before, next_speed, has_room_to_enter))
