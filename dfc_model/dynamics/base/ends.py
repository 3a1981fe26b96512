"""The two ends of a road in discrete time, as kernels take them."""

from typing import NamedTuple

from dfc_model.model.arrays import Floats
from dfc_model.model.parameters import Parameters


class Ends(NamedTuple):
    entry_chances: Floats
    beta: float
    n_star: int

    @classmethod
    def of(cls, parameters: Parameters) -> "Ends":
        return cls(parameters.law.rates(parameters), parameters.beta, parameters.n_star)
