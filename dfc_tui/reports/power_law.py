"""The slope of a curve on logarithmic axes."""

import numpy as np

from dfc_model import Estimate
from dfc_tui.drawing.figures import Series
from dfc_tui.text.wording import with_error

_FEWEST_POINTS = 3


def fitted_power(series: Series, lowest: float = 0, highest: float = np.inf) -> list[Series]:
    """A guide line that names its slope, fitted between two values of x. None for too few points.

    Where the points scatter about it by more than their errors, the slope's error grows to match.
    """
    x, y = series.arrays()
    error = np.zeros(len(x)) if series.error is None else np.array(series.error, float)
    kept = (y > 0) & (x > 0) & (lowest <= x) & (x <= highest)
    x, y, error = x[kept], y[kept], error[kept]
    if len(set(x.tolist())) < _FEWEST_POINTS:
        return []

    has_errors = bool((error > 0).all())
    weights = y / error if has_errors else np.ones(len(x))
    line, covariance = np.polyfit(np.log(x), np.log(y), 1, w=weights, cov="unscaled")
    misfit = float(np.sum((weights * (np.log(y) - np.polyval(line, np.log(x)))) ** 2)) / (
        len(x) - 2
    )
    variance = covariance[0, 0] * (max(misfit, 1) if has_errors else misfit)
    slope = Estimate(float(line[0]), max(float(np.sqrt(variance)), 1e-6))
    along = np.geomspace(x.min(), x.max(), 20)
    guide = np.exp(np.polyval(line, np.log(along)))
    return [Series(f"slope {with_error(slope)}", along, guide, "dashed", series.color)]
