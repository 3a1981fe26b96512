"""What Parameters must know of each dynamics. How its cars move is in dfc_model/dynamics/."""

from collections.abc import Mapping
from typing import NamedTuple


class Rules(NamedTuple):
    name: str
    title: str
    defaults: Mapping[str, float]
    """The parameters that only some dynamics use, with their defaults here."""
    discrete: bool = True
    """Time goes in whole steps, and α and β are probabilities."""
    has_real_units: bool = False
    """A step is a second, and a site is SITE_METRES."""
    jam_may_stay: bool = False
    """A ring that starts as a jam may never reach the flow of an even start."""

    @property
    def time_unit(self) -> str:
        return "steps" if self.discrete else "time units"

    def describe(self, parameters: object) -> str:
        """A noun phrase for titles and messages."""
        return self.title.format(parameters=parameters)


CONTINUOUS = Rules(name="continuous", title="continuous time", defaults={}, discrete=False)
PARALLEL = Rules(name="parallel", title="parallel update", defaults={"hop_prob": 0.75})
NASCH = Rules(
    name="nasch",
    title="Nagel–Schreckenberg traffic at V = {parameters.vmax}",
    defaults={**PARALLEL.defaults, "vmax": 5},
)
KRAUSS = Rules(
    name="krauss",
    title="Krauss car following",
    defaults={"vmax": 3, "sigma": 0.5, "accel": 2.6, "decel": 4.5},
    has_real_units=True,
    jam_may_stay=True,
)
DYNAMICS = {rules.name: rules for rules in (CONTINUOUS, PARALLEL, NASCH, KRAUSS)}


def defaults_by_dynamics(name: str) -> dict[str, float]:
    """The default of a parameter in each dynamics that has it. Empty if it is common to all."""
    users = [rules for rules in DYNAMICS.values() if name in rules.defaults]
    return {rules.name: rules.defaults[name] for rules in users}
