import numpy as np
import pytest

from dfc_model.kernels.batch import ChunkTotals
from dfc_model.measuring.block_sums import BLOCKS, BlockSums


def test_folding_frees_half_the_blocks_and_changes_no_average():
    rng = np.random.default_rng(1)
    sums = BlockSums.blank(replicas=3, length=5)
    for block in range(BLOCKS):
        chunk = ChunkTotals.blank(replicas=3, length=5)
        chunk.occupied_time[:] = rng.uniform(0, 10, (3, 5))
        chunk.exits[:] = rng.integers(0, 4, 3)
        sums = sums.with_chunk(block, 10, chunk)

    folded = sums.folded()
    assert folded.block_time.tolist() == [20] * (BLOCKS // 2) + [0] * (BLOCKS // 2)
    assert folded.means() == pytest.approx(sums.means())
