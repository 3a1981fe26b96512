"""Krauss steps in Numba, one replica after another, with its cars in the SIMD lanes."""

import numpy as np

from dfc_model.dynamics.base.boundaries import Boundaries
from dfc_model.dynamics.krauss.cars import packed, unpacked
from dfc_model.dynamics.krauss.rule import (
    FAR,
    KERNEL_PARTS,
    Driver,
    entry_slack,
    road_speed,
    room_behind,
    stop_line,
)
from dfc_model.kernels.batch import Chunk, ChunkTotals, Passings
from dfc_model.kernels.compiling import compiled, share
from dfc_model.kernels.simd import WIDTH, aligned_rows
from dfc_model.kernels.waits import DRAW_BITS, fill_draws, seeded_state
from dfc_model.model.arrays import Bools, Floats, Ints
from dfc_model.model.braking import SITE_METRES, braking_distance

_UNIT = 2.0**-DRAW_BITS
_SPARE = 4096  # random numbers and places, so that neither is renewed often
_PACK = 8  # cars in a pass of the vector loop; a whole one is quicker than a few singly

share(KERNEL_PARTS)


def drive(driver: Driver, boundaries: Boundaries, chunk: Chunk) -> ChunkTotals:
    cells, duration, seed, stop, log, past = chunk
    replicas, length, generator = len(cells), cells.shape[-1], seeded_state(seed)
    result, roads = ChunkTotals.blank(replicas, length), []
    draws = aligned_rows((8 * length + _SPARE) // WIDTH, np.uint32)
    starts = [np.ascontiguousarray(unpacked(replica)) for replica in cells]
    seen = boundaries.seen_counts(
        np.array([cars.shape[1] for cars in starts]), past, round(duration)
    )
    for replica, cars in enumerate(starts):
        flows, occupied = np.zeros((2, round(duration)), np.int8), result.occupied_time[replica]
        road, result.plus_time[replica] = _drive_replica(
            driver, boundaries, cars, occupied, flows, seen[replica], generator, draws, stop
        )
        roads.append(road)
        result.exits[replica] = flows[1].sum()
        if log is not None:
            log.append(Passings.of_steps(flows))
    return result._replace(cells=packed(roads, length))


@compiled
def _drive_replica(
    driver: Driver,
    boundaries: Boundaries,
    cars: Floats,
    occupied: Floats,
    flows: Ints,
    seen: Ints,
    generator: Ints,
    draws: Ints,
    stop: Bools,
) -> tuple[Floats, int]:
    """The cars are a queue `head:tail`. Returns them, and the steps under α+."""
    length, uniforms = len(occupied), draws.reshape(-1)
    state, fresh = np.zeros((2, 2 * length + _SPARE)), np.zeros(length + _PACK)
    brakings = np.zeros(1 + length + _PACK)  # the first is that of a leader far away
    x, v, end = state[0], state[1], SITE_METRES * length
    head, tail, used, plus_steps = 1, 1 + cars.shape[1], len(uniforms), 0
    for car in range(tail - head):
        x[head + car], v[head + car] = cars[0, car], cars[1, car]
    for_ends = 3 if boundaries.bottleneck_site else 2
    for step in range(flows.shape[1]):
        if stop[0]:
            break
        count = tail - head
        if used + count + for_ends + _PACK > len(uniforms):
            fill_draws(generator, draws, len(draws))
            used = 0
        seen[min(step + boundaries.delay, len(seen) - 1)] = count
        plus_steps += seen[step] >= boundaries.n_star
        is_offered = uniforms[used] * _UNIT < boundaries.entry_chances[seen[step]]
        exit_x = FAR if uniforms[used + 1] * _UNIT < boundaries.beta else end
        is_shut = (
            boundaries.bottleneck_site > 0 and uniforms[used + 2] * _UNIT >= boundaries.bottleneck
        )
        shut_x = SITE_METRES * boundaries.bottleneck_site
        x[head - 1] = FAR

        # Unsigned indices spare the test for negative ones, which would bar the vector loop.
        first, first_uniform, one = np.uint64(head), np.uint64(used + for_ends), np.uint64(1)
        padded = np.uint64((count + _PACK - 1) // _PACK * _PACK)
        for k in range(padded):
            brakings[k + one] = braking_distance(v[first + k], driver.decel)
        for k in range(padded):
            own, uniform = first + k, np.int32(uniforms[first_uniform + k]) * _UNIT
            braking, room = brakings[k + one], room_behind(x[own], x[own - one], brakings[k])
            stop_x = stop_line(x[own], braking, shut_x, exit_x) if is_shut else exit_x
            fresh[k] = road_speed(driver, x[own], v[own], braking, room, stop_x, uniform)
        for k in range(np.uint64(count)):
            occupied[np.uint64(min(int(x[first + k] / SITE_METRES), length - 1))] += 1
            x[first + k], v[first + k] = x[first + k] + fresh[k], fresh[k]
        used += count + for_ends

        while head < tail and x[head] > end:
            head, flows[1, step] = head + 1, flows[1, step] + 1
        if tail + _PACK >= len(x):  # move the queue back
            for car in range(tail - head):
                x[1 + car], v[1 + car] = x[head + car], v[head + car]
            head, tail = 1, 1 + tail - head
        if is_offered and (head == tail or entry_slack(driver, x[tail - 1], v[tail - 1]) >= 0):
            x[tail], v[tail] = 0.0, driver.top_speed
            tail, flows[0, step] = tail + 1, 1
    return state[:, head:tail], plus_steps
