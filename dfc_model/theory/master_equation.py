"""The stationary master equation of a short road.

Entries and hops raise a state's number and exits lower it. So the jump chain between two
exits is one triangular solve, and GMRES on that return map converges in tens of steps.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import LinearOperator, gmres, splu

from dfc_model.basics.arrays import Floats, Ints
from dfc_model.basics.errors import ConvergenceError
from dfc_model.dynamics.base.transitions import Transitions

_AGREEMENT = 1e-10


def stationary_distribution(transitions: Transitions, size: int) -> Floats | None:
    """The chance of each state in the long run, or None if that depends on the start."""
    sources, targets, weights = (np.concatenate(part) for part in zip(*transitions, strict=True))
    moves = sources != targets
    rates = sparse.csr_array((weights[moves], (sources[moves], targets[moves])), shape=(size, size))
    recurrent = _recurrent_states(rates)
    if recurrent is None:
        return None
    distribution = np.zeros(size)
    if len(recurrent) == 1:
        distribution[recurrent] = 1
    else:
        distribution[recurrent] = _solve(rates[recurrent][:, recurrent])
    return distribution


def _recurrent_states(rates: "sparse.csr_array[np.float64]") -> Ints | None:
    """The one set of states that the chain never leaves, or None if there are several."""
    count, labels = connected_components(rates, connection="strong")
    sources, targets = rates.nonzero()
    leaking = labels[sources[labels[sources] != labels[targets]]]
    closed = np.setdiff1d(np.arange(count), leaking)
    return np.flatnonzero(labels == closed[0]) if len(closed) == 1 else None


def _solve(rates: "sparse.csr_array[np.float64]") -> Floats:
    """Find how often the jump chain visits each state, and weight that by the time of a visit."""
    size = rates.shape[0]
    leaving: Floats = rates.sum(axis=1)
    jumps = (sparse.diags_array(1 / np.maximum(leaving, 1e-300)) @ rates).T
    rising = sparse.csc_array(sparse.eye_array(size) - sparse.tril(jumps))
    falling = sparse.csr_array(sparse.triu(jumps))
    climb = splu(rising, permc_spec="NATURAL", diag_pivot_thresh=0, relax=1, panel_size=1)

    def next_lap(visits: Floats) -> Floats:
        return climb.solve(np.asarray(falling @ visits))

    def solution(anchor: Floats) -> Floats:
        # Adding anchor · Σx removes the null space and sets Σx = 1.
        def apply(x: Floats) -> Floats:
            return x - next_lap(x) + anchor * float(x.sum())

        system = LinearOperator((size, size), matvec=apply, dtype=np.float64)
        visits, _ = gmres(system, anchor, rtol=1e-14, restart=150, maxiter=3)
        for _ in range(10):  # restores the relative accuracy of rarely visited states
            visits = next_lap(np.maximum(visits, 0))
        weights: Floats = visits * (leaving.min() / leaving)
        return weights / float(weights.sum())

    # A small residual proves little in a nearly decomposable chain; two solves that agree do.
    ramp = np.arange(1.0, size + 1) ** 4
    ramp /= ramp.sum()
    first = solution(ramp)
    second = solution(ramp[::-1].copy())
    if not np.abs(first - second).sum() < _AGREEMENT:
        raise ConvergenceError(
            "the master equation could not be solved to 1e-9, as these rates lie too far apart: "
            "use measure"
        )
    return first
