"""The dynamics by name."""

from dfc_model.dynamics.base.dynamics import Dynamics
from dfc_model.dynamics.continuous.dynamics import Continuous
from dfc_model.dynamics.krauss.dynamics import Krauss
from dfc_model.dynamics.nasch.dynamics import NagelSchreckenberg
from dfc_model.dynamics.nasch.parallel import Parallel
from dfc_model.model.entrance import Entrance
from dfc_model.model.parameters import Parameters

_CLASSES: tuple[type[Dynamics], ...] = (Continuous, Parallel, NagelSchreckenberg, Krauss)


def dynamics_of(parameters: Parameters, entrance: Entrance | None = None) -> Dynamics:
    """What moves the cars of this road, with its own entrance or with the one given."""
    dynamics = next(each for each in _CLASSES if each.rules is parameters.rules)
    return dynamics(parameters, entrance)
