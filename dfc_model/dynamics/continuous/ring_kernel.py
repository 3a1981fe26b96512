"""The recursion of passage.py on a ring of M cars and H holes, with one replica in each lane.

A car cannot be followed to the horizon at once, since the last car is ahead of the first. But it
can be followed past each hole once. So the work goes along a helix, in rows of H hops: row n
belongs to car n mod M, begins on site M − n (modulo L), and starts when row n − M has ended.
"""

from dfc_model.basics.arrays import Bools, Ints
from dfc_model.dynamics.continuous.passage_hops import (
    Workspace,
    copy_occupied_time,
    earlier_slot,
    first_start,
    hop_along,
    site_at_horizon,
    start_sites,
)
from dfc_model.dynamics.continuous.passage_rates import PassageRates
from dfc_model.kernels.batch import Chunk, ChunkTotals
from dfc_model.kernels.compiling import compiled
from dfc_model.kernels.simd import WIDTH, load, store


def circle_cars(rates: PassageRates, chunk: Chunk, horizon: float) -> ChunkTotals:
    """Return what happened up to the horizon on rings that all have the same number of cars."""
    cells = chunk.cells
    length = cells.shape[1]
    result = ChunkTotals.blank(WIDTH, length)
    if cells.all() or not cells.any():
        return result._replace(cells=cells, occupied_time=cells * horizon)
    _circle_cars(rates, cells, horizon, chunk.stop, Workspace.for_road(length, chunk.rng), result)
    result.exits[:] /= length
    return result


@compiled
def _circle_cars(
    rates: PassageRates,
    cells: Ints,
    horizon: float,
    stop: Bools,
    workspace: Workspace,
    result: ChunkTotals,
) -> None:
    """Follow row after row until all cars have met the horizon. `result.exits` gets the hops."""
    leaves, occupied, ends, starts, _, _, _ = workspace
    length = len(leaves) - 2
    starts = start_sites(cells, starts)
    cars = len(starts) - 1
    holes = length - cars
    for car in range(cars):  # The first M rows begin behind the cars, with hops that are none.
        for replica in range(WIDTH):
            result.exits[replica] -= starts[car, replica] - (cars - car)

    origin = cars
    reach = holes  # The row before lets no one make more hops than so many.
    row = 0
    car = 0
    while reach > 0 and not stop[0]:
        is_first_turn = row < cars
        first = first_start(starts, car) if is_first_turn else origin
        end = origin + reach

        # The row's hops: up to site L, and then on from site 1.
        start = load(starts, car)
        store(leaves, length + 1, load(leaves, 1))
        store(leaves, 0, load(ends, car))
        time = load(ends, car)
        for lap in (0, length):
            begin = max(first - lap, 1)
            last = min(end - lap, length + 1)
            time = hop_along(rates, workspace, begin, last, time, start, is_first_turn, horizon)
        store(ends, car, time)

        # The cars that the horizon finds in this row.
        reach = 0
        for replica in range(WIDTH):
            if ends[car, replica] < horizon:
                result.exits[replica] += holes
                reach = holes
            elif leaves[0, replica] < horizon:
                if end <= length or leaves[length, replica] >= horizon:
                    site = site_at_horizon(leaves, replica, first, min(end - 1, length), horizon)
                    hops = site - origin
                else:
                    site = site_at_horizon(leaves, replica, 1, end - 1 - length, horizon)
                    hops = site + length - origin
                result.cells[replica, site - 1] = 1
                result.exits[replica] += hops
                reach = max(reach, hops + 1)

        row += 1
        car = earlier_slot(car, cars - 1, cars)
        origin = origin - 1 if origin > 1 else length
    copy_occupied_time(occupied, result.occupied_time)
