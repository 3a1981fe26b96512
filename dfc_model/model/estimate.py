"""A number with its error."""

from typing import NamedTuple

import numpy as np

from dfc_model.model.arrays import Floats


class Estimate(NamedTuple):
    """A mean over replicas and its standard error; both None where undefined."""

    mean: float | None = None
    stderr: float | None = None

    @classmethod
    def of(cls, samples: Floats) -> "Estimate":
        return cls(float(samples.mean()), stderr(samples))


def stderr(samples: Floats) -> float:
    return float(samples.std(ddof=1) / np.sqrt(len(samples)))
