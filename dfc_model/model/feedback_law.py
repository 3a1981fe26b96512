"""What a feedback law provides. Simulators and solvers know nothing else about it."""

import math
from abc import ABC, abstractmethod
from typing import Protocol

import numpy as np

from dfc_model.basics.arrays import Floats
from dfc_model.model.bulk import Bulk, PhasePoint, SteadyState


class Counts(Protocol):
    """The part of Parameters that a law needs beside its PhasePoint."""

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
    def rate(self, point: PhasePoint, density: float) -> float:
        """The entry rate at a mean density."""

    def mean_rate(self, point: PhasePoint, before: float, after: float) -> float:
        """The mean entry rate while the density moves evenly between two close values."""
        return self.rate(point, (before + after) / 2)

    def top_rate(self, point: PhasePoint) -> float:
        return max(point.alpha_minus, point.alpha_plus)

    def steepest(self, point: PhasePoint) -> float:
        """The largest |dα/dρ|."""
        return math.inf

    def rises(self, point: PhasePoint) -> bool:
        """Whether a fuller road can let more cars in, which may give it two steady states."""
        return point.alpha_plus > point.alpha_minus

    def steady_states(self, point: PhasePoint, bulk: Bulk) -> list[SteadyState]:
        """The stable states of an infinite road, by rising density."""
        beta, bulk = bulk.outflow_limit(point.beta)
        return self.states_behind_exit(point._replace(beta=beta), bulk)

    def states_behind_exit(self, point: PhasePoint, bulk: Bulk) -> list[SteadyState]:
        """The same, where β stands for whatever limits the outflow. For laws with phases."""
        raise NotImplementedError

    def finite_state(self, point: PhasePoint, bulk: Bulk, length: int) -> SteadyState | None:
        """The state of a road of this length, where that of an infinite one would mislead."""
        return None

    def rates(self, parameters: Counts) -> Floats:
        """α(N) for N = 0..L."""
        point = PhasePoint.of(parameters)
        length = parameters.length
        return np.array([self.rate(point, cars / length) for cars in range(length + 1)])
