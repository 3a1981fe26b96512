"""The search for the best fixed entry rate, which is a controller's fair rival."""

from collections.abc import Callable, Sequence

from dfc_model.model.parameters import Parameters
from dfc_model.studies.candidates import Candidate, level_for, quickest, reaching, top_of

_GRID = (200, 350, 500, 650, 800, 1000)  # thousandths
_ROUNDS = 2
_RESOLUTION = 0.002  # of the rate: beside a queue, that much changes a trip by up to a percent
_DIGITS = 4
_MOST_HALVINGS = 30


def at_fixed_rate(parameters: Parameters, alpha: float) -> Parameters:
    return parameters.replace(alpha_minus=alpha, rho_star=1).without_feedback()


def rate_with_most_current(current: Callable[[int], float]) -> int:
    """The entry rate up to 1 that gives the most current. Rates are in thousandths here."""
    return highest(list(_GRID), current, _ROUNDS)


def rival_level(rates: Sequence[Candidate], feedback_top: Candidate) -> float:
    """The current that the rival must carry: the thresholds' own, if the two tops are alike."""
    own_top = top_of(rates)
    if own_top.gain_over(feedback_top) or feedback_top.gain_over(own_top):
        return level_for(own_top.current)
    return level_for(feedback_top.current)


def search_rates(
    parameters: Parameters,
    measure: Callable[[list[float]], list[Candidate]],
    feedback_top: Candidate,
) -> tuple[Candidate, tuple[Candidate, ...]]:
    """The quickest rate that reaches the `rival_level`, and all that were tried, by rate.

    They go up to 1, or to the road's own α− or α+ where that is higher.
    """
    own_rates = {parameters.alpha_minus, max(parameters.alpha_minus, parameters.alpha_plus)}
    grid = sorted({thousandths / 1000 for thousandths in _GRID} | own_rates - {0})
    tried = dict(zip(grid, measure(grid), strict=True))

    def current(rate: float) -> float:
        if rate not in tried:
            (tried[rate],) = measure([rate])
        return tried[rate].current

    def reaching_the_level() -> list[Candidate]:
        curve = [tried[rate] for rate in sorted(tried)]
        return reaching(rival_level(curve, feedback_top), curve)

    rate_with_most_current(lambda thousandths: current(thousandths / 1000))
    for _ in range(_MOST_HALVINGS):
        first = reaching_the_level()[0]
        lowest = next(rate for rate in tried if tried[rate] is first)
        below = max((rate for rate in tried if rate < lowest), default=0)
        if lowest - below <= _RESOLUTION * lowest or not first.current:
            break
        current(float(f"{(below + lowest) / 2:.{_DIGITS}g}"))
    return quickest(reaching_the_level()), tuple(tried[rate] for rate in sorted(tried))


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
