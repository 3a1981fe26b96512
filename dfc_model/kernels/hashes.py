"""Random numbers that are hashes of a key and a counter, so that they need no state.

A road then has the same history however its work is ordered or cut, and its twin the same draws.
"""

import numpy as np

from dfc_model.kernels.compiling import inlined

STRIDE = np.uint64(0x9E3779B97F4A7C15)
"""What a key grows by from one draw to the next: 2⁶⁴ over the golden ratio."""


@inlined
def mixed(key: np.uint64) -> np.uint64:
    """Return 64 random bits, by SplitMix64 (Steele, Lea and Flood, 2014)."""
    key = (key ^ (key >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    key = (key ^ (key >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return key ^ (key >> np.uint64(31))


@inlined
def uniform(key: np.uint64) -> float:
    """Return a number that is uniform between 0 and 1, and never either of them."""
    return (float(np.int64(mixed(key) >> np.uint64(12))) + 0.5) * 2.0**-52


CAR_DRAWS = 2**31
"""How many different numbers `car_draw` gives."""


@inlined
def car_draw(bits: np.uint64, rank: np.uint32) -> np.int32:
    """Return a whole number that is uniform below 2³¹, for one car under these random `bits`.

    It is Wellons's hash lowbias32, keyed before each of its two rounds. With 32-bit words a vector
    holds twice as many cars. Each result is cut back to 32 bits, as Numba would widen it to 64.
    """
    cut = np.uint32
    word = cut(cut(rank * cut(0x9E3779B9)) + cut(bits & np.uint64(2**32 - 1)))
    word = cut(cut(word ^ cut(word >> cut(16))) * cut(0x7FEB352D))
    word = cut(cut(word ^ cut(word >> cut(15))) + cut(bits >> np.uint64(32)))
    word = cut(word * cut(0x846CA68B))
    return np.int32(word >> cut(1))
