"""Exponential waits for every lane at once.

The generator is xoshiro128+ (Blackman and Vigna, "Scrambled linear pseudorandom number
generators", 2021), with an independent state in each lane. A wait is minus the logarithm of one
of 2**30 uniform values, so its bias can be summed outright; docs/performance.md has the figures.
"""

import math
from collections.abc import Callable

import numpy as np

from dfc_model.basics.arrays import Ints, Singles
from dfc_model.kernels import simd
from dfc_model.kernels.compiling import inlined
from dfc_model.kernels.simd import Vector, load, multiply_add, reinterpret, store

DRAW_BITS = 31
_LN_2 = math.log(2)
_SHORTEST_WAIT = 1e-30  # never 0, so that a rate of as good as 0 gives a wait of as good as ∞


def seeded_state(rng: np.random.Generator) -> Ints:
    state = simd.aligned_rows(4, np.uint32)
    state.reshape(-1)[:] = rng.bit_generator.random_raw(state.size // 2).view(np.uint32)
    return state


@inlined
def fill_draws(state: Ints, draws: Ints, count: int) -> None:
    """Odd numbers below 2**DRAW_BITS, in the first `count` rows."""
    a = load(state, 0)
    b = load(state, 1)
    c = load(state, 2)
    d = load(state, 3)
    for row in range(count):
        store(draws, row, ((a + d) >> 1) | 1)
        c = c ^ a
        d = d ^ b
        a, b, c, d = a ^ d, b ^ c, c ^ (b << 9), (d << 11) | (d >> 21)  # all from the old words
    for row, word in enumerate((a, b, c, d)):
        store(state, row, word)


def _logarithm(real: type[np.floating], terms: int) -> Callable[[Vector], Vector]:
    """Write x = 2**k · m with m in [√½, √2); then ln m = 2 artanh s, with s = (m−1)/(m+1)."""
    digits = np.finfo(real).nmant
    bias = np.finfo(real).maxexp - 1
    constants = np.array([1, math.sqrt(0.5), 2**digits], real)
    one, root_half, big = constants.view(f"u{real().itemsize}").tolist()  # their bits
    highest, *lower = (2 / (2 * n + 1) for n in reversed(range(terms)))
    second = lower[0]
    others = tuple(lower[1:])

    def minus_log(draw: Vector) -> Vector:
        bits = reinterpret(draw) + (one - root_half)
        # Adding to the mantissa of 2**digits is the quickest way from a whole number to a float.
        minus_k = (2.0**digits + bias + DRAW_BITS) - reinterpret((bits >> digits) | big)
        m = reinterpret((bits & (2**digits - 1)) + root_half)
        s = (1.0 - m) / (1.0 + m)
        square = s * s
        series = multiply_add(square, highest, second)
        for coefficient in others:
            series = multiply_add(square, series, coefficient)
        return multiply_add(s, series, multiply_add(minus_k, _LN_2, _SHORTEST_WAIT))

    return inlined(minus_log)


_quick_minus_log = _logarithm(np.float32, 4)
_fine_minus_log = _logarithm(np.float64, 6)


@inlined
def wait_from(draw: Vector) -> Vector:
    """An Exp(1) wait, in double precision."""
    return _fine_minus_log(simd.to_doubles(draw))


@inlined
def whole_steps(wait: Vector) -> Vector:
    return simd.floor(wait) + 1.0


@inlined
def fill_hop_waits(draws: Ints, waits: Singles, count: int, mean: float, discrete: bool) -> None:
    """Single precision is twice as fast, and its rounding averages out in a sum of waits.

    It would not where a wait is cut into whole steps, so those are cut from a fine one.
    """
    if discrete:
        for row in range(count):
            store(waits, row, simd.narrow(whole_steps(wait_from(load(draws, row)) * mean)))
    else:
        for row in range(count):
            store(waits, row, _quick_minus_log(simd.to_singles(load(draws, row))) * mean)
