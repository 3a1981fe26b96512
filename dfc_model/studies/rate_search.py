"""The search for the best fixed entry rate, which is a controller's fair rival."""

from collections.abc import Callable

from dfc_model.model.parameters import Parameters
from dfc_model.studies.optimum import Candidate, quickest, with_top_current

_GRID = (200, 350, 500, 650, 800, 1000)  # thousandths, like every rate in this search
_ROUNDS = 2
_RESOLUTION = 0.02  # of the rate


def at_fixed_rate(parameters: Parameters, thousandths: int) -> Parameters:
    return parameters.replace(alpha_minus=thousandths / 1000, rho_star=1).without_feedback()


def rate_with_most_current(current: Callable[[int], float]) -> int:
    return highest(list(_GRID), current, _ROUNDS)


def search_rates(
    measure: Callable[[list[int]], list[Candidate]],
) -> tuple[Candidate, tuple[Candidate, ...]]:
    """The quickest among those that reach the top current, and all that were tried, by rate."""
    tried = dict(zip(_GRID, measure(list(_GRID)), strict=True))

    def current(rate: int) -> float:
        if rate not in tried:
            (tried[rate],) = measure([rate])
        return tried[rate].current

    rate_with_most_current(current)
    while True:
        curve = [tried[rate] for rate in sorted(tried)]
        top = with_top_current(curve, floor=0)
        lowest = next(rate for rate in tried if tried[rate] is top[0])
        below = max((rate for rate in tried if rate < lowest), default=0)
        if lowest - below <= max(_RESOLUTION * lowest, 1):
            return quickest(top, slack=0), tuple(curve)
        current((below + lowest) // 2)


def highest(grid: list[int], current: Callable[[int], float], rounds: int) -> int:
    """After the grid, each round tries half way from the best value to its neighbours."""
    tried = {value: current(value) for value in sorted(set(grid))}
    for _ in range(rounds):
        values = sorted(tried)
        top = max(values, key=tried.__getitem__)
        place = values.index(top)
        beside = values[max(place - 1, 0) : place + 2]
        halves = {(top + other) // 2 for other in beside}
        for value in halves - tried.keys():
            tried[value] = current(value)
    return max(sorted(tried), key=tried.__getitem__)
