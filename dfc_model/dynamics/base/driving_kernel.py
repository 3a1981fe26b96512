"""The one loop that steps cars with speeds: on open roads and rings, in batches and live.

It counts the cars for the controller, draws the state of the two ends and the bottleneck, and lets
cars leave and enter. The dynamics' own rule chooses the speeds. Places are in the rule's own unit.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dfc_model.basics.arrays import Bools, Floats, Ints
from dfc_model.dynamics.base.stepped_entrance import Readings, entry_chance
from dfc_model.kernels.compiling import compiled_when_ready, inlined
from dfc_model.kernels.hashes import CAR_DRAWS, STRIDE, car_draw, mixed

FAR = 1e9
"""The place of whatever is not in a car's way: an open exit, or the first car's leader."""

_PACK = 8  # The loops over the cars go on to a multiple of this, and so have no scalar rest.
_SPARE = 256  # A queue is moved back to the end of its stretch after so many entries, or more.

Reals = NDArray[np.floating[Any]]


class Track(NamedTuple):
    """A road, in the unit of its rule.

    Attributes:
        end: A car that is beyond this place has left, or begins another lap.
        lap: The length of a ring, or FAR for an open road.
        exit_at, exit_chance: Where the exit stands while it is shut, and its chance to be open.
        bottleneck_at, bottleneck_chance: The same for the bottleneck.
        detector_from, detector_to: A car is counted from the first place to just before the second.
    """

    end: float
    lap: float
    exit_at: float
    exit_chance: float
    bottleneck_at: float
    bottleneck_chance: float
    detector_from: float
    detector_to: float


class Rule(NamedTuple):
    """A rule of motion, as inlined functions. Each takes the rule's values first.

    Attributes:
        site_of: From a place, the index of its site.
        speed_behind: From a car's place, and its leader's place and speed, its highest safe speed.
        speed_before: From the distance to a shut stop and a car's speed, its highest safe speed.
            That is FAR for a car that cannot stop there.
        next_speed: From the track, and a car's place, speed, safe speed and draw, its new speed.
        has_room_to_enter: Tells that from the track, and the last car's new place and speed.
    """

    site_of: Callable[..., np.int32]
    speed_behind: Callable[..., Any]
    speed_before: Callable[..., Any]
    next_speed: Callable[..., Any]
    has_room_to_enter: Callable[..., bool]


def driving_kernel(functions: Rule) -> Callable[..., None]:
    """Return the kernel that drives cars by this rule."""
    site_of, speed_behind, speed_before, next_speed, has_room_to_enter = functions

    @inlined
    def brake(
        rule: Any, stop_at: float, x: Reals, v: Reals, car: int, back: int, safe: Reals
    ) -> None:
        """Slow the first car from `car` back that can stop. Those behind it need only follow."""
        while car >= back:
            speed = speed_before(rule, stop_at - x[np.uint64(car)], v[np.uint64(car)])
            if speed < FAR:
                safe[np.uint64(car - back)] = min(safe[np.uint64(car - back)], speed)
                break
            car -= 1

    def drive(
        rule: Any,
        track: Track,
        readings: Readings,
        cars: Reals,
        key: Ints,
        occupied: Floats,
        flows: Ints,
        stop: Bools,
    ) -> None:
        """Take each replica's `cars` through the steps, in place.

        Each road is a queue `back:front` in its own stretch of the arrays, with its last car first.
        `flows` gets the cars that entered and left, as [replica, 0 or 1, step].
        """
        replicas, _, length = cars.shape
        stretch = length + length // 4 + _SPARE + _PACK + 1
        x = np.zeros(replicas * stretch, cars.dtype)
        v = np.zeros(replicas * stretch, cars.dtype)
        safe = np.zeros(length + _PACK, cars.dtype)
        draws = np.zeros(length + _PACK, np.int32)
        sites = np.zeros(length + _PACK, np.int32)
        ranks = np.arange(length + _PACK).astype(np.uint32)
        gates = np.zeros(3 * replicas)
        visits = np.zeros((replicas, length + 1), np.int32)
        # For each road: its back, its front, and its first car past three places.
        marks = np.zeros((replicas, 5), np.int64)
        for replica in range(replicas):
            marks[replica, 1] = (replica + 1) * stretch - _PACK - 1
            marks[replica, 0] = _unpack(cars[replica], x, v, marks[replica, 1])

        # The roads take turns, so that no step has to wait for the stores of the one before.
        for step in range(flows.shape[2]):
            if stop[0]:
                break
            key[0] += STRIDE
            bits = mixed(key[0])
            for k in range(len(gates)):
                gates[k] = car_draw(bits, np.uint32(k)) * (1 / CAR_DRAWS)
            for replica in range(replicas):
                back = marks[replica, 0]
                front = marks[replica, 1]
                count = front - back

                # The controller counts the cars, and may offer another.
                counted = _first_past(track.detector_from, x, back, front, marks[replica, 2])
                beyond = _first_past(track.detector_to, x, back, front, marks[replica, 3])
                is_offered = gates[3 * replica] < entry_chance(
                    readings, replica, step, beyond - counted
                )

                # Each car gets a draw and a safe speed. On a ring the first follows the last.
                # Unsigned indices spare the test for negative ones, which would bar vector loops.
                x[front] = x[back] + track.lap if count else FAR
                v[front] = v[back]
                last_rank = np.uint32(len(gates) + (replica + 1) * stretch - count)
                padded = (count + _PACK - 1) // _PACK * _PACK
                for k in range(padded):
                    own = np.uint64(back + k)
                    ahead = own + np.uint64(1)
                    safe[k] = speed_behind(rule, x[own], x[ahead], v[ahead])
                    draws[k] = car_draw(bits, np.uint32(last_rank + ranks[k]))

                # A shut exit or bottleneck is in the way too. On a ring, a car meets it again.
                if gates[3 * replica + 1] >= track.exit_chance:
                    brake(rule, track.exit_at, x, v, front - 1, back, safe)
                if gates[3 * replica + 2] >= track.bottleneck_chance:
                    passed = _first_past(track.bottleneck_at, x, back, front, marks[replica, 4])
                    marks[replica, 4] = passed
                    brake(rule, track.bottleneck_at, x, v, min(passed, front - 1), back, safe)
                    if track.lap < FAR:
                        brake(rule, track.bottleneck_at + track.lap, x, v, front - 1, back, safe)

                # All cars choose their speeds, and move.
                for k in range(padded):
                    own = np.uint64(back + k)
                    speed = next_speed(rule, track, x[own], v[own], safe[k], draws[k])
                    sites[k] = site_of(rule, x[own])
                    x[own] += speed
                    v[own] = speed
                for k in range(count):
                    visits[replica, np.uint32(sites[k])] += 1
                may_enter = count == 0 or has_room_to_enter(rule, track, x[back], v[back])

                # Cars leave or begin another lap, and a new one may enter.
                if back < replica * stretch + _SPARE // 2:
                    front = (replica + 1) * stretch - _PACK - 1
                    back = _move_queue(x, v, back, count, front)
                while back < front and x[np.uint64(front - 1)] > track.end:
                    front -= 1
                    flows[replica, 1, step] += 1
                    if track.lap < FAR:
                        back -= 1
                        x[back] = x[front] - track.lap
                        v[back] = v[front]
                enters = int(is_offered & may_enter)
                x[back - 1] = 0
                v[back - 1] = rule.top_speed
                flows[replica, 0, step] = enters
                marks[replica, 0] = back - enters
                marks[replica, 1] = front
                marks[replica, 2] = counted
                marks[replica, 3] = beyond

        for replica in range(replicas):
            _pack(x, v, marks[replica, 0], marks[replica, 1], cars[replica])
            for site in range(length):
                occupied[replica, site] = visits[replica, site]
            occupied[replica, length - 1] += visits[
                replica, length
            ]  # A car may be on the very end.

    drive.__qualname__ = f"drive_{next_speed.__module__.replace('.', '_')}"  # It names the cache.
    return compiled_when_ready(drive)


@inlined
def _first_past(limit: float, x: Reals, back: int, front: int, guess: int) -> int:
    """Return the first car of the queue that has reached `limit`, or else `front`.

    The answer of the last step is a good `guess`.
    """
    if limit <= 0:
        return back
    if limit >= FAR:
        return front
    car = min(max(guess, back), front)
    while car < front and x[car] < limit:
        car += 1
    while car > back and x[car - 1] >= limit:
        car -= 1
    return car


@inlined
def _unpack(cars: Reals, x: Reals, v: Reals, front: int) -> int:
    """Copy one replica's cars into a queue that ends at `front`, and return its back."""
    count = 0
    while count < cars.shape[1] and not np.isnan(cars[0, count]):
        x[front - 1 - count] = cars[0, count]
        v[front - 1 - count] = cars[1, count]
        count += 1
    return front - count


@inlined
def _pack(x: Reals, v: Reals, back: int, front: int, cars: Reals) -> None:
    """Copy a queue back into one replica's cars, and clear the places that are left over."""
    for car in range(front - back):
        cars[0, car] = x[front - 1 - car]
        cars[1, car] = v[front - 1 - car]
    cars[:, front - back :] = np.nan


@inlined
def _move_queue(x: Reals, v: Reals, back: int, count: int, front: int) -> int:
    """Move so many cars up the arrays until they end at `front`, and return their new back."""
    for car in range(count - 1, -1, -1):
        x[front - count + car] = x[back + car]
        v[front - count + car] = v[back + car]
    return front - count
