"""Nagel–Schreckenberg steps in NumPy, for the cars of all replicas at once."""

import numpy as np

from dfc_model.dynamics.base.obstacles import Obstacles
from dfc_model.dynamics.base.stepped_entrance import SteppedEntrance, entry_chance
from dfc_model.dynamics.nasch.rule import NaschRule
from dfc_model.kernels.batch import Chunk, ChunkTotals
from dfc_model.model.entrance import Entrance


def drive(rule: NaschRule, entrance: Entrance, obstacles: Obstacles, chunk: Chunk) -> ChunkTotals:
    """The replicas lie end to end in one array, each followed by a run-off for leaving cars."""
    cells = chunk.cells
    replicas, length = cells.shape
    rng = np.random.Generator(np.random.SFC64(chunk.seed))
    result = ChunkTotals.blank(replicas, length)
    grid = np.zeros((replicas, length + rule.vmax + 1), np.int8)
    grid[:, :length] = cells
    flat = grid.reshape(-1)
    first_site = grid[:, 0]
    beyond_exit = grid[:, length]
    can_dawdle = np.tile(np.arange(grid.shape[1]) != length - 1, replicas)
    is_road = np.tile(np.arange(grid.shape[1]) < length, replicas)
    occupied = np.zeros(flat.shape, np.int32)
    counts = np.count_nonzero(cells, axis=1)
    detector = entrance.detector
    entrances = SteppedEntrance(entrance, chunk, detector.cars(cells), order="C")
    flows = np.zeros((entrances.steps, 2, replicas), np.int8)
    bottlenecks = np.arange(replicas) * grid.shape[1] + obstacles.bottleneck_site
    for step, flow in enumerate(flows):
        if chunk.stop[0]:
            break
        # The controller looks, and chance decides on the ends. A shut exit is a standing car.
        entry_uniforms, exit_uniforms = rng.random((2, replicas))
        counted = counts if detector.is_whole_road else detector.cars(grid)
        enters = (entry_uniforms < entry_chance(entrances.readings, step, counted)) & (
            first_site == 0
        )
        beyond_exit[:] = exit_uniforms >= obstacles.beta
        flat[-1] = 1  # something for the very last car to follow
        is_taken = flat != 0
        occupied += is_taken

        # All cars choose their speeds at once.
        places = is_taken.nonzero()[0]
        cars = places[:-1]
        uniforms = rng.random(len(cars))
        uniforms *= can_dawdle[cars]  # a car whose uniform is 0 never dawdles
        gaps = places[1:] - cars - 1
        if obstacles.bottleneck_site:
            shut = bottlenecks[rng.random(replicas) >= obstacles.bottleneck]
            shut = shut[shut > places[0]]
            behind = cars.searchsorted(shut) - 1
            np.minimum.at(gaps, behind, shut - cars[behind] - 1)
        speeds = rule.next_speeds(flat[cars] - 1, gaps, uniforms)
        speeds *= is_road[cars]  # what stands for a shut exit stays there

        # They move, and those that end in the run-off have left.
        is_exit_shut = beyond_exit != 0
        flat[:] = 0
        flat[cars + speeds] = speeds + 1
        first_site[enters] = rule.vmax + 1
        leaves = grid[:, length:].any(axis=1) & ~is_exit_shut
        grid[:, length:] = 0
        flow[0] = enters
        flow[1] = leaves
        counts += enters
        counts -= leaves
    entrances.report(result, flows.T, detector.cars(grid))
    result.cells[:] = grid[:, :length]
    result.occupied_time[:] = occupied.reshape(grid.shape)[:, :length]
    return result
