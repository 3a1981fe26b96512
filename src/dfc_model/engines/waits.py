"""Exponential waits for every lane at once.

The generator is xoshiro256+ (Blackman and Vigna, "Scrambled linear pseudorandom number
generators", 2021), one independent state a lane. Only its 52 high bits are used, since the
lowest are linear. The logarithm is good to 1e-12, and the longest allowed run resolves 1e-8.
"""

import math

import numpy as np

from dfc_model.arrays import Ints
from dfc_model.engines.compiling import inlined
from dfc_model.engines.simd import WIDTH, Vector, as_bits, as_floats, load, multiply_add

Generator = tuple[Vector, Vector, Vector, Vector]


def _bits_of(value: float) -> int:
    return int(np.float64(value).view(np.uint64))


_ONE, _ROOT_HALF, _TWO_TO_52 = _bits_of(1.0), _bits_of(math.sqrt(0.5)), _bits_of(2.0**52)
_MANTISSA = 2**52 - 1
_LN_2 = math.log(2)


def seed_words(seed: np.random.SeedSequence) -> Ints:
    return seed.generate_state(4 * WIDTH, np.uint64).reshape(4, WIDTH)


@inlined
def generator_from(words: Ints) -> Generator:
    return load(words, 0), load(words, 1), load(words, 2), load(words, 3)


@inlined
def next_uniform(generator: Generator) -> tuple[Vector, Generator]:
    """The middle of one of 2**52 equal parts of (0, 1), so never 0 or 1."""
    a, b, c, d = generator
    uniform = as_floats(((a + d) >> 12) | _ONE) - (1 - 2.0**-53)
    c, d = c ^ a, d ^ b
    return uniform, (a ^ d, b ^ c, c ^ (b << 17), (d << 45) | (d >> 19))


@inlined
def minus_log(x: Vector) -> Vector:
    """Write x = 2**k · m with m in [√½, √2); then ln m = 2 artanh s, with s = (m−1)/(m+1)."""
    bits = as_bits(x) + (_ONE - _ROOT_HALF)
    minus_k = (2.0**52 + 1023) - as_floats((bits >> 52) | _TWO_TO_52)
    m = as_floats((bits & _MANTISSA) + _ROOT_HALF)
    s = (1.0 - m) / (1.0 + m)
    square = s * s
    series = multiply_add(square, 2 / 13, 2 / 11)
    series = multiply_add(square, series, 2 / 9)
    series = multiply_add(square, series, 2 / 7)
    series = multiply_add(square, series, 2 / 5)
    series = multiply_add(square, series, 2 / 3)
    series = multiply_add(square, series, 2.0)
    return multiply_add(s, series, minus_k * _LN_2)


@inlined
def next_wait(generator: Generator) -> tuple[Vector, Generator]:
    uniform, generator = next_uniform(generator)
    return minus_log(uniform), generator
