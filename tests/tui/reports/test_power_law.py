import numpy as np

from dfc_tui.drawing.figures import Series
from dfc_tui.reports.power_law import fitted_power


def test_a_slope_and_its_error_are_those_of_many_fits():
    rng = np.random.default_rng(1)
    x = np.geomspace(10, 1000, 8)
    pulls = []
    for _ in range(300):
        error = 0.03 * x**-1.5
        points = Series("", x, x**-1.5 + error * rng.standard_normal(8), error=error)
        guide, *second_slope = fitted_power(points)
        if not second_slope:
            _, slope, _, stderr = guide.label.replace("−", "-").split()
            pulls.append((float(slope) + 1.5) / float(stderr))
    assert len(pulls) > 285  # Noise alone seldom passes for a bend.
    assert abs(np.mean(pulls)) < 0.2
    assert 0.75 < np.std(pulls) < 1.1
    assert fitted_power(Series("", [1, 2], [1, 2])) == []


def test_a_curve_that_bends_gets_its_first_and_last_slopes():
    x = np.array([100, 300, 1000, 3000])
    y = x ** (1 / 3) + 2
    first, last = fitted_power(Series("", x, y, error=0.002 * y))
    assert first.label.startswith("first slope 0.24")
    assert last.label.startswith("last slope 0.28")
