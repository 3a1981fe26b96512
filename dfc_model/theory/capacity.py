"""The most cars that a bottleneck lets through."""

from typing import NamedTuple

from dfc_model.basics.message import Message
from dfc_model.dynamics.continuous.bulk import capacity
from dfc_model.model.parameters import Parameters
from dfc_model.theory.coverage import PAPERS_ROAD, WITH_A_BOTTLENECK, WITH_A_DETECTOR, Theory

# A bottleneck needs room on both sides: so many sites, or on a short road this share of it.
_ROOM_IN_SITES = 20
_ROOM_AS_A_SHARE = 0.2


class Capacity(NamedTuple):
    current: float

    @property
    def is_exact(self) -> bool:
        """A red light passes nothing at all."""
        return self.current == 0

    @property
    def caveats(self) -> tuple[str, ...]:
        if self.is_exact:
            return ()
        return (f"The bottleneck's capacity, {self.current:.4f}, is an approximation.",)


class _CapacityTheory(Theory[Capacity]):
    name = "capacity"
    refusal = "no formula gives the capacity of {}"
    supports = (
        PAPERS_ROAD
        | WITH_A_BOTTLENECK
        | WITH_A_DETECTOR
        | {"sharpness", "entry_rates", "delay", "ring"}
    )

    def _beyond_its_limits(self, parameters: Parameters) -> str | None:
        if not parameters.bottleneck_site:
            return Message("a road without a `bottleneck`")
        return bottleneck_near_an_end(parameters)

    def _solve(self, parameters: Parameters) -> Capacity:
        return Capacity(capacity(parameters.bottleneck))


CAPACITY = _CapacityTheory()


def bottleneck_near_an_end(parameters: Parameters) -> str | None:
    """Words for it, if so. The two then act as one obstacle, which passes less than either."""
    if parameters.is_ring or parameters.bottleneck in (0, 1):
        return None
    room = min(parameters.bottleneck_site, parameters.length - parameters.bottleneck_site)
    if room >= max(2, min(_ROOM_IN_SITES, _ROOM_AS_A_SHARE * parameters.length)):
        return None
    return Message("a `bottleneck` so near an end of the road, with which it acts together")


def capacity_caveats(parameters: Parameters) -> tuple[str, ...]:
    """The warning that goes with every answer that rests on a bottleneck's capacity."""
    found = CAPACITY.answer_if_any(parameters)
    return found.caveats if found else ()
