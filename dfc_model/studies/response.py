"""How the mean over many roads moves in time, and when it has settled."""

import math
from typing import Any, NamedTuple

import numpy as np

from dfc_model.basics.arrays import Floats
from dfc_model.basics.estimate import Estimates, stderr
from dfc_model.storage.documents import Row, listed

CURVES = ("density", "inflow", "outflow")
BAND = 0.05
"""The density has settled once it stays within this share of its largest distance from its end."""
_SIGNIFICANCE = 4  # errors, which hardly one row in ten thousand exceeds by chance
_FEWEST_ROWS = 8
_FEWEST_REPLICAS = 8  # for an error that can be trusted


class Settling(NamedTuple):
    """`time` is that of the first row from which on the density stays within the band.

    `overshoot` is how far it goes past its end value, as a share of the whole change. It is 0 if
    that is within the noise, and None if the density ends where it began. Both are None if there
    is a `doubt`, which is "too short" or "too noisy".
    """

    time: float | None = None
    overshoot: float | None = None
    doubt: str = ""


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

    def settling(self) -> Settling:
        """The end value is the mean of the last quarter. The whole second half must confirm it."""
        density, errors = self.density
        rows = len(density)
        if rows < _FEWEST_ROWS:
            return Settling(doubt="too short")
        if self.replicas < _FEWEST_REPLICAS:
            return Settling(doubt="too noisy")

        third_quarter = density[rows // 2 : 3 * rows // 4].mean()
        end = density[3 * rows // 4 :].mean()
        distances = np.abs(density - end)
        band = BAND * distances.max()
        noise = _SIGNIFICANCE * float(errors[rows // 2 :].mean())
        drift = abs(end - third_quarter)
        if drift > band / 4 + noise / 2:
            return Settling(doubt="too short")
        if noise > band:
            return Settling(doubt="too noisy")
        outside = np.flatnonzero(distances > band)
        settled = int(outside[-1]) + 1 if len(outside) else 0
        if settled > rows // 2:
            return Settling(doubt="too short")

        time = float(self.times[settled] - self.times[0])
        change = end - density[0]
        if abs(change) <= max(band, _SIGNIFICANCE * errors[0]):
            return Settling(time)
        beyond = math.copysign(1, change) * (density - end)
        # A density that still creeps on is past its end value only at the very end.
        is_real = (beyond - beyond[3 * rows // 4 :].max() > _SIGNIFICANCE * errors).any()
        return Settling(time, float(beyond.max() / abs(change)) if is_real else 0.0)

    def columns(self, row: int) -> Row:
        """One row's values, as in the CSV."""
        columns: Row = {}
        for name, (mean, error) in self.curves().items():
            columns[name], columns[f"{name}_stderr"] = listed(np.array([mean[row], error[row]]))
        return columns

    def to_dict(self) -> dict[str, Any]:
        curves = {
            name: {"mean": listed(mean), "stderr": listed(error)}
            for name, (mean, error) in self.curves().items()
        }
        return {"times": self.times.tolist(), **curves}
