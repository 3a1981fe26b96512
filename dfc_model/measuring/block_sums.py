"""What the replicas have counted so far. Its size does not grow with the length of the run."""

from dataclasses import dataclass

import numpy as np

from dfc_model.kernels.batch import ChunkTotals
from dfc_model.measuring.settings import BLOCKS
from dfc_model.model.arrays import Floats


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
            np.zeros(BLOCKS), blocks, blocks, np.zeros(replicas), np.zeros((replicas, length))
        )

    @property
    def time(self) -> float:
        return float(f"{self.block_time.sum():.13g}")

    def with_chunk(self, block: int, duration: float, chunk: ChunkTotals) -> "BlockSums":
        is_block = (np.arange(BLOCKS) == block).astype(float)
        return BlockSums(
            self.block_time + is_block * duration,
            self.block_cars + np.outer(is_block, chunk.occupied_time.sum(axis=1)),
            self.block_exits + np.outer(is_block, chunk.exits),
            self.plus_time + chunk.plus_time,
            self.occupied_time + chunk.occupied_time,
        )

    def folded(self) -> "BlockSums":
        """Neighbouring blocks merged, which frees the second half for a run twice as long."""

        def fold(values: Floats) -> Floats:
            return np.concatenate([values[::2] + values[1::2], np.zeros_like(values[::2])])

        blocks = fold(self.block_time), fold(self.block_cars), fold(self.block_exits)
        return BlockSums(*blocks, self.plus_time, self.occupied_time)

    def densities(self, blocks: slice = slice(None)) -> Floats:
        """The mean density of each replica over some blocks."""
        return self._rate(self.block_cars, blocks) / len(self.occupied_time[0])

    def currents(self, blocks: slice = slice(None)) -> Floats:
        return self._rate(self.block_exits, blocks)

    def _rate(self, sums: Floats, blocks: slice) -> Floats:
        rate: Floats = sums[blocks].sum(axis=0) / self.block_time[blocks].sum()
        return rate
