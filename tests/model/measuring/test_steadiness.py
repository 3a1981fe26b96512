import numpy as np
import pytest

from dfc_model import Parameters
from dfc_model.measuring.block_sums import BLOCKS, DENSITY, BlockSums
from dfc_model.measuring.steadiness import examined

GROUPS = [np.arange(16), np.arange(16, 32)]


def findings_of(seed, slope=0.0, gap=0.0, offsets=0.0, current=0.2):
    rng = np.random.default_rng(seed)
    series = rng.normal(0.5, 0.01, (BLOCKS, 32, 7))
    series[:, :, 1] *= 2 * current
    series[:, :, DENSITY] += slope * np.arange(BLOCKS)[:, None] + rng.normal(0, offsets, 32)
    series[:, GROUPS[1], DENSITY] += gap
    sums = BlockSums(np.full(BLOCKS, 1e4), series * 1e4, np.zeros((32, 100)))
    return examined(Parameters(), sums, GROUPS)


def test_white_noise_seldom_raises_an_alarm():
    found = [findings_of(seed) for seed in range(300)]
    assert sum(each.remembers_the_start or each.is_too_short() for each in found) <= 9


@pytest.mark.parametrize(
    ("flaw", "expected"),
    [
        ({"gap": 0.01}, (True, False, False)),
        ({"slope": 0.001}, (False, True, False)),
        ({"offsets": 0.05}, (False, False, True)),
        ({"current": 1e-4}, (False, False, True)),
    ],
)
def test_each_flaw_is_found_by_its_own_test(flaw, expected):
    found = findings_of(1, **flaw)
    assert (found.starts_differ.any(), found.drifts.any(), found.is_too_short()) == expected
