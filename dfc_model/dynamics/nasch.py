"""Nagel–Schreckenberg cars. At top speed 1 they are the parallel update, and share its theory."""

from __future__ import annotations

from types import MappingProxyType
from typing import TYPE_CHECKING

from dfc_model.dynamics.parallel import Parallel
from dfc_model.engines.base import Simulator
from dfc_model.engines.traffic import TrafficSteps
from dfc_model.theory.bulk import Bulk
from dfc_model.theory.transitions import Transitions

if TYPE_CHECKING:
    from dfc_model.parameters import Parameters


class NagelSchreckenberg(Parallel):
    name = "nasch"
    defaults = MappingProxyType({**Parallel.defaults, "vmax": 5})

    def describe(self, parameters: Parameters) -> str:
        return f"Nagel–Schreckenberg traffic at V = {parameters.vmax}"

    def simulator(self, parameters: Parameters, engine: str) -> Simulator:
        return TrafficSteps(parameters, engine)

    def bulk(self, parameters: Parameters) -> Bulk | None:
        return super().bulk(parameters) if parameters.vmax == 1 else None

    def transitions(self, parameters: Parameters) -> Transitions | None:
        return super().transitions(parameters) if parameters.vmax == 1 else None
