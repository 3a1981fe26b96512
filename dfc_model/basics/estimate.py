"""A number with its error."""

from typing import NamedTuple

import numpy as np

from dfc_model.basics.arrays import Floats


class Estimate(NamedTuple):
    """A mean over replicas and its standard error, in the same unit. None is undefined.

    >>> mean, stderr = Estimate.of(np.array([1.0, 3.0]))
    >>> mean, stderr
    (2.0, 1.0)
    """

    mean: float | None = None
    stderr: float | None = None

    @classmethod
    def of(cls, samples: Floats) -> "Estimate":
        """From independent samples."""
        return cls(float(samples.mean()), stderr(samples))

    def __str__(self) -> str:
        return "undefined" if self.mean is None else f"{self.mean:.5g} ± {self.stderr or 0:.2g}"

    def times(self, factor: float) -> "Estimate":
        """The same in another unit."""
        return Estimate(*(None if value is None else value * factor for value in self))


class Estimates(NamedTuple):
    """The same for each point of a curve; both arrays are empty if nothing was measured."""

    mean: Floats
    stderr: Floats

    def to_dict(self) -> dict[str, list[float]]:
        return {"mean": self.mean.tolist(), "stderr": self.stderr.tolist()}


def stderr(samples: Floats) -> float:
    return float(samples.std(ddof=1) / np.sqrt(len(samples)))
