"""The error of an average on which all replicas agree, as when none saw a rare event."""

from typing import NamedTuple

import numpy as np

from dfc_model.basics.arrays import Floats
from dfc_model.model.parameters import Parameters

_NO_SCATTER = 1e-12


class Resolutions(NamedTuple):
    """The least error of each average. `share` is the part of the time in one long wait."""

    share: float
    density: float
    current: float
    plus_fraction: float


_CERTAIN = Resolutions(share=0.0, density=0.0, current=0.0, plus_fraction=0.0)


def resolved(error: float, resolution: float) -> float:
    """Return the error, or the resolution where the replicas show no scatter at all."""
    return error if error > _NO_SCATTER else resolution


def resolved_errors(samples: Floats, resolution: float) -> Floats:
    """Return the standard errors of the means over the first axis.

    Where most replicas agree exactly, the scatter is that of a few rare events, and so is itself
    uncertain. The error is then at least the resolution.
    """
    errors = samples.std(axis=0, ddof=1) / np.sqrt(len(samples))
    is_usual = np.abs(samples - np.median(samples, axis=0)) <= _NO_SCATTER
    is_rare = (is_usual.mean(axis=0) >= 0.75) & (len(samples) > 3) | (errors <= _NO_SCATTER)
    raised = np.maximum(errors * (errors > _NO_SCATTER), resolution)
    resolved: Floats = np.where(is_rare, raised, errors)
    return resolved


def slowest_rate(parameters: Parameters) -> float:
    """Return the lowest rate, or chance in a step, that is not 0."""
    ends = parameters.ends
    own = [parameters.bottleneck, ends.exit_rate, parameters.hop_prob or 1]
    rates = np.append(ends.law.rates(parameters), own)
    return float(rates[rates > 0].min())


def is_certain(parameters: Parameters, counts: set[float]) -> bool:
    """Return whether roads that rest with these numbers of cars can never change."""
    if parameters.is_ring:
        return parameters.bottleneck == 0 or parameters.ends.cars in (0, parameters.length)
    rates = parameters.law.rates(parameters)
    is_blocked = parameters.blocked_site > 0
    full_counts = {parameters.length}
    if is_blocked and parameters.bottleneck_site:
        full_counts.add(parameters.bottleneck_site)  # Only the road before a red light fills.

    def stays(count: float) -> bool:
        """Return whether no car can enter such a road, and none leave it."""
        whole = round(count)
        counted = parameters.ends.detector.cars_of_queue(whole, parameters.blocked_site)
        none_enters = whole in full_counts or rates[counted] == 0
        return abs(count - whole) < 1e-9 and none_enters and (is_blocked or whole == 0)

    return all(map(stays, counts))


def resolutions(parameters: Parameters, observed_time: float, counts: set[float]) -> Resolutions:
    """Return what one more event in `observed_time` would change, or 0 where none can happen.

    `counts` holds the mean N of each replica.
    """
    if is_certain(parameters, counts):
        return _CERTAIN
    if parameters.is_ring:  # One more event is one hop.
        one_hop = 1 / (parameters.length * observed_time)
        return Resolutions(share=1 / observed_time, density=0.0, current=one_hop, plus_fraction=0.0)

    rates = parameters.law.rates(parameters)
    all_rates = parameters.bottleneck, 1, parameters.beta, rates[0], rates[-1]
    slowest = min(rate for rate in all_rates if rate > 0)
    # If this is over 1, so many cars may have yet to come or go.
    waits = 1 / (slowest * observed_time)
    share = min(1.0, waits)
    return Resolutions(
        share=share,
        density=min(1.0, waits / parameters.length),
        current=0.0 if parameters.blocked_site else 1 / observed_time,
        plus_fraction=share if parameters.n_star else 0.0,
    )
