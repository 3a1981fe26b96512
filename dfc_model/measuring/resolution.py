"""The error of an average on which all replicas agree, as when none saw a rare event."""

from typing import NamedTuple

from dfc_model.model.parameters import Parameters

_NO_SCATTER = 1e-12


class Resolutions(NamedTuple):
    """The least error of each average. `share` is the part of the time in one long wait."""

    share: float
    density: float
    current: float
    plus_fraction: float


_CERTAIN = Resolutions(share=0.0, density=0.0, current=0.0, plus_fraction=0.0)


def is_blocked(parameters: Parameters) -> bool:
    """Whether no car can ever get through."""
    return parameters.blocked_site > 0


def resolved(error: float, resolution: float) -> float:
    """The error, or the resolution where the replicas show no scatter at all."""
    return error if error > _NO_SCATTER else resolution


def resolutions(parameters: Parameters, observed_time: float, cars: set[float]) -> Resolutions:
    """What one more event in `observed_time` would change, or 0 where none can happen.

    `cars` holds the mean N of each replica.
    """
    if parameters.is_ring:
        return _ring_resolutions(parameters, observed_time)
    rates = parameters.law.rates(parameters)
    is_closed = is_blocked(parameters)
    full_counts = {parameters.length}
    if is_closed and parameters.bottleneck_site:
        full_counts.add(parameters.bottleneck_site)  # only the road before a red light fills

    def stays(count: float) -> bool:
        """Whether no car can enter such a road, and none leave it."""
        whole = round(count)
        counted = parameters.ends.detector.cars_of_queue(whole, parameters.blocked_site)
        none_enters = whole in full_counts or rates[counted] == 0
        return abs(count - whole) < 1e-9 and none_enters and (is_closed or whole == 0)

    if all(stays(count) for count in cars):
        return _CERTAIN
    all_rates = parameters.bottleneck, 1, parameters.beta, rates[0], rates[-1]
    slowest = min(rate for rate in all_rates if rate > 0)
    waits = 1 / (slowest * observed_time)  # over 1, so many cars may have yet to come or go
    share = min(1.0, waits)
    return Resolutions(
        share=share,
        density=min(1.0, waits / parameters.length),
        current=0.0 if is_closed else 1 / observed_time,
        plus_fraction=share if parameters.n_star else 0.0,
    )


def _ring_resolutions(parameters: Parameters, observed_time: float) -> Resolutions:
    """The same for a ring, on which one more event is one hop."""
    if parameters.bottleneck == 0 or parameters.ends.cars in (0, parameters.length):
        return _CERTAIN
    one_hop = 1 / (parameters.length * observed_time)
    return Resolutions(share=1 / observed_time, density=0.0, current=one_hop, plus_fraction=0.0)
