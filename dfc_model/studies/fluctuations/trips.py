"""The times that single cars take. None overtakes, so the k-th to enter is the k-th to leave."""

from dataclasses import dataclass, field

import numpy as np

from dfc_model.basics.arrays import Floats
from dfc_model.basics.estimate import Estimate, Estimates
from dfc_model.kernels.batch import Passings
from dfc_model.storage.conversion import stored_as
from dfc_model.studies.fluctuations.sums import Sums, as_list, jackknife, jackknife_of_one

# A bin is the leading bits of a float, which makes each under 0.8% wide, from 2⁻¹⁰ to 2³⁸.
_SHIFT = 52 - 7
_FIRST = (1023 - 10) << 7
_BINS = 48 << 7
_EDGES = ((_FIRST + np.arange(_BINS + 1, dtype=np.int64)) << _SHIFT).view(np.float64)
_SHOWN_BINS = 60
_SHOWN_SHARES = (0.0005, 0.9995)
_WHOLE_STEP_ERROR = 12**-0.5


@dataclass(frozen=True, eq=False)
class Distribution(Estimates):
    """The probability density at each travel `time`, for all but the outer thousandth."""

    time: Floats


@dataclass(frozen=True, eq=False)
class Trips:
    """The travel times of so many single `cars`."""

    cars: int = field(metadata=stored_as("count"))
    mean: Estimate
    median: Estimate
    p95: Estimate
    distribution: Distribution


class EntryTimes:
    """The entry times of the cars on one road. Those that it starts with have none."""

    def __init__(self, cars: int) -> None:
        self._entries = np.zeros(cars)
        self._untimed = cars

    def __len__(self) -> int:
        return len(self._entries)

    def trips(self, passings: Passings, duration: float) -> Floats:
        """The travel times of the cars that left in a chunk. The clock then restarts at its end."""
        entries = np.concatenate([self._entries, passings.entries])
        left = len(passings.exits)
        trips = (passings.exits - entries[:left])[self._untimed :]
        self._entries = entries[left:] - duration
        self._untimed = max(self._untimed - left, 0)
        return trips


def histogram(trips: Floats) -> Floats:
    bins = (trips.view(np.int64) >> _SHIFT) - _FIRST
    return np.bincount(bins.clip(0, _BINS - 1), minlength=_BINS).astype(float)


def trips_of(sums: Sums, is_discrete: bool) -> Trips:
    """The mean, the quantiles and the distribution, from the histogram of each replica."""
    edges = np.ceil(_EDGES) - 0.5 if is_discrete else _EDGES  # a whole step k spans k ± ½
    cars = int(sums.trips.sum())
    if np.count_nonzero(sums.trips.sum(axis=1)) < 2:
        nothing = np.empty(0)
        return Trips(
            cars=cars,
            mean=Estimate(),
            median=Estimate(),
            p95=Estimate(),
            distribution=Distribution(nothing, nothing, nothing),
        )

    def below(counts: Floats) -> Floats:
        """The share of the trips below each edge."""
        return np.concatenate([[0], counts.cumsum() / counts.sum()])

    def quantiles(counts: Floats, shares: tuple[float, ...] = (0.5, 0.95)) -> Floats:
        return np.interp(shares, below(counts), edges)

    low, high = quantiles(sums.trips.sum(axis=0), _SHOWN_SHARES)
    shown = np.linspace(low, high, _SHOWN_BINS + 1)
    if is_discrete:
        width = np.ceil((high - low) / _SHOWN_BINS)
        shown = np.arange(max(np.floor(low) - 0.5, 0.5), high + width + 1, width)
    # Each shown bin is made of whole counted ones. Parts of one would all have the same height.
    shown = np.unique(edges[np.abs(edges - shown[:, None]).argmin(axis=1)])
    median, p95 = as_list(jackknife(quantiles, sums.trips))
    if is_discrete:
        median, p95 = map(_in_whole_steps, (median, p95))

    def density(counts: Floats) -> Floats:
        return np.diff(np.interp(shown, edges, below(counts))) / np.diff(shown)

    heights, errors = jackknife(density, sums.trips)
    return Trips(
        cars=cars,
        mean=jackknife_of_one(np.divide, sums.trip_time, sums.trips.sum(axis=1)),
        median=median,
        p95=p95,
        distribution=Distribution(heights, errors, (shown[:-1] + shown[1:]) / 2),
    )


def _in_whole_steps(estimate: Estimate) -> Estimate:
    error = float(np.hypot(estimate.stderr or 0, _WHOLE_STEP_ERROR))
    return Estimate(float(round(estimate.mean or 0)), error)
