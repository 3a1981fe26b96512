"""Nagel–Schreckenberg steps in Numba, one replica after another."""

import numpy as np

from dfc_model.basics.arrays import Bools, Floats, Ints
from dfc_model.dynamics.base.obstacles import Obstacles, first_short_of
from dfc_model.dynamics.base.stepped_entrance import Readings, SteppedEntrance, entry_chance
from dfc_model.dynamics.nasch.rule import NaschRule
from dfc_model.kernels.batch import Chunk, ChunkTotals
from dfc_model.kernels.compiling import compiled, share
from dfc_model.model.detector import Detector
from dfc_model.model.entrance import Entrance

share((first_short_of, entry_chance))


def drive(rule: NaschRule, entrance: Entrance, obstacles: Obstacles, chunk: Chunk) -> ChunkTotals:
    """Advance each replica of a batch through one chunk."""
    cells = chunk.cells
    detector = entrance.detector
    rng = np.random.Generator(np.random.SFC64(chunk.seed))
    result = ChunkTotals.blank(*cells.shape)._replace(cells=cells.copy())
    entrances = SteppedEntrance(entrance, chunk, detector.cars(cells), order="F")
    flows = np.zeros((len(cells), 2, entrances.steps), np.int8)
    for replica, road in enumerate(result.cells):
        readings = entrances.readings_of(replica)
        occupied = result.occupied_time[replica]
        _drive_replica(
            rule, obstacles, detector, readings, road, occupied, flows[replica], rng, chunk.stop
        )
    entrances.report(result, flows, detector.cars(result.cells))
    return result


@compiled
def _drive_replica(
    rule: NaschRule,
    obstacles: Obstacles,
    detector: Detector,
    readings: Readings,
    road: Ints,
    occupied: Floats,
    flows: Ints,
    rng: np.random.Generator,
    stop: Bools,
) -> None:
    """Take one `road` through its steps. Its cars are a queue `head:tail`, leader first."""
    length = len(road)
    places = np.zeros(2 * length + 1, np.int64)
    speeds = np.zeros(2 * length + 1, np.int64)
    uniforms = np.empty(len(places))
    head = 0
    tail = 0
    first_bond, last_bond, _ = detector
    first_counted = 0
    first_uncounted = 0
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
        chance = entry_chance(readings, step, first_uncounted - first_counted)
        has_room = count == 0 or places[tail - 1] > 0
        enters = rng.random() < chance and has_room
        obstacle = length + rule.vmax if rng.random() < obstacles.beta else length
        site = obstacles.bottleneck_site
        shut_site = site if site and rng.random() >= obstacles.bottleneck else 0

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
