"""The figure of docs/model.md on fluctuations: python -m scripts.plot_outflow"""

from pathlib import Path

import numpy as np

from dfc_model import Parameters, fluctuations, predict
from dfc_tui.drawing.figures import Chart, Series
from dfc_tui.reports.pictures import save_picture

PICTURE = Path(__file__).parents[1] / "docs" / "images" / "outflow.png"


def plain_twin(road):
    """No feedback and the same predicted current: a fixed entry rate, or the exit, sets it."""
    rate = predict(road).alpha_eff
    if rate >= road.beta - 1e-9:  # the exit sets the current
        rate = road.alpha_minus
    return road.replace(alpha_minus=rate, alpha_plus=rate)


def variances(label, roads, color):
    found = [fluctuations(road, seed=1).current_variance for road in roads]
    for road, (mean, error) in zip(roads, found, strict=True):
        print(f"{label}, β = {road.beta}, ρ* = {road.rho_star:g}: {mean:.4f} ± {error:.4f}")
    means, errors = zip(*found, strict=True)
    return Series(label, [road.rho_star for road in roads], means, "points", color, errors)


def chart(title, beta, thresholds):
    roads = [Parameters(beta=beta, rho_star=value) for value in thresholds]
    twins = [plain_twin(road) for road in roads]
    series = [
        variances("with feedback", roads, color=0),
        variances("without, at the same predicted current", twins, color=1),
    ]
    return Chart(title, "ρ*", "Var(exits)/t", series, y_range=(0, 0.11))


if __name__ == "__main__":
    charts = [
        chart("β = 0.7: CD from ρ* = 0.2 to 0.5", 0.7, np.linspace(0.1, 0.475, 16)),
        chart("β = 0.3: CD from ρ* = 0.2 to 0.3, then CE", 0.3, np.linspace(0.1, 0.6, 21)),
    ]
    save_picture(charts, PICTURE)
