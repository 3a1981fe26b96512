"""Passage times in Numba: the recursion of passage.py, with one replica in each SIMD lane."""

from typing import NamedTuple

import numpy as np

from dfc_model.basics.arrays import Bools, Floats, Ints, Singles
from dfc_model.dynamics.continuous.entry_by_reading import EntryByReading, enter_next_car
from dfc_model.dynamics.continuous.passage_rates import PassageRates
from dfc_model.kernels import simd
from dfc_model.kernels.batch import Chunk, ChunkTotals, Passings
from dfc_model.kernels.compiling import compiled, inlined, share
from dfc_model.kernels.simd import WIDTH, Vector, if_less, load, maximum, minimum, splat, store
from dfc_model.kernels.waits import fill_draws, fill_hop_waits, seeded_state, wait_from, whole_steps

_SPAN = 128  # sites whose waits are drawn at once: short loops keep their vectors in registers

share((enter_next_car,))


class _Rows(NamedTuple):
    """`leaves[i]` is T(n, i) of the latest car, and `exits` a circular buffer of exit times."""

    leaves: Floats
    occupied: Floats
    exits: Floats
    starts: Floats
    state: Ints
    draws: Ints
    waits: Singles
    passings: Floats
    """[entry or exit, car, replica], with no cars unless they are to be logged."""


def pass_cars(
    rates: PassageRates, chunk: Chunk, reading: EntryByReading | None
) -> tuple[ChunkTotals, int]:
    """What happened, and how many cars were followed. The chunk's duration is the horizon."""
    cells, horizon, seed, stop, log, *_ = chunk
    length = cells.shape[1]
    result = ChunkTotals.blank(WIDTH, length)
    logged_cars = 0 if log is None else rates.most_cars(length, horizon)
    # In one piece, which the allocator keeps for the next chunk. It would hand small ones back.
    by_site = simd.aligned_rows(4 * (length + 2)).reshape(4, -1, WIDTH)
    rows = _Rows(
        leaves=by_site[0],
        occupied=by_site[1],
        exits=by_site[2],
        starts=by_site[3],
        state=seeded_state(seed),
        draws=simd.aligned_rows(_SPAN, np.uint32),
        waits=simd.aligned_rows(_SPAN, np.float32),
        passings=np.empty((2, logged_cars, WIDTH)),
    )
    cars = _pass_cars(rates, cells, horizon, stop, rows, result, reading)
    if log is not None:
        by_replica = np.ascontiguousarray(rows.passings[:, :cars].transpose(2, 0, 1))
        log += [Passings.of_cars(times, horizon) for times in by_replica]
    return result, cars


@compiled
def _pass_cars(
    rates: PassageRates,
    cells: Ints,
    horizon: float,
    stop: Bools,
    rows: _Rows,
    result: ChunkTotals,
    reading: EntryByReading | None,
) -> int:
    """Follow one car after another from its start to the horizon, and return their number.

    It is one function, so that the vectors stay in registers from one site to the next.
    """
    leaves, occupied, exits, starts, state, draws, waits, passings = rows
    length = len(leaves) - 2
    starts = _start_sites(cells, starts)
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
        first = 1
        if some_are_on_road:
            first = length
            for lane in range(WIDTH):
                first = min(first, max(1, int(starts[car, lane])))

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
        drops_below = load(exits, _earlier(slot, rates.n_star, slots))
        plus_time = plus_time + maximum(minimum(drops_below, entry) - previous_entry, 0.0)
        store(leaves, 0, entry)

        # Its hops, site by site.
        time = entry
        end = min(last + 1, length)
        for begin in range(first, end, _SPAN):
            count = min(_SPAN, end - begin)
            fill_draws(state, draws, count)
            fill_hop_waits(draws, waits, count, rates.mean_hop_wait, rates.discrete)
            bottleneck = rates.bottleneck_site - begin
            if 0 <= bottleneck < count:
                wait = minimum(
                    wait_from(load(draws, bottleneck)) * rates.mean_bottleneck_wait, 1e30
                )
                store(waits, bottleneck, simd.narrow(whole_steps(wait) if rates.discrete else wait))
            for row in range(count):
                wait = simd.widen(load(waits, row))
                if some_are_on_road:  # a car spends no time on the sites before its start
                    wait = if_less(begin + row, start, 0.0, wait)
                time = _hop(leaves, occupied, begin + row, time, wait, horizon)
        if last == length:
            wait = whole_steps(exit_wait) if rates.discrete else exit_wait
            time = _hop(leaves, occupied, length, time, wait, horizon)

        # Its exit, or the site on which the horizon finds it.
        store(exits, slot, time)
        if car < passings.shape[1]:
            store(passings[0], car, entry)
            store(passings[1], car, time if last == length else splat(horizon))
        last = _place_car(leaves, first, last, horizon, result)
        car = car + 1
        slot = _earlier(slot, slots - 1, slots)
    store(result.plus_time, 0, plus_time)
    for replica in range(WIDTH):  # here, since Python would hold the GIL for it
        for site in range(length):
            result.occupied_time[replica, site] = occupied[site + 1, replica]
    return car


@inlined
def _start_sites(cells: Ints, starts: Floats) -> Floats:
    """[car, replica], leading car first. 0 is a car yet to enter, and fills the last row.

    It is written into the zeros of `starts`.
    """
    length = cells.shape[1]
    most = 0
    for replica in range(WIDTH):
        car = 0
        for site in range(length, 0, -1):  # without a branch, which would be a coin toss
            starts[car, replica] = site
            car += cells[replica, site - 1] != 0
        starts[car, replica] = 0
        most = max(most, car)
    return starts[: most + 1]


@inlined
def _hop(
    leaves: Floats, occupied: Floats, site: int, arrival: Vector, wait: Vector, horizon: float
) -> Vector:
    """When the car leaves this site, by the recursion. Its stay there is counted too."""
    time = minimum(maximum(arrival, load(leaves, site + 1)) + wait, horizon)
    store(leaves, site, time)
    store(occupied, site, load(occupied, site) + (time - arrival))
    return time


@inlined
def _earlier(slot: int, lag: int, slots: int) -> int:
    """(slot − lag) modulo slots, without the cost of a division."""
    return slot - lag if slot >= lag else slot - lag + slots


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
        leaver = _earlier(slot, lag, len(exits))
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
            site = first
            end = last
            while site < end:  # a bisection by hand compiles much sooner than np.searchsorted
                middle = (site + end) // 2
                if leaves[middle, replica] < horizon:
                    site = middle + 1
                else:
                    end = middle
            result.cells[replica, site - 1] = 1
            furthest = max(furthest, site)
    return furthest
