"""Nagel–Schreckenberg steps in Numba, one replica after another."""

import numpy as np

from dfc_model.basics.arrays import Bools, Floats, Ints
from dfc_model.dynamics.base.boundaries import Boundaries, first_short_of, log_readings
from dfc_model.dynamics.nasch.rule import NaschRule
from dfc_model.kernels.batch import Chunk, ChunkTotals, Passings
from dfc_model.kernels.compiling import compiled, share

share((first_short_of,))


def drive(rule: NaschRule, boundaries: Boundaries, chunk: Chunk) -> ChunkTotals:
    """Advance each replica of a batch through one chunk."""
    cells, duration, seed, stop, log, _, past = chunk
    steps = round(duration)
    rng = np.random.Generator(np.random.SFC64(seed))
    result = ChunkTotals.blank(*cells.shape)._replace(cells=cells.copy())
    readings = boundaries.readings(boundaries.detector.cars(cells), past, steps)
    for replica in range(len(cells)):
        road = result.cells[replica]
        occupied = result.occupied_time[replica]
        flows = np.zeros((2, steps), np.int8)
        result.plus_time[replica] = _drive_replica(
            rule, boundaries, road, occupied, flows, readings[replica], rng, stop
        )
        result.exits[replica] = flows[1].sum()
        if log is not None:
            log.append(Passings.of_steps(flows))
    log_readings(chunk, readings, boundaries.detector.cars(result.cells))
    return result


@compiled
def _drive_replica(
    rule: NaschRule,
    boundaries: Boundaries,
    road: Ints,
    occupied: Floats,
    flows: Ints,
    readings: Ints,
    rng: np.random.Generator,
    stop: Bools,
) -> int:
    """The cars are a queue `head:tail`, leader first. Returns the steps under α+."""
    length = len(road)
    places = np.zeros(2 * length + 1, np.int64)
    speeds = np.zeros(2 * length + 1, np.int64)
    uniforms = np.empty(len(places))
    head = 0
    tail = 0
    plus_steps = 0
    first_bond, last_bond, _ = boundaries.detector
    first_counted = 0
    first_uncounted = 0
    lag = len(readings) - 1 - flows.shape[1]
    for place in range(length - 1, -1, -1):
        if road[place]:
            places[tail] = place
            speeds[tail] = road[place] - 1
            tail += 1
    for step in range(flows.shape[1]):
        if stop[0]:
            break
        # The controller looks, and chance decides on the two ends and the bottleneck.
        count = tail - head
        first_counted = first_short_of(last_bond, places, head, tail, first_counted)
        first_uncounted = first_short_of(first_bond, places, head, tail, first_uncounted)
        readings[step + lag] = first_uncounted - first_counted
        if readings[step] >= boundaries.n_star:
            plus_steps += 1
        has_room = count == 0 or places[tail - 1] > 0
        enters = rng.random() < boundaries.entry_chances[readings[step]] and has_room
        obstacle = length + rule.vmax if rng.random() < boundaries.beta else length
        site = boundaries.bottleneck_site
        shut_site = site if site and rng.random() >= boundaries.bottleneck else 0

        # Each car moves, from the leader back. Its old place is the next one's obstacle.
        cars = range(np.uint64(head), np.uint64(tail))  # unsigned indices are quicker
        for own in cars:  # in a loop of their own, as each call would spill the registers
            uniforms[own] = rng.random()
        for own in cars:
            place = places[own]
            if place < shut_site:
                obstacle = min(obstacle, shut_site)
            occupied[np.uint64(place)] += 1
            dawdles = (uniforms[own] >= rule.hop_prob) & (place != length - 1)
            safe = min(speeds[own] + 1, rule.vmax, obstacle - place - 1)
            speed = max(safe - dawdles, 0)  # a branch here would be a coin toss
            places[own] = place + speed
            speeds[own] = speed
            obstacle = place

        # The leader may have left, and a new car may enter.
        if count and places[head] >= length:
            head += 1
            flows[1, step] = 1
        if tail == len(places):  # move the queue back
            for car in range(tail - head):
                places[car] = places[head + car]
                speeds[car] = speeds[head + car]
            tail -= head
            head = 0
        if enters:
            places[tail] = 0
            speeds[tail] = rule.vmax
            tail += 1
            flows[0, step] = 1
    road[:] = 0
    for car in range(head, tail):
        road[places[car]] = speeds[car] + 1
    return plus_steps
