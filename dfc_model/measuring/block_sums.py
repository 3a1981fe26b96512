"""What the replicas have counted so far. Its size does not grow with the length of the run."""

from dataclasses import dataclass

import numpy as np

from dfc_model.basics.arrays import Floats
from dfc_model.kernels.batch import ChunkTotals
from dfc_model.measuring.settings import BLOCKS


@dataclass(frozen=True)
class BlockSums:
    """Sums over time. Immutable, so that an interrupt never finds one half updated.

    `block_cars` and `block_exits` are [block, replica]; `occupied_time` is [replica, site].
    """

    block_time: Floats
    block_cars: Floats
    block_exits: Floats
    plus_time: Floats
    occupied_time: Floats

    @classmethod
    def blank(cls, replicas: int, length: int) -> "BlockSums":
        blocks = np.zeros((BLOCKS, replicas))
        return cls(
            block_time=np.zeros(BLOCKS),
            block_cars=blocks,
            block_exits=blocks,
            plus_time=np.zeros(replicas),
            occupied_time=np.zeros((replicas, length)),
        )

    @property
    def time(self) -> float:
        return float(f"{self.block_time.sum():.13g}")

    def with_chunk(self, block: int, duration: float, chunk: ChunkTotals) -> "BlockSums":
        """A new object, so that Ctrl+C never finds a chunk half added."""

        def added(sums: Floats, values: Floats | float) -> Floats:
            new = sums.copy()
            new[block] += values
            return new

        return BlockSums(
            block_time=added(self.block_time, duration),
            block_cars=added(self.block_cars, chunk.occupied_time.sum(axis=1)),
            block_exits=added(self.block_exits, chunk.exits),
            plus_time=self.plus_time + chunk.plus_time,
            occupied_time=self.occupied_time + chunk.occupied_time,
        )

    def folded(self) -> "BlockSums":
        """Neighbouring blocks merged, which frees the second half for a run twice as long."""

        def fold(values: Floats) -> Floats:
            return np.concatenate([values[::2] + values[1::2], np.zeros_like(values[::2])])

        return BlockSums(
            block_time=fold(self.block_time),
            block_cars=fold(self.block_cars),
            block_exits=fold(self.block_exits),
            plus_time=self.plus_time,
            occupied_time=self.occupied_time,
        )

    def densities(self, blocks: slice = slice(None)) -> Floats:
        """The mean density of each replica over some blocks."""
        return self._rate(self.block_cars, blocks) / len(self.occupied_time[0])

    def currents(self, blocks: slice = slice(None)) -> Floats:
        return self._rate(self.block_exits, blocks)

    def _rate(self, sums: Floats, blocks: slice) -> Floats:
        rate: Floats = sums[blocks].sum(axis=0) / self.block_time[blocks].sum()
        return rate
