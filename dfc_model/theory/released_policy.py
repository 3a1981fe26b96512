"""What the default start and times of a run take from theory. Stored seeds depend on all of it.

So it stands as it was released, whatever the theories have come to cover or refuse since.
"""

from functools import lru_cache

from dfc_model.basics.arrays import Floats
from dfc_model.model.ends import EVEN
from dfc_model.model.parameters import Parameters
from dfc_model.theory.detector_law import of_the_whole_road
from dfc_model.theory.oscillation import wave_of
from dfc_model.theory.prediction import neighbouring_phases, prediction_of
from dfc_model.theory.steady_states import bulk_of, phase_of, roots_of, state_at, steady_states

_HOPS_PER_SITE = 3  # a change of the inflow travels about three times as slowly as a free car


def starts_as_predicted(parameters: Parameters) -> bool:
    """A bottleneck near an end counts as if it had room. A table starts empty."""
    if parameters.is_ring or parameters.entry_rates or "detector_from" in parameters.features:
        return False
    if parameters.dynamics == "continuous":
        return True
    is_parallel_update = parameters.dynamics in ("parallel", "nasch") and parameters.top_speed == 1
    return is_parallel_update and not parameters.bottleneck_site


def default_start(parameters: Parameters) -> str:
    if parameters.is_ring:
        return EVEN
    return "predicted" if starts_as_predicted(parameters) else "empty"


def predicted_start(parameters: Parameters) -> Floats:
    """The lowest state of the endless road, as far as floats can tell the entry rate from β."""
    beta, bulk = bulk_of(parameters).outflow_limit(parameters.beta)
    law = of_the_whole_road(parameters.law, beta, bulk)
    states = law.closed_form(beta, bulk)
    state = states[0] if states else state_at(law, beta, bulk, roots_of(law, beta, bulk)[0])
    return prediction_of(parameters, state).profile()


def may_be_at_maximal_current(parameters: Parameters) -> bool:
    if not starts_as_predicted(parameters):
        return False
    own = phase_of(steady_states(parameters.law, parameters.beta, bulk_of(parameters)))
    return any(phase.startswith("MC") for phase in (own, *neighbouring_phases(parameters)))


@lru_cache(maxsize=64)
def planned_period(parameters: Parameters) -> float:
    """The period of N under a delay, or a rough 4τ. A delay that does nothing counts too."""
    has_formula = parameters.delay and parameters.law.is_switch and starts_as_predicted(parameters)
    wave = wave_of(parameters) if has_formula else None
    if wave and wave.holds:
        return wave.oscillation.period
    return 4 * (parameters.delay + time_to_the_detector(parameters))


def time_to_the_detector(parameters: Parameters) -> float:
    """Roughly how long a change at the entrance takes to get there. It acts as a delay."""
    free_speed = parameters.top_speed * (parameters.hop_prob or 1)
    return _HOPS_PER_SITE * parameters.ends.detector.first_bond / free_speed
