"""A running road, and what of it may be seen."""

from typing import NamedTuple

from dfc_model import Parameters
from dfc_tui.simulation.history import History
from dfc_tui.simulation.simulation import Simulation


class Sight(NamedTuple):
    """`hidden` names the parts of the screen that would give an answer away."""

    simulation: Simulation
    hidden: tuple[str, ...]

    @property
    def parameters(self) -> Parameters:
        return self.simulation.parameters

    @property
    def history(self) -> History:
        return self.simulation.history

    @property
    def histories(self) -> list[History]:
        """The road's, and then its twin's."""
        return [observed.history for observed in self.simulation.observed]

    @property
    def shows_theory(self) -> bool:
        return "theory" not in self.hidden

    @property
    def shows_diagram(self) -> bool:
        return "diagram" not in self.hidden

    @property
    def shows_readings(self) -> bool:
        return "readings" not in self.hidden

    def shows_reading(self, name: str) -> bool:
        """Whether the measured value of this name may be seen."""
        return self.shows_readings and name not in self.hidden

    def shows_prediction(self, name: str) -> bool:
        return self.shows_theory and name not in self.hidden

    def has_control(self, name: str) -> bool:
        return name in self.simulation.controls.names
