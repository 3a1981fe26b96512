"""The steps of the passage-time recursion that the kernels of open roads and rings share."""

from typing import NamedTuple

import numpy as np

from dfc_model.basics.arrays import Floats, Ints, Singles
from dfc_model.dynamics.continuous.passage_rates import PassageRates
from dfc_model.kernels import simd
from dfc_model.kernels.compiling import inlined
from dfc_model.kernels.simd import WIDTH, Vector, if_less, load, maximum, minimum, store
from dfc_model.kernels.waits import fill_draws, fill_hop_waits, seeded_state, wait_from, whole_steps

_SPAN = 128  # Waits are drawn for so many sites at once. Short loops keep vectors in registers.


class Workspace(NamedTuple):
    """The arrays that a kernel works in. Each row has one value for each replica.

    Attributes:
        leaves: By site, when the latest car left it.
        occupied: By site, how long it has held a car.
        exits: A circular buffer of the times at which the latest cars ended their way.
        starts: By car, the site on which it starts.
        state, draws, waits: The random generator, its numbers, and the waits made of them.
    """

    leaves: Floats
    occupied: Floats
    exits: Floats
    starts: Floats
    state: Ints
    draws: Ints
    waits: Singles

    @classmethod
    def for_road(cls, length: int, rng: np.random.Generator) -> "Workspace":
        # Allocate one large block, which malloc reuses. Small ones go back to the system.
        leaves, occupied, exits, starts = simd.aligned_rows(4 * (length + 2)).reshape(4, -1, WIDTH)
        draws, waits = simd.aligned_rows(2 * _SPAN, np.uint32).reshape(2, -1, WIDTH)
        return cls(
            leaves, occupied, exits, starts, seeded_state(rng), draws, waits.view(np.float32)
        )


@inlined
def start_sites(cells: Ints, starts: Floats) -> Floats:
    """Write each car's site into the zeros of `starts`, leader first, and return the rows in use.

    A 0 stands for a car that has yet to enter, and fills the last of those rows.
    """
    length = cells.shape[1]
    most = 0
    for replica in range(WIDTH):
        car = 0
        for site in range(length, 0, -1):  # A branch here could not be predicted.
            starts[car, replica] = site
            car += cells[replica, site - 1] != 0
        starts[car, replica] = 0
        most = max(most, car)
    return starts[: most + 1]


@inlined
def first_start(starts: Floats, car: int) -> int:
    """Return the first site on which this car starts in any replica."""
    first = starts[car, 0]
    for replica in range(1, WIDTH):
        first = min(first, starts[car, replica])
    return max(1, int(first))


@inlined
def hop_along(
    rates: PassageRates,
    workspace: Workspace,
    first: int,
    end: int,
    time: Vector,
    start: Vector,
    heeds_start: bool,
    horizon: float,
) -> Vector:
    """Take a car that arrives at `time` through the sites `first:end`, and return when it leaves.

    With `heeds_start`, it spends no time on the sites before its `start`.
    """
    leaves, occupied, _, _, state, draws, waits = workspace
    for begin in range(first, end, _SPAN):
        count = min(_SPAN, end - begin)
        fill_draws(state, draws, count)
        fill_hop_waits(draws, waits, count, rates.mean_hop_wait, rates.discrete)
        bottleneck = rates.bottleneck_site - begin
        if 0 <= bottleneck < count:
            wait = minimum(wait_from(load(draws, bottleneck)) * rates.mean_bottleneck_wait, 1e30)
            store(waits, bottleneck, simd.narrow(whole_steps(wait) if rates.discrete else wait))
        for row in range(count):
            wait = simd.widen(load(waits, row))
            if heeds_start:
                wait = if_less(begin + row, start, 0.0, wait)
            time = hop(leaves, occupied, begin + row, time, wait, horizon)
    return time


@inlined
def hop(
    leaves: Floats, occupied: Floats, site: int, arrival: Vector, wait: Vector, horizon: float
) -> Vector:
    """Return when the car leaves this site, by the recursion, and count its stay there."""
    time = minimum(maximum(arrival, load(leaves, site + 1)) + wait, horizon)
    store(leaves, site, time)
    store(occupied, site, load(occupied, site) + (time - arrival))
    return time


@inlined
def site_at_horizon(leaves: Floats, replica: int, first: int, last: int, horizon: float) -> int:
    """Return the site, from `first` to `last`, on which the horizon finds the latest car."""
    while first < last:  # A bisection by hand compiles much sooner than np.searchsorted.
        middle = (first + last) // 2
        if leaves[middle, replica] < horizon:
            first = middle + 1
        else:
            last = middle
    return first


@inlined
def earlier_slot(slot: int, lag: int, slots: int) -> int:
    """Return (slot − lag) modulo slots, without the cost of a division."""
    return slot - lag if slot >= lag else slot - lag + slots


@inlined
def copy_occupied_time(occupied: Floats, by_replica: Floats) -> None:
    """Turn [site, replica] into [replica, site]. NumPy would hold the GIL for that."""
    for replica in range(WIDTH):
        for site in range(by_replica.shape[1]):
            by_replica[replica, site] = occupied[site + 1, replica]
