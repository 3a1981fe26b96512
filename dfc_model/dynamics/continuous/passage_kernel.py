"""The recursion of passage.py on an open road, with one replica in each lane of a vector."""

import numpy as np

from dfc_model.basics.arrays import Bools, Floats, Ints
from dfc_model.dynamics.continuous.entry_by_reading import EntryByReading, enter_next_car
from dfc_model.dynamics.continuous.passage_hops import (
    Workspace,
    copy_occupied_time,
    earlier_slot,
    first_start,
    hop,
    hop_along,
    site_at_horizon,
    start_sites,
)
from dfc_model.dynamics.continuous.passage_rates import PassageRates
from dfc_model.kernels.batch import Chunk, ChunkTotals, Passings
from dfc_model.kernels.compiling import compiled, inlined
from dfc_model.kernels.simd import WIDTH, Vector, if_less, load, maximum, minimum, splat, store
from dfc_model.kernels.waits import fill_draws, wait_from, whole_steps


def pass_cars(
    rates: PassageRates, chunk: Chunk, horizon: float, reading: EntryByReading | None
) -> tuple[ChunkTotals, int]:
    """Return what happened up to the horizon, and how many cars were followed.

    The road's passings go to the chunk's log, and without a `reading` to its detector's log too.
    """
    length = chunk.cells.shape[1]
    result = ChunkTotals.blank(WIDTH, length)
    logs = [log for log in (chunk.log, None if reading else chunk.detector_log) if log is not None]
    passings = np.empty((2, rates.most_cars(length, horizon) if logs else 0, WIDTH))
    workspace = Workspace.for_road(length, chunk.rng)
    cars = _pass_cars(rates, chunk.cells, horizon, chunk.stop, workspace, passings, result, reading)
    for log in logs:
        by_replica = np.ascontiguousarray(passings[:, :cars].transpose(2, 0, 1))
        log += [Passings.of_cars(times, horizon) for times in by_replica]
    return result, cars


@compiled
def _pass_cars(
    rates: PassageRates,
    cells: Ints,
    horizon: float,
    stop: Bools,
    workspace: Workspace,
    passings: Floats,
    result: ChunkTotals,
    reading: EntryByReading | None,
) -> int:
    """Follow one car after another from its start to the horizon, and return their number.

    `passings` gets the times as [entry or exit, car, replica], for as many cars as it has room.
    """
    leaves, occupied, exits, starts, state, draws, _ = workspace
    length = len(leaves) - 2
    starts = start_sites(cells, starts)
    slots = len(exits)
    entry = splat(0.0)
    plus_time = splat(0.0)
    last = length  # the car ahead lets no one get further than this site
    car = 0
    slot = 0
    scratch = np.empty((2, WIDTH))
    while last >= 1 and not stop[0]:
        # Where the car starts in each replica, and the first of those sites.
        some_are_on_road = car < len(starts) - 1
        start = load(starts, min(car, len(starts) - 1))
        first = first_start(starts, car) if some_are_on_road else 1

        # When it enters. From the previous entry on, α+ held until car n − N* left.
        fill_draws(state, draws, 2)
        budget = wait_from(load(draws, 0))
        exit_wait = wait_from(load(draws, 1)) * rates.mean_exit_wait
        previous_entry = entry
        if reading is None:  # Numba compiles each branch by itself, for its type of `reading`
            entry = _entry_time(rates, load(leaves, 1), budget, exits, slot, horizon)
        else:
            store(scratch, 0, load(leaves, 1))
            store(scratch, 1, budget)
            enter_next_car(
                reading,
                car,
                scratch[0],
                scratch[1],
                leaves[reading.detector.first_bond],
                leaves[reading.detector.last_bond],
                horizon,
                rates.discrete,
            )
            entry = load(scratch, 0)
        entry = if_less(0.0, start, 0.0, entry)
        drops_below = load(exits, earlier_slot(slot, rates.n_star, slots))
        plus_time = plus_time + maximum(minimum(drops_below, entry) - previous_entry, 0.0)
        store(leaves, 0, entry)

        # Its hops, site by site.
        end = min(last + 1, length)
        time = hop_along(rates, workspace, first, end, entry, start, some_are_on_road, horizon)
        if last == length:
            wait = whole_steps(exit_wait) if rates.discrete else exit_wait
            time = hop(leaves, occupied, length, time, wait, horizon)

        # Its exit, or the site on which the horizon finds it.
        store(exits, slot, time)
        if car < passings.shape[1]:
            store(passings[0], car, entry)
            store(passings[1], car, time if last == length else splat(horizon))
        last = _place_car(leaves, first, last, horizon, result)
        car = car + 1
        slot = earlier_slot(slot, slots - 1, slots)
    store(result.plus_time, 0, plus_time)
    copy_occupied_time(occupied, result.occupied_time)
    return car


@inlined
def _entry_time(
    rates: PassageRates, ready: Vector, budget: Vector, exits: Floats, slot: int, horizon: float
) -> Vector:
    """When the entry rate, integrated from `ready` on, has used up an Exp(1) budget."""
    entry = splat(horizon)
    begin = ready
    for level in range(len(rates.thresholds)):
        lag = rates.thresholds[level]
        rate = rates.entry_rates[level]
        leaver = earlier_slot(slot, lag, len(exits))
        end = maximum(load(exits, leaver), begin) if lag else splat(horizon)
        candidate = begin + maximum(budget, 0.0) * (1 / rate)
        entry = minimum(entry, if_less(candidate, end, candidate, horizon))
        budget = budget - (end - begin) * rate
        begin = end
    return minimum(whole_steps(entry), horizon) if rates.discrete else entry


@inlined
def _place_car(leaves: Floats, first: int, last: int, horizon: float, result: ChunkTotals) -> int:
    """Count the car's exit or place it. Return the furthest site it got to in any replica."""
    furthest = 0
    for replica in range(WIDTH):
        if leaves[last, replica] < horizon:
            result.exits[replica] += 1
            furthest = last
        elif leaves[0, replica] < horizon:
            site = site_at_horizon(leaves, replica, first, last, horizon)
            result.cells[replica, site - 1] = 1
            furthest = max(furthest, site)
    return furthest
