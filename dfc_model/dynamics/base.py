"""What a dynamics provides. The rest of the project knows nothing else about it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from dfc_model.engines.base import Simulator
from dfc_model.live.lane import Mover
from dfc_model.theory.bulk import Bulk
from dfc_model.theory.transitions import Transitions

if TYPE_CHECKING:
    from dfc_model.parameters import Parameters


class Dynamics(ABC):
    name: str
    defaults: Mapping[str, float]
    """The parameters that only some dynamics use, with their defaults here."""
    discrete: bool
    """Time goes in whole steps, and α and β are probabilities."""
    has_mean_field = False
    max_exact_length = 0

    @property
    def time_unit(self) -> str:
        return "steps" if self.discrete else "time units"

    @abstractmethod
    def describe(self, parameters: Parameters) -> str:
        """A noun phrase for titles and messages."""

    @abstractmethod
    def mover(self, parameters: Parameters, rng: np.random.Generator) -> Mover:
        """What moves the cars of the live road."""

    @abstractmethod
    def simulator(self, parameters: Parameters, engine: str) -> Simulator:
        """What advances a batch of replicas for `measure`."""

    def bulk(self, parameters: Parameters) -> Bulk | None:
        """The theory of an infinite road, where one is known."""
        return None

    def transitions(self, parameters: Parameters) -> Transitions | None:
        """The generator of the master equation, where occupation is the whole state."""
        return None
