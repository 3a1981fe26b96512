"""What the dynamics of cars with speeds share: their cars as arrays, and the call of the kernel."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np

from dfc_model.basics.arrays import Bools, Floats, Ints
from dfc_model.dynamics.base.driving_kernel import FAR, Reals, Track
from dfc_model.dynamics.base.stepped_entrance import SteppedEntrance
from dfc_model.kernels.batch import Cells, Chunk, ChunkTotals, car_counts
from dfc_model.model.entrance import Entrance
from dfc_model.model.parameters import Parameters


class Traffic(ABC):
    """The cars of one kind of road, as `Cells` with a place and a speed for each.

    Attributes:
        site_length: The length of a site, in the unit of the rule's places.
        parked_at: How far into its site a car stands that is put on the road at rest.
        leaves_beyond: How far into the last site a car may be without having left.
        dtype: The type of places and speeds.
        rule: The values that the rule's functions take first. One of them is the `top_speed`.
        drive: The rule's kernel.
    """

    site_length: float
    parked_at: float
    leaves_beyond: float
    dtype: type[np.floating[Any]]
    rule: Any
    drive: Callable[..., None]

    def __init__(self, parameters: Parameters) -> None:
        self.length = parameters.length
        self.is_ring = parameters.is_ring
        unit = float(self.site_length)
        first_bond, last_bond, _ = parameters.ends.detector
        self.track = Track(
            end=unit * (self.length - 1) + self.leaves_beyond,
            lap=unit * self.length if self.is_ring else FAR,
            exit_at=unit * self.length,
            exit_chance=float(parameters.ends.exit_rate),
            bottleneck_at=unit * parameters.bottleneck_site,
            bottleneck_chance=parameters.bottleneck,
            detector_from=unit * first_bond,
            detector_to=FAR if last_bond == self.length else unit * last_bond,
        )

    @abstractmethod
    def even_places(self, count: int) -> Floats:
        """Return the rising places of so many cars that are evenly spaced on a ring."""

    def make_safe(self, cells: Cells) -> None:  # noqa: B027
        """Slow down any cars that would crash after a change of the rule's values."""

    def packed(self, x: Reals, v: Reals | float) -> Cells:
        """Return one replica's cells for cars with these places and speeds, leader first."""
        cells = np.full((2, self.length), np.nan, self.dtype)
        cells[0, : len(x)] = x
        cells[1, : len(x)] = v
        return cells

    def parked(self, occupied: Bools) -> Cells:
        """Return one replica's cells for cars at rest on these sites."""
        return self.packed(np.flatnonzero(occupied)[::-1] * self.site_length + self.parked_at, 0.0)

    def even_ring(self, count: int) -> Cells:
        """Return one replica's cells for evenly spaced cars, as fast as their gaps allow."""
        x = self.even_places(count)
        gaps = np.diff(x, append=x[:1] + self.track.lap) - self.site_length
        return self.packed(x[::-1], gaps.clip(0, self.rule.top_speed)[::-1])

    def rearranged(self, cells: Cells, occupied: Bools) -> Cells:
        """Return one ring's cells with just these sites occupied. All stop if one is tight."""
        parked = self.parked(occupied)
        old_cars = cells[:, ~np.isnan(cells[0])]
        cars = parked[:, : np.count_nonzero(occupied)].copy()
        sites = self.sites_of(old_cars[0]), self.sites_of(cars[0])
        _, old, new = np.intersect1d(*sites, return_indices=True)
        cars[1] = np.floor(old_cars[1].mean()) if old_cars.size else 0
        cars[:, new] = old_cars[:, old]
        spacings = -np.diff(cars[0], prepend=cars[0, -1:] + self.track.lap)
        if (spacings < self.site_length).any():
            return parked
        rearranged = self.packed(*cars)
        self.make_safe(rearranged[None])
        return rearranged

    def sites_of(self, x: Reals) -> Ints:
        """Return the index of the site that each place is on."""
        sites: Ints = np.minimum(x / self.site_length, self.length - 1).astype(np.intp)
        return sites

    def occupied(self, cells: Cells) -> Bools:
        """Return [replica, site] for the cells of a batch."""
        is_car = ~np.isnan(cells[:, 0])
        occupied = np.zeros(is_car.shape, bool)
        occupied[is_car.nonzero()[0], self.sites_of(cells[:, 0][is_car])] = True
        return occupied

    def simulate(self, entrance: Entrance, chunk: Chunk) -> ChunkTotals:
        """Advance each replica of a batch through one chunk."""
        replicas = len(chunk.cells)
        cells = chunk.cells.copy()
        result = ChunkTotals.blank(replicas, self.length)._replace(cells=cells)
        entrances = SteppedEntrance(entrance, chunk, self._counted_cars(cells))
        flows = np.zeros((replicas, 2, entrances.steps), np.int8)
        key = chunk.rng.bit_generator.random_raw(1)
        arrays = (cells, key, result.occupied_time, flows, chunk.stop)
        self.drive(self.rule, self.track, entrances.readings, *arrays)

        result.exits[:] = flows[:, 1].sum(axis=1, dtype=np.int32)
        if self.is_ring:  # The current is the mean over the whole ring.
            moved = np.nansum(cells[:, 0] - chunk.cells[:, 0], axis=1, dtype=float)
            result.exits[:] += moved / self.track.lap
        entrances.report(result, flows, self._counted_cars(cells))
        return result

    def _counted_cars(self, cells: Cells) -> Ints:
        x = cells[:, 0]
        return car_counts((self.track.detector_from <= x) & (x < self.track.detector_to))
