"""Passage times in Numba: the recursion of passage.py, with one replica in each SIMD lane."""

import numpy as np

from dfc_model.arrays import Bools, Floats, Ints
from dfc_model.engines.base import Stretch
from dfc_model.engines.compiling import compiled, inlined
from dfc_model.engines.passage import Clocks
from dfc_model.engines.simd import (
    WIDTH,
    Vector,
    floor,
    if_less,
    load,
    maximum,
    minimum,
    splat,
    store,
)
from dfc_model.engines.waits import generator_from, next_wait, seed_words


def pass_cars(
    clocks: Clocks,
    starts: Floats,
    length: int,
    horizon: float,
    seed: np.random.SeedSequence,
    stop: Bools,
) -> Stretch:
    result = Stretch.blank(WIDTH, length)
    leaves, occupied, exits = (_aligned_rows(length + 2) for _ in range(3))
    _pass_cars(clocks, starts, horizon, seed_words(seed), stop, leaves, occupied, exits, result)
    result.occupied_time[:] = occupied[1:-1].T
    return result


def _aligned_rows(count: int) -> Floats:
    """Zeros whose rows start on a cache line, so that no vector straddles two."""
    spare = np.zeros(count * WIDTH + 8)
    skip = -spare.ctypes.data % 64 // 8
    return spare[skip : skip + count * WIDTH].reshape(count, WIDTH)


@compiled
def _pass_cars(
    clocks: Clocks,
    starts: Floats,
    horizon: float,
    words: Ints,
    stop: Bools,
    leaves: Floats,
    occupied: Floats,
    exits: Floats,
    result: Stretch,
) -> None:
    """`leaves[i]` is T(n, i) of the latest car, and `exits` a ring of exit times by car."""
    length, ring = len(leaves) - 2, len(exits)
    generator = generator_from(words)
    entry = plus_time = splat(0.0)
    last = length  # the car ahead lets no one get further than this site
    car = 0
    while last >= 1 and not stop[0]:
        some_are_on_road = car < len(starts) - 1
        start = load(starts, min(car, len(starts) - 1))
        first = max(1, int(starts[car].min())) if some_are_on_road else 1

        budget, generator = next_wait(generator)
        previous_entry = entry
        entry = _entry_time(clocks, load(leaves, 1), budget, exits, car % ring, horizon)
        entry = if_less(0.0, start, 0.0, entry)
        drops_below = load(exits, (car + ring - clocks.n_star) % ring)
        plus_time = plus_time + maximum(minimum(drops_below, entry) - previous_entry, 0.0)
        store(leaves, 0, entry)

        time = entry
        for site in range(first, last + 1):
            wait, generator = next_wait(generator)
            wait = wait * (clocks.mean_hop_wait if site < length else clocks.mean_exit_wait)
            if clocks.discrete:
                wait = floor(wait) + 1.0
            arrival = time
            time = minimum(maximum(arrival, load(leaves, site + 1)) + wait, horizon)
            if some_are_on_road:
                time = if_less(site, start, 0.0, time)
            store(leaves, site, time)
            store(occupied, site, load(occupied, site) + (time - arrival))

        store(exits, car % ring, time)
        last = _settle(leaves, first, last, horizon, result)
        car += 1
    store(result.plus_time, 0, plus_time)


@inlined
def _entry_time(
    clocks: Clocks, ready: Vector, budget: Vector, exits: Floats, slot: int, horizon: float
) -> Vector:
    """When the entry rate, integrated from `ready` on, has used up an Exp(1) budget."""
    entry, begin = splat(horizon), ready
    for span in range(len(clocks.thresholds)):
        lag, rate = clocks.thresholds[span], clocks.entry_rates[span]
        leaver = slot - lag if slot >= lag else slot - lag + len(exits)
        end = maximum(load(exits, leaver), begin) if lag else splat(horizon)
        candidate = begin + maximum(budget, 0.0) * (1 / rate)
        entry = minimum(entry, if_less(candidate, end, candidate, horizon))
        budget = budget - (end - begin) * rate
        begin = end
    return minimum(floor(entry) + 1.0, horizon) if clocks.discrete else entry


@inlined
def _settle(leaves: Floats, first: int, last: int, horizon: float, result: Stretch) -> int:
    """Count the car's exit or place it. Return the furthest site it got to in any lane."""
    furthest = 0
    for lane in range(WIDTH):
        if leaves[last, lane] < horizon:
            result.exits[lane] += 1
            furthest = last
        elif leaves[0, lane] < horizon:
            site = first + int(np.searchsorted(leaves[first : last + 1, lane], horizon))
            result.cells[lane, site - 1] = 1
            furthest = max(furthest, site)
    return furthest
