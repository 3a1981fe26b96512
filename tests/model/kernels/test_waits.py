import numpy as np
import pytest

from dfc_model.kernels.compiling import compiled
from dfc_model.kernels.simd import WIDTH, load, minimum, splat, store, widen
from dfc_model.kernels.waits import DRAW_BITS, fill_draws, fill_hop_waits, seeded_state


@compiled
def fill(state, draws):
    fill_draws(state, draws, len(draws))


@compiled
def convert(draws, waits, mean, discrete):
    fill_hop_waits(draws, waits, len(draws), mean, discrete)


def waits_of(draws, mean=1.0, discrete=False):
    waits = np.empty(draws.shape, np.float32)
    convert(draws, waits, mean, discrete)
    return waits


def drawn(rows):
    draws = np.empty((rows, WIDTH), np.uint32)
    fill(seeded_state(np.random.default_rng(1)), draws)
    return draws


def test_the_generator_is_xoshiro128_plus():
    s = seeded_state(np.random.default_rng(1))[:, 3].tolist()
    for draw in drawn(50)[:, 3]:
        assert draw == (s[0] + s[3]) % 2**32 >> 1 | 1
        shifted = (s[1] << 9) % 2**32
        for target, source in ((2, 0), (3, 1), (1, 2), (0, 3)):
            s[target] ^= s[source]
        s[2] ^= shifted
        s[3] = (s[3] << 11 | s[3] >> 21) % 2**32


@pytest.mark.slow
def test_waits_are_exponential_and_independent():
    from scipy import stats  # a second to import, which the other workers are spared

    waits = waits_of(drawn(60_000)).astype(float)
    assert stats.kstest(waits.ravel(), "expon").pvalue > 0.001
    assert stats.kstest(waits.ravel() * 1.01, "expon").pvalue < 0.001
    correlations = np.corrcoef(np.hstack([waits[1:], waits[:-1]]).T) - np.eye(2 * WIDTH)
    assert np.abs(correlations).max() < 4.5 / np.sqrt(len(waits))


@compiled
def add_up_every_draw(draws, waits, sums):
    """`draws` starts as the first odd numbers. `sums` gets the total, squares and least."""
    for _ in range(2 ** (DRAW_BITS - 1) // draws.size):
        fill_hop_waits(draws, waits, len(draws), 1.0, False)
        total = splat(0.0)
        squares = splat(0.0)
        shortest = load(sums, 2)
        for row in range(len(draws)):
            wait = widen(load(waits, row))
            total = total + wait
            squares = squares + wait * wait
            shortest = minimum(shortest, wait)
            store(draws, row, load(draws, row) + 2 * draws.size)
        store(sums, 0, load(sums, 0) + total)
        store(sums, 1, load(sums, 1) + squares)
        store(sums, 2, shortest)


def moments_of_every_draw():
    """The mean wait, its mean square, and the shortest."""
    draws = np.arange(1, 512 * WIDTH, 2, dtype=np.uint32).reshape(256, WIDTH)
    sums = np.repeat([[0.0], [0.0], [1.0]], WIDTH, axis=1)
    add_up_every_draw(draws, np.empty(draws.shape, np.float32), sums)
    assert draws[0, 0] == 2**DRAW_BITS + 1
    totals, squares, shortest = sums
    count = 2 ** (DRAW_BITS - 1)
    return totals.sum() / count, squares.sum() / count, shortest.min()


@pytest.mark.slow
def test_the_bias_summed_over_every_possible_draw():
    mean, mean_square, shortest = moments_of_every_draw()
    assert mean == pytest.approx(1, abs=3e-9)
    assert mean_square == pytest.approx(2, abs=3e-8)
    assert shortest > 0


def test_whole_steps_switch_at_the_right_draw():
    edge = 2**DRAW_BITS // 4  # with p = 0.75, a quarter of the draws must wait longer
    draws = (edge + 2 * np.arange(-8, 8) + 1).astype(np.uint32)[None]
    waits = waits_of(draws, mean=-1 / np.log(0.25), discrete=True)
    assert waits.tolist() == [[2] * 8 + [1] * 8]
