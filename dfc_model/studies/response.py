"""How the mean over many roads moves in time, and when it has settled."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from dfc_model.basics.arrays import Floats, Ints
from dfc_model.basics.estimate import Estimate, Estimates, stderr
from dfc_model.storage.documents import Row, listed
from dfc_model.studies.settling import Settled, last_quarter, settled

CURVES = ("density", "inflow", "outflow")
SHARE_BEFORE = 1 / 8
"""Of a response's span: how much of the time before the change goes with it."""


class Settling(NamedTuple):
    """`time` is that of the first row from which on the density stays within the band.

    `overshoot` is how far it goes past its end value, as a share of the whole change. It is 0 if
    that is within the noise, and None if the density ends where it began. Both are None if there
    is a `doubt`, which is "too short" or "too noisy".
    """

    time: float | None = None
    overshoot: float | None = None
    doubt: str = ""


class LastStretch(NamedTuple):
    """By replica: the density at the end of the warm-up, and the flows over its last stretch."""

    density: Floats
    inflow: Floats
    outflow: Floats

    @classmethod
    def of(
        cls, before: Ints, after: Ints, exits: Floats, time: float, length: int
    ) -> "LastStretch":
        """Make it from N before and after that `time`, and from the `exits` during it."""
        time = time or math.nan
        return cls(after / length, (exits + after - before) / time, exits / time)


class Level(NamedTuple):
    """Each curve's value before the change. Without a warm-up the flows are undefined."""

    density: Estimate
    inflow: Estimate
    outflow: Estimate

    @classmethod
    def of(cls, stretches: Sequence[LastStretch]) -> "Level":
        def estimate(parts: Sequence[Floats]) -> Estimate:
            samples = np.concatenate(parts)
            if np.isnan(samples).any():
                return Estimate()
            return Estimate.of(samples) if len(samples) > 1 else Estimate(samples.item())

        return cls(*map(estimate, zip(*stretches, strict=True)))


class Response(NamedTuple):
    """Each curve has a `mean` and a `stderr` over the replicas, at each of the `times`.

    A flow is in cars per time unit, over the interval that ends at its row. So it is NaN in the
    first row, as is every error of a single replica.
    """

    times: Floats
    density: Estimates
    inflow: Estimates
    outflow: Estimates
    replicas: int

    @classmethod
    def blank(cls, times: Floats, replicas: int) -> "Response":
        density, inflow, outflow = (Estimates(*np.full((2, len(times)), np.nan)) for _ in CURVES)
        return cls(times, density, inflow, outflow, replicas)

    def keep(self, name: str, row: int, samples: Floats) -> None:
        """Fill in one value of a curve, from each replica's own."""
        curve = getattr(self, name)
        curve.mean[row] = samples.mean()
        if len(samples) > 1:
            curve.stderr[row] = stderr(samples)

    def curves(self) -> dict[str, Estimates]:
        return {name: getattr(self, name) for name in CURVES}

    def first_rows(self, count: int) -> "Response":
        density, inflow, outflow = (
            Estimates(mean[:count], error[:count]) for mean, error in self.curves().values()
        )
        return Response(self.times[:count], density, inflow, outflow, self.replicas)

    @property
    def spread(self) -> Floats:
        """The standard deviation of the density between the roads, at each of the `times`."""
        return self.density.stderr * math.sqrt(self.replicas)

    @property
    def final_spread(self) -> float | None:
        """The `spread` over the last quarter, by which single roads go on straying."""
        return last_quarter(self.spread) if self.replicas > 1 and len(self.times) else None

    def settled(self) -> Settled:
        """The `time` and the `overshoot` of `settling`, each with its error, and the `doubt`."""
        return settled(self.times, self.density, self.replicas)

    def settling(self) -> Settling:
        """When the mean over the roads settles. Its end value is the mean of the last quarter."""
        time, overshoot, doubt = self.settled()
        return Settling(time.mean, overshoot.mean, doubt)

    def answer(self) -> Row:
        """What it all comes to, as in the JSON and in each row of the CSV."""
        time, overshoot, doubt = self.settled()
        return {
            "settling_time": time.mean,
            "settling_time_stderr": time.stderr,
            "overshoot": overshoot.mean,
            "overshoot_stderr": overshoot.stderr,
            "settling_doubt": doubt or None,
            "final_spread": self.final_spread,
        }

    def columns(self, row: int) -> Row:
        """One row's values, as in the CSV."""
        columns: Row = {}
        for name, (mean, error) in self.curves().items():
            columns[name], columns[f"{name}_stderr"] = listed(np.array([mean[row], error[row]]))
        return columns

    def _derived(self) -> dict[str, Any]:
        return {"spread": self.spread} | self.answer()
