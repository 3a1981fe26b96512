"""Krauss steps in Numba, one replica after another, with its cars in the SIMD lanes."""

import numpy as np

from dfc_model.basics.arrays import Bools, Floats, Ints
from dfc_model.dynamics.base.obstacles import Obstacles, first_short_of
from dfc_model.dynamics.base.stepped_entrance import Readings, SteppedEntrance, entry_chance
from dfc_model.dynamics.krauss.cars import counted_cars, counted_span, packed, unpacked
from dfc_model.dynamics.krauss.rule import (
    FAR,
    KERNEL_PARTS,
    Driver,
    entry_slack,
    road_speed,
    room_behind,
    stop_line,
)
from dfc_model.kernels.batch import Chunk, ChunkTotals
from dfc_model.kernels.compiling import compiled, share
from dfc_model.kernels.simd import WIDTH, aligned_rows
from dfc_model.kernels.waits import DRAW_BITS, fill_draws, seeded_state
from dfc_model.model.entrance import Entrance
from dfc_model.model.real_cars import SITE_METRES, braking_distance

_UNIT = 2.0**-DRAW_BITS
_SPARE = 4096  # random numbers and places, so that neither is renewed often
_PACK = 8  # cars in a pass of the vector loop; a whole one is quicker than a few singly

share(KERNEL_PARTS)
share((first_short_of, entry_chance))


def drive(driver: Driver, entrance: Entrance, obstacles: Obstacles, chunk: Chunk) -> ChunkTotals:
    """Advance each replica of a batch through one chunk."""
    cells = chunk.cells
    replicas = len(cells)
    length = cells.shape[-1]
    generator = seeded_state(chunk.seed)
    result = ChunkTotals.blank(replicas, length)
    roads = []
    draws = aligned_rows((8 * length + _SPARE) // WIDTH, np.uint32)
    starts = [np.ascontiguousarray(unpacked(replica)) for replica in cells]
    detector = entrance.detector
    span = counted_span(detector)
    counts = np.array([counted_cars(detector, x) for x, _ in starts])
    entrances = SteppedEntrance(entrance, chunk, counts, order="F")
    flows = np.zeros((replicas, 2, entrances.steps), np.int8)
    for replica, cars in enumerate(starts):
        road = _drive_replica(
            driver,
            obstacles,
            span,
            entrances.readings_of(replica),
            cars,
            result.occupied_time[replica],
            flows[replica],
            generator,
            draws,
            chunk.stop,
        )
        roads.append(road)
    entrances.report(result, flows, np.array([counted_cars(detector, x) for x, _ in roads]))
    return result._replace(cells=packed(roads, length))


@compiled
def _drive_replica(
    driver: Driver,
    obstacles: Obstacles,
    span: tuple[float, float],
    readings: Readings,
    cars: Floats,
    occupied: Floats,
    flows: Ints,
    generator: Ints,
    draws: Ints,
    stop: Bools,
) -> Floats:
    """Take one road through its steps, and return its cars. They are a queue `head:tail`.

    `span` is the detector's, in metres.
    """
    length = len(occupied)
    uniforms = draws.reshape(-1)
    state = np.zeros((2, 2 * length + _SPARE))
    fresh = np.zeros(length + _PACK)
    brakings = np.zeros(1 + length + _PACK)  # the first is that of a leader far away
    x = state[0]
    v = state[1]
    end = SITE_METRES * length
    head = 1
    tail = 1 + cars.shape[1]
    used = len(uniforms)
    first_counted = head
    first_uncounted = head
    for car in range(tail - head):
        x[head + car] = cars[0, car]
        v[head + car] = cars[1, car]
    for_ends = 3 if obstacles.bottleneck_site else 2
    for step in range(flows.shape[1]):
        if stop[0]:
            break
        # The controller looks, and chance decides on the two ends and the bottleneck.
        count = tail - head
        if used + count + for_ends + _PACK > len(uniforms):
            fill_draws(generator, draws, len(draws))
            used = 0
        first_counted = first_short_of(span[1], x, head, tail, first_counted)
        first_uncounted = first_short_of(span[0], x, head, tail, first_uncounted)
        chance = entry_chance(readings, step, first_uncounted - first_counted)
        is_offered = uniforms[used] * _UNIT < chance
        exit_x = FAR if uniforms[used + 1] * _UNIT < obstacles.beta else end
        is_shut = (
            obstacles.bottleneck_site > 0 and uniforms[used + 2] * _UNIT >= obstacles.bottleneck
        )
        shut_x = SITE_METRES * obstacles.bottleneck_site
        x[head - 1] = FAR

        # Three loops: the braking distances, the new speeds, and the moves.
        # Unsigned indices spare the test for negative ones, which would bar the vector loop.
        first = np.uint64(head)
        first_uniform = np.uint64(used + for_ends)
        one = np.uint64(1)
        padded = np.uint64((count + _PACK - 1) // _PACK * _PACK)
        for k in range(padded):
            brakings[k + one] = braking_distance(v[first + k], driver.decel)
        for k in range(padded):
            own = first + k
            uniform = np.int32(uniforms[first_uniform + k]) * _UNIT
            braking = brakings[k + one]
            room = room_behind(x[own], x[own - one], brakings[k])
            stop_x = stop_line(x[own], braking, shut_x, exit_x) if is_shut else exit_x
            fresh[k] = road_speed(driver, x[own], v[own], braking, room, stop_x, uniform)
        for k in range(np.uint64(count)):
            occupied[np.uint64(min(int(x[first + k] / SITE_METRES), length - 1))] += 1
            x[first + k] = x[first + k] + fresh[k]
            v[first + k] = fresh[k]
        used += count + for_ends

        # Cars leave, and a new one may enter.
        while head < tail and x[head] > end:
            head += 1
            flows[1, step] += 1
        if tail + _PACK >= len(x):  # move the queue back
            for car in range(tail - head):
                x[1 + car] = x[head + car]
                v[1 + car] = v[head + car]
            tail = 1 + tail - head
            head = 1
        if is_offered and (head == tail or entry_slack(driver, x[tail - 1], v[tail - 1]) >= 0):
            x[tail] = 0.0
            v[tail] = driver.top_speed
            tail += 1
            flows[0, step] = 1
    return state[:, head:tail]
