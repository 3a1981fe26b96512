"""The error of an average on which all replicas agree, as when none saw a rare event."""

from dfc_model.model.parameters import Parameters

_NO_SCATTER = 1e-12


def is_blocked(parameters: Parameters) -> bool:
    """Whether no car can ever get through."""
    return parameters.beta == 0 or parameters.bottleneck == 0


def resolved(error: float, resolution: float) -> float:
    return error if error > _NO_SCATTER else resolution


def resolutions(parameters: Parameters, observed_time: float, cars: set[float]) -> dict[str, float]:
    """What one more event in `observed_time` would change, or 0 where none can happen.

    `cars` holds the mean N of each replica.
    """
    rates, length = parameters.law.rates(parameters), parameters.length
    is_closed = is_blocked(parameters)
    full = (length, parameters.bottleneck_site * is_closed or length)

    def stays(count: int) -> bool:
        """Whether no car can enter such a road, and none leave it."""
        return (count in full or rates[count] == 0) and (is_closed or count == 0)

    is_frozen = all(abs(count - round(count)) < 1e-9 and stays(round(count)) for count in cars)
    all_rates = parameters.bottleneck, 1, parameters.beta, rates[0], rates[-1]
    slowest = min(rate for rate in all_rates if rate > 0)
    share = 0.0 if is_frozen else min(1.0, 1 / (slowest * observed_time))  # of one long wait
    return {
        "share": share,
        "current": 0.0 if is_frozen or is_closed else 1 / observed_time,
        "plus_fraction": share if parameters.n_star else 0.0,
    }
