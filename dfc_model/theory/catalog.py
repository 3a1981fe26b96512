"""Every theory, for the table in the manual and for the tests that ask them all."""

from typing import Any

from dfc_model.theory.capacity import CAPACITY
from dfc_model.theory.coverage import Theory
from dfc_model.theory.domain_wall import DOMAIN_WALL
from dfc_model.theory.exact import EXACT
from dfc_model.theory.oscillation import OSCILLATION
from dfc_model.theory.outflow_variance import OUTFLOW_VARIANCE
from dfc_model.theory.phase_diagram import PHASE_DIAGRAM
from dfc_model.theory.prediction import PHASE_THEORY
from dfc_model.theory.reservoirs import LIVE_MEAN_FIELD, STEADY_MEAN_FIELD, TRANSIENT_MEAN_FIELD
from dfc_model.theory.ring_flow import RING_FLOW

THEORIES: tuple[Theory[Any], ...] = (
    PHASE_THEORY,
    PHASE_DIAGRAM,
    STEADY_MEAN_FIELD,
    TRANSIENT_MEAN_FIELD,
    LIVE_MEAN_FIELD,
    EXACT,
    DOMAIN_WALL,
    OSCILLATION,
    CAPACITY,
    RING_FLOW,
    OUTFLOW_VARIANCE,
)
