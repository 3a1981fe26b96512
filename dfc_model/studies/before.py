"""What a response needs and was not given: the warm-up before the change, and enough replicas."""

import math
from typing import NamedTuple

from dfc_model.basics.arrays import Bools
from dfc_model.basics.errors import DfcError, InputError
from dfc_model.basics.message import Message
from dfc_model.dynamics.registry import dynamics_of
from dfc_model.live.replicas import REPLICAS
from dfc_model.measuring.result import Status
from dfc_model.measuring.rounds import Effort, Rounds
from dfc_model.measuring.settings import DEFAULT_REPLICAS, Settings
from dfc_model.measuring.workers import Workers
from dfc_model.model.parameters import Parameters
from dfc_model.public import Progress
from dfc_model.studies.response import Response
from dfc_model.studies.settling import SIGNIFICANCE, TOO_NOISY, band_of

_ONLY_THE_WARMUP = Effort(least_time=0, density_error=math.inf)
_USUAL_REPLICAS = 1000
_USUAL_NANOSECONDS = 5e9
_SAFETY = 2  # times the replicas that would just do


class WarmUp(NamedTuple):
    """How long a road takes to forget its start.

    Attributes:
        time: The warm-up of the round that stood.
        cars: The occupied sites of one road in the steady state.
        nanoseconds: Roughly what one replica costs for each time unit.
    """

    time: float
    cars: Bools
    nanoseconds: float


def steady_warmup(
    road: Parameters, start: str, seed: int, cores: int, progress: Progress | None
) -> WarmUp:
    """Find the warm-up by the rule of `measure`. A road with no one steady state is refused."""
    with Workers(cores) as workers:
        rounds = Rounds(road, Settings(seed=seed, start=start), _ONLY_THE_WARMUP, workers, progress)
        rounds.run()
    found = rounds.result()
    if found.status == Status.TWO_STATES:
        first, second = (state.start for state in found.states)
        raise InputError(
            Message(
                "the road of `before` has two lasting states: choose `start` {} or {}",
                first,
                second,
            )
        )
    if found.status == Status.UNSETTLED:
        raise DfcError(
            Message(
                "the road of `before` had not settled after {:,.0f} {}: give the `warmup` yourself",
                rounds.ensemble.time,
                road.rules.time_unit,
            )
        )
    ensemble = rounds.ensemble
    cars = dynamics_of(road).occupied(ensemble.batches[0].cells)[0]
    return WarmUp(found.run.warmup, cars, ensemble.work / ensemble.lanes / ensemble.time)


def first_replicas(nanoseconds: float) -> int:
    """Return how many replicas to try first, if each takes so long."""
    return int(min(max(_USUAL_NANOSECONDS / nanoseconds, DEFAULT_REPLICAS), _USUAL_REPLICAS))


def replicas_needed(response: Response, nanoseconds: float) -> int:
    """Return how many replicas would tell when it settles, or 0 if none that can be afforded do.

    The noise has widened the band that was seen, so the estimate is low, and is made again later.
    """
    if response.settled().doubt != TOO_NOISY:
        return 0
    density, errors = response.density
    needed = _SAFETY * response.replicas * (SIGNIFICANCE * errors.mean() / band_of(density)) ** 2
    most = min(REPLICAS.high, Effort().seconds * 1e9 / nanoseconds)
    return (
        int(min(needed, most)) if needed <= _SAFETY * most and most > 1.5 * response.replicas else 0
    )
