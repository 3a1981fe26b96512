"""What a feedback law provides. Simulators and solvers know nothing else about it."""

from abc import ABC, abstractmethod
from typing import Protocol

import numpy as np

from dfc_model.model.arrays import Floats
from dfc_model.model.bulk import Bulk, Controls, State


class Counts(Protocol):
    """The part of Parameters that a law needs beside its Controls."""

    @property
    def length(self) -> int: ...

    @property
    def n_star(self) -> int: ...


class FeedbackLaw(ABC):
    """An entry rate that runs monotonically from α− to α+ as the road fills."""

    @abstractmethod
    def rate(self, controls: Controls, density: float) -> float:
        """The entry rate at a mean density."""

    @abstractmethod
    def steady_states(self, controls: Controls, bulk: Bulk) -> list[State]:
        """The stable states of an infinite road, by rising density."""

    def rates(self, parameters: Counts) -> Floats:
        """α(N) for N = 0..L."""
        controls, length = Controls.of(parameters), parameters.length
        return np.array([self.rate(controls, cars / length) for cars in range(length + 1)])
