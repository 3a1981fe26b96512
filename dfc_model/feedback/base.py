"""What a feedback law provides. Simulators and solvers know nothing else about it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING

import numpy as np

from dfc_model.arrays import Floats
from dfc_model.theory.bulk import Bulk, Controls, State

if TYPE_CHECKING:
    from dfc_model.parameters import Parameters


class FeedbackLaw(ABC):
    """An entry rate that runs monotonically from α− to α+ as the road fills."""

    option: str | None
    """The parameter whose presence selects this law; None for the default."""

    @abstractmethod
    def rate(self, controls: Controls, density: float) -> float:
        """The entry rate at a mean density."""

    @abstractmethod
    def steady_states(self, controls: Controls, bulk: Bulk) -> list[State]:
        """The stable states of an infinite road, by rising density."""

    def rates(self, parameters: Parameters) -> Floats:
        """α(N) for N = 0..L."""
        controls, length = Controls.of(parameters), parameters.length
        return np.array([self.rate(controls, cars / length) for cars in range(length + 1)])
