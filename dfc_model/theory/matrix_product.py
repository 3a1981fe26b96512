"""The open TASEP without feedback (Derrida, Evans, Hakim and Pasquier, 1993).

The weights grow like (αβ)^−L, so all are kept as logarithms. The live app draws this profile, and
loads no SciPy.
"""

import math

import numpy as np

from dfc_model.basics.arrays import Floats


def profile_and_current(length: int, alpha: float, beta: float) -> tuple[Floats, float]:
    """With B(n, p) = p(2n−1−p)!/(n!(n−p)!), the norm is Z_n = Σ_p B(n, p) Σ_k α^−k β^(k−p), and

    J = Z_{L−1}/Z_L,   ρ_{L−n} Z_L = Σ_{p<n} Catalan(p) Z_{L−1−p} + Z_{L−n−1} Σ_p B(n, p) β^(−p−1).
    """
    log_factorial = np.array([math.lgamma(n + 1) for n in range(2 * length + 1)])
    a = -np.log(alpha)
    b = -np.log(beta)
    orders = np.arange(length + 1)
    # The inner sum over k for each p, and from it Z_n and the exit's sum for each n.
    mixed = orders * b + np.logaddexp.accumulate(orders * (a - b))
    norms = np.zeros(length + 1)
    exit_terms = np.full(length + 1, b)
    for m in range(1, length + 1):
        p = orders[1 : m + 1]
        ballot = np.log(p) + log_factorial[2 * m - 1 - p] - log_factorial[m] - log_factorial[m - p]
        norms[m] = np.logaddexp.reduce(ballot + mixed[p])
        exit_terms[m] = np.logaddexp.reduce(ballot + (p + 1) * b)

    # The profile, from the exit backwards.
    n = orders[:-1]
    catalan = log_factorial[2 * n] - log_factorial[n] - log_factorial[n + 1]
    shorter = norms[-2::-1] - norms[-1]
    bulk_terms = np.concatenate([[0], np.cumsum(np.exp(catalan + shorter))[:-1]])
    profile = (bulk_terms + np.exp(shorter + exit_terms[:-1]))[::-1]
    return np.clip(profile, 0, 1), float(np.exp(shorter[0]))


def count_distribution(length: int, alpha: float, beta: float) -> Floats:
    """P(N) for N = 0..L.

    With N cars and M holes the weights add up to the determinant of two non-crossing paths,
    f_α(N, M) f_β(M, N) − f_α(N+1, M−1) f_β(M+1, N−1), where f_r(j, k) is the coefficient of
    x^k in 1/((1 − x/r)(1 − x)^j). At α = β = 1 these are the Narayana numbers.
    """
    entry = _path_weights(length, alpha)
    leave = _path_weights(length, beta)[::-1]
    weights = entry + leave
    crossing = entry[2:] + leave[:-2] - weights[1:-1]
    with np.errstate(divide="ignore"):
        weights[1:-1] += np.log(-np.expm1(np.minimum(crossing, 0)))
    chances: Floats = np.exp(weights - np.logaddexp.reduce(weights))
    return chances


def _path_weights(length: int, rate: float) -> Floats:
    """log f(j, L − j) for j = 0..L, by Pascal's rule and up to a constant."""
    row = np.zeros(1)
    for _ in range(length):
        row = np.concatenate([row[:1] - np.log(rate), np.logaddexp(row[:-1], row[1:]), row[-1:]])
        row -= row.max()
    return row
