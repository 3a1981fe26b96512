"""The variance of the outflow, D = lim Var(exits in a window W)/W.

That variance is V(W) = D·W + c once W exceeds the road's memory, and c is slow to become
negligible. So D is taken as (V(2W) − V(W))/W, from a ladder of windows that double.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dfc_model.basics.arrays import Floats, Ints
from dfc_model.basics.estimate import Estimate, Estimates
from dfc_model.studies.fluctuations.sums import as_list, jackknife

_SAMPLES = 32 * 2 ** np.arange(34)  # in a window of each rung
_FEWEST_WINDOWS = 2  # of 2W, in each replica
_SIGNIFICANCE = 4.0


@dataclass(frozen=True, eq=False)
class ByWindow(Estimates):
    """Var(exits)/t for each length of `window`."""

    window: Floats


class Outflow(NamedTuple):
    """The variance of the outflow is that of `by_window` at `window`, if one was long enough."""

    window: float | None
    by_window: ByWindow

    @property
    def variance(self) -> Estimate:
        found = dict(zip(self.by_window.window.tolist(), as_list(self.by_window), strict=True))
        return found.get(self.window, Estimate())


class WindowSums:
    """Cuts the exits of each replica into windows, across the ends of chunks."""

    def __init__(self, replicas: int) -> None:
        self._marks = np.zeros((len(_SAMPLES), replicas, 1))

    def add(self, exits: Ints, earlier: int) -> Floats:
        """From running totals [replica, sample], the sums [replica, power 0 to 2, rung]."""
        sums = np.zeros((len(exits), 3, len(_SAMPLES)))
        for rung, size in enumerate(_SAMPLES.tolist()):
            marks = exits[:, (size - 1 - earlier) % size :: size]
            if not marks.size:
                break
            flows = np.diff(marks, prepend=self._marks[rung])
            self._marks[rung] = marks[:, -1:]
            sums[:, 0, rung] = flows.shape[1]
            sums[:, 1, rung] = flows.sum(axis=1)
            sums[:, 2, rung] = np.einsum("ij,ij->i", flows, flows)
        return sums


def outflow_of(sums: Floats, interval: float, replicas: int, needed: float) -> tuple[Outflow, bool]:
    """D at the first window over `needed` that longer ones confirm, and whether there is one."""
    window_counts = sums[:, 0].sum(axis=0)
    rungs = int(np.count_nonzero(window_counts >= _FEWEST_WINDOWS * replicas))
    windows = interval * _SAMPLES[: max(rungs - 1, 0)].astype(float)

    def slopes(total: Floats) -> Floats:
        count, flow, square = total[:, :rungs]
        variances = (square - flow**2 / count) / (count - 1)
        slope: Floats = np.diff(variances) / windows
        return slope

    ladder = jackknife(slopes, sums)
    by_window = ByWindow(ladder.mean, ladder.stderr, windows)
    if not len(windows):
        return Outflow(None, by_window), False
    rung = int(np.searchsorted(windows, needed))
    while rung < len(windows) - 1 and _longer_ones_differ(ladder, rung):
        rung += 1
    chosen = min(rung, len(windows) - 1)
    is_confirmed = rung == chosen
    return Outflow(float(windows[chosen]), by_window), is_confirmed


def _longer_ones_differ(ladder: Estimates, rung: int) -> bool:
    """Whether D at the next two windows differs. A road without noise needs the small floor."""
    gaps = np.abs(ladder.mean - ladder.mean[rung])
    errors = np.hypot(ladder.stderr, ladder.stderr[rung])
    differs = gaps > _SIGNIFICANCE * errors + 1e-12
    return bool(differs[rung : rung + 3].any())
