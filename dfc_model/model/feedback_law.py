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
    """The entry rate as a function of the density, and the theory that follows from it."""

    has_phases = True
    is_switch = False
    """Whether the rate jumps at N*, as the domain wall and a delay's triangular wave assume."""

    @abstractmethod
    def rate(self, controls: Controls, density: float) -> float:
        """The entry rate at a mean density."""

    def mean_rate(self, controls: Controls, before: float, after: float) -> float:
        """The mean entry rate while the density moves evenly between two close values."""
        return self.rate(controls, (before + after) / 2)

    def top_rate(self, controls: Controls) -> float:
        return max(controls.alpha_minus, controls.alpha_plus)

    def rises(self, controls: Controls) -> bool:
        """Whether a fuller road can let more cars in, which may give it two steady states."""
        return controls.alpha_plus > controls.alpha_minus

    def steady_states(self, controls: Controls, bulk: Bulk) -> list[State]:
        """The stable states of an infinite road, by rising density."""
        beta, bulk = bulk.narrowest(controls.beta)
        return self.states_behind_exit(controls._replace(beta=beta), bulk)

    def states_behind_exit(self, controls: Controls, bulk: Bulk) -> list[State]:
        """The same, where β stands for whatever limits the outflow. For laws with phases."""
        raise NotImplementedError

    def finite_state(self, controls: Controls, bulk: Bulk, length: int) -> State | None:
        """The state of a road of this length, where that of an infinite one would mislead."""
        return None

    def rates(self, parameters: Counts) -> Floats:
        """α(N) for N = 0..L."""
        controls, length = Controls.of(parameters), parameters.length
        return np.array([self.rate(controls, cars / length) for cars in range(length + 1)])
