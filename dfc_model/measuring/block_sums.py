"""What the replicas have counted so far. Its size does not grow with the length of the run."""

from dataclasses import dataclass, replace

import numpy as np

from dfc_model.basics.arrays import Floats, Ints
from dfc_model.kernels.batch import ChunkTotals

BLOCKS = 16
"""A round of measuring is summed up in this many equal blocks of time."""

DENSITY, CURRENT, PLUS_FRACTION = range(3)
"""The first columns of a block. The others are the densities of the road's quarters."""

_PARTS = 4


@dataclass(frozen=True)
class BlockSums:
    """Sums over time. It is immutable, so that Ctrl+C never finds a chunk half added.

    Attributes:
        block_time: The time in each block.
        blocks: The time integral of each observable, as [block, replica, column].
        occupied_time: How long each site held a car, as [replica, site].
    """

    block_time: Floats
    blocks: Floats
    occupied_time: Floats

    @classmethod
    def blank(cls, replicas: int, length: int) -> "BlockSums":
        columns = 3 + min(_PARTS, length)
        return cls(
            np.zeros(BLOCKS), np.zeros((BLOCKS, replicas, columns)), np.zeros((replicas, length))
        )

    @property
    def time(self) -> float:
        return float(f"{self.block_time.sum():.13g}")

    def with_chunk(self, block: int, duration: float, chunk: ChunkTotals) -> "BlockSums":
        """Return the sums with a chunk added to one block."""
        length = self.occupied_time.shape[1]
        parts = min(_PARTS, length)
        edges = np.arange(parts + 1) * length // parts
        by_part = np.add.reduceat(chunk.occupied_time, edges[:-1], axis=1)
        columns = (
            by_part.sum(axis=1) / length,
            chunk.exits,
            chunk.plus_time,
            by_part / np.diff(edges),
        )

        block_time = self.block_time.copy()
        block_time[block] += duration
        blocks = self.blocks.copy()
        blocks[block] += np.column_stack(columns)
        return BlockSums(block_time, blocks, self.occupied_time + chunk.occupied_time)

    def folded(self) -> "BlockSums":
        """Return them with neighbouring blocks merged, which frees the second half for more."""

        def fold(values: Floats) -> Floats:
            return np.concatenate([values[::2] + values[1::2], np.zeros_like(values[::2])])

        return replace(self, block_time=fold(self.block_time), blocks=fold(self.blocks))

    def of_replicas(self, replicas: Ints) -> "BlockSums":
        """Return the sums of these replicas alone."""
        return BlockSums(self.block_time, self.blocks[:, replicas], self.occupied_time[replicas])

    def means(self, blocks: slice = slice(None)) -> Floats:
        """Return each replica's means over some blocks, as [replica, column]."""
        means: Floats = self.blocks[blocks].sum(axis=0) / self.block_time[blocks].sum()
        return means

    def series(self) -> Floats:
        """Return the means in each block that has any time, as [block, replica, column]."""
        is_filled = self.block_time > 0
        series: Floats = self.blocks[is_filled] / self.block_time[is_filled, None, None]
        return series
