"""Roots of functions that may jump. Plain Python, since the live app loads no SciPy."""

from collections.abc import Callable, Sequence
from itertools import pairwise


def bisect(
    function: Callable[[float], float], low: float, high: float, halvings: int = 50
) -> float:
    """Where a function that is ≥ 0 at `low` and ≤ 0 at `high` stops being positive."""
    if function(low) <= 0:
        return low
    if function(high) > 0:
        return high
    for _ in range(halvings):
        middle = (low + high) / 2
        if function(middle) > 0:
            low = middle
        else:
            high = middle
    return high


def stable_roots(function: Callable[[float], float], points: Sequence[float]) -> list[float]:
    """Where dx/dt = function(x) settles, as far as its sign at these rising points shows."""
    rises = [function(x) > 0 for x in points]
    # A stable root is where x stops rising. An end counts if x is pushed against it.
    roots = [] if rises[0] else [points[0]]
    for (left, right), (before, after) in zip(pairwise(points), pairwise(rises), strict=True):
        if before and not after:
            roots.append(bisect(function, left, right))
    if rises[-1]:
        roots.append(points[-1])
    return roots
