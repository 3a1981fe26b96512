"""The Krauss rule of SUMO 1.28.0, for one car or for an array of them.

Each driver goes as fast as still lets the car stop behind the place where its leader could stop:

    w = min(v + a, top speed, S(gap + B(u))),    v ← max(w − σ·r·min(w, a), v − b, 0),

with u the leader's speed, r uniform in [0, 1), B the braking distance, and S(d) the speed with
S + B(S) = d. The exit is open with probability β in each step. If it is shut, every car that can
stop before it brakes for it, and the others run it. With probability α(N) a car is offered at
x = 0 and top speed, and enters if that is safe. A bottleneck is open with probability r, and is
treated like the exit. x is the front bumper.

The functions multiply by a condition where plain code would branch. One text then serves both
NumPy's arrays and Numba's single cars, and Numba's loop over the cars stays a vector loop.
"""

from typing import NamedTuple

import numpy as np

from dfc_model.basics.arrays import Floats, Values
from dfc_model.model.parameters import Parameters
from dfc_model.model.real_cars import MARGIN, SITE_METRES, STOP_LINE, braking_distance

FAR = 1e9
"""Where the leader of the first car is."""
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


def safe_speed(room: Values, decel: float) -> Values:
    """S(d): the highest speed from which a car can drive one step, and then stop within `room`."""
    usable = np.maximum(room - MARGIN, 0.0)
    steps = np.floor((np.sqrt(1 + 8 * usable / decel) - 1) / 2)
    speed: Values = usable / (steps + 1) + steps * decel / 2
    return speed


def room_behind(x: Values, leader_x: Values, leader_braking: Values) -> Values:
    """The distance to where the leader could stop, given its braking distance."""
    return leader_x - x - SITE_METRES + leader_braking


def room_to_stop(distance: Values, braking: Values) -> Values:
    """The room before a stop line. It is endless for a car that cannot stop, or has passed it."""
    cannot_stop = distance < braking
    return distance - STOP_LINE + FAR * cannot_stop


def stop_line(x: Values, braking: Values, shut_x: Values, exit_x: Values) -> Values:
    """Where a car has to stop: at the bottleneck if it can, and otherwise at the exit."""
    runs_the_bottleneck = shut_x - x < braking
    return shut_x + (exit_x - shut_x) * runs_the_bottleneck


def next_speed(driver: Driver, speed: Values, room: Values, uniform: Values) -> Values:
    """The rule at the top of this file: speed up as far as is safe, and then dawdle."""
    unhindered = np.minimum(speed + driver.accel, driver.top_speed)
    wanted = np.minimum(unhindered, safe_speed(room, driver.decel))
    dawdled = wanted - driver.sigma * uniform * np.minimum(wanted, driver.accel)
    chosen = np.maximum(dawdled, speed - driver.decel)
    moving: Values = chosen * (chosen >= _CRAWL)
    return moving


def road_speed(
    driver: Driver,
    x: Values,
    v: Values,
    braking: Values,
    room: Values,
    stop_x: Values,
    uniform: Values,
) -> Values:
    """`room` is that behind the leader, and `stop_x` is FAR while nothing ahead is shut."""
    return next_speed(driver, v, np.minimum(room, room_to_stop(stop_x - x, braking)), uniform)


def entry_slack(driver: Driver, last_x: Values, last_speed: Values) -> Values:
    """A car may enter behind the last one if this is not negative."""
    room = room_behind(0 * last_x, last_x, braking_distance(last_speed, driver.decel))
    spare_gap = last_x - SITE_METRES
    spare_speed = safe_speed(room, driver.decel) - driver.top_speed
    slack: Values = np.minimum(spare_gap, spare_speed)
    return slack


def ring_speed(
    driver: Driver, speed: Values, gap: Values, leader_speed: Values, uniform: Values
) -> Values:
    return next_speed(driver, speed, gap + braking_distance(leader_speed, driver.decel), uniform)


def ring_speeds_car_by_car(
    driver: Driver, speeds: Floats, gaps: Floats, leader_speeds: Floats, uniforms: Floats
) -> Floats:
    """For Numba, which runs this loop without the temporary arrays."""
    new = np.empty(len(speeds))
    for car in range(len(new)):
        new[car] = ring_speed(driver, speeds[car], gaps[car], leader_speeds[car], uniforms[car])
    return new


KERNEL_PARTS = (
    braking_distance,
    safe_speed,
    room_behind,
    room_to_stop,
    stop_line,
    next_speed,
    road_speed,
    entry_slack,
    ring_speed,
)
"""What a kernel may call."""
