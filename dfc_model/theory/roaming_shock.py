"""Smooth feedback whose rate only tends to β.

On an endless road the last trace of α − β pushes the shock to one end. On any real one the shock
roams wherever that trace is under about β/L. As for a domain wall, P(N + 1)/P(N) = α(N)/β.
"""

import numpy as np

from dfc_model.model.bulk import Bulk, Controls, State
from dfc_model.model.feedback_law import FeedbackLaw


def roaming_state(law: FeedbackLaw, controls: Controls, bulk: Bulk, length: int) -> State | None:
    """The state of a road of this length, or None where no rate tends to β."""
    minus, plus, beta, _, sharpness = controls
    if not (sharpness and plus < minus and beta in (minus, plus) and 0 < beta < bulk.critical_rate):
        return None
    low, high = bulk.low_density(beta), bulk.high_density(beta)
    densities = np.linspace(low, high, 2001)
    odds = [max(law.rate(controls, density) / beta, 1e-300) for density in densities.tolist()]
    potential = np.cumsum(np.log(odds)) * length * (densities[1] - low)
    mean = float(np.average(densities, weights=np.exp(potential - potential.max())))
    end = high if beta == plus else low
    if abs(mean - end) > 0.01 + 2 / length:
        return bulk.coexistence(beta, round(mean, 4), wanders=True)
    return None
