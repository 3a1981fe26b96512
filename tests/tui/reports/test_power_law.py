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
        _, slope, _, stderr = fitted_power(points)[0].label.replace("−", "-").split()
        pulls.append((float(slope) + 1.5) / float(stderr))
    assert abs(np.mean(pulls)) < 0.2
    assert 0.75 < np.std(pulls) < 1.1
    assert fitted_power(Series("", [1, 2], [1, 2])) == []
