"""The slope of a curve on logarithmic axes."""

import numpy as np

from dfc_model import Estimate
from dfc_model.basics.arrays import Floats
from dfc_tui.drawing.figures import Series
from dfc_tui.text.wording import number, with_error

_FEWEST_POINTS = 3
_BEND_ERRORS = 2.5
_LEAST_BEND = 0.01  # by which the slope must change, for that to be worth a word


def fitted_power(series: Series, lowest: float = 0, highest: float = np.inf) -> list[Series]:
    """Return a guide line that names its slope, fitted between two values of x.

    Where the curve bends, a line at each end names its local slope. Too few points get none.
    """
    x, y = series.arrays()
    error = np.zeros(len(x)) if series.error is None else np.array(series.error, float)
    kept = (y > 0) & (x > 0) & (lowest <= x) & (x <= highest)
    points = np.array([np.log(x[kept]), np.log(y[kept]), error[kept] / y[kept]])
    if len(set(points[0].tolist())) < _FEWEST_POINTS:
        return []

    each = max(points.shape[1] // 4, 2)  # A long curve's ends are too noisy point by point.
    ends = {"first slope": points[:, :each], "last slope": points[:, -each:]}
    first, last = (_slope(end)[0].mean or 0.0 for end in ends.values())
    parts = ends if abs(last - first) > _LEAST_BEND and _bends(points) else {"slope": points}
    return [_guide(name, part, series.color) for name, part in parts.items()]


def _fit(points: Floats, degree: int) -> tuple[Floats, float, float]:
    """Fit a polynomial. Return it, the variance of its top coefficient, and χ² for each freedom."""
    x, y, error = points
    weights = 1 / error if (error > 0).all() else np.ones(len(x))
    line, covariance = np.polyfit(x - x.mean(), y, degree, w=weights, cov="unscaled")
    misfit = float(np.sum((weights * (y - np.polyval(line, x - x.mean()))) ** 2))
    return line, float(covariance[0, 0]), misfit / max(len(x) - degree - 1, 1)


def _bends(points: Floats) -> bool:
    """Return whether a parabola's curvature is beyond the errors. Exact points have none."""
    parabola, variance, _ = _fit(points, 2)
    return not (points[2] > 0).all() or abs(parabola[0]) > _BEND_ERRORS * np.sqrt(variance)


def _slope(points: Floats) -> tuple[Estimate, Floats]:
    """Return the slope and the line. Scatter beyond the points' own errors widens the slope's."""
    line, variance, misfit = _fit(points, 1)
    variance *= max(misfit, 1) if (points[2] > 0).all() else misfit
    return Estimate(float(line[0]), max(float(np.sqrt(variance)), 1e-6)), line


def _guide(name: str, points: Floats, color: int) -> Series:
    slope, line = _slope(points)
    x = points[0]
    along = np.linspace(x.min(), x.max(), 20)
    words = with_error(slope) if (slope.stderr or 0) > 1e-6 else number(slope.mean, 3)
    return Series(
        f"{name} {words}",
        np.exp(along),
        np.exp(np.polyval(line, along - x.mean())),
        "dashed",
        color,
    )
