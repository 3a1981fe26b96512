"""The mean-field profile: steady, or after a given time."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dfc_model.basics.arrays import Floats
from dfc_model.basics.errors import ConvergenceError, InputError
from dfc_model.basics.message import Message
from dfc_model.basics.ranges import Range, values_in
from dfc_model.model.parameters import Parameters
from dfc_model.public import public
from dfc_model.storage.conversion import require_shape
from dfc_model.storage.documents import Document, ResultKind, Row, site_rows, table, values_of
from dfc_model.theory.coverage import Theory
from dfc_model.theory.mean_field_flow import DEFAULT_STEP, STEP_OVERHEAD, MeanFieldFlow
from dfc_model.theory.prediction import FLOW, PHASE_THEORY, littles_law
from dfc_model.theory.reservoirs import (
    STEADY_MEAN_FIELD,
    TASEP_DIFFUSION,
    TRANSIENT_MEAN_FIELD,
    ProfileAndRate,
    Reservoirs,
)
from dfc_model.theory.starts import (
    Start,
    as_start_or_profile,
    check_start,
    start_label,
    start_profile,
)

DIFFUSION = Range(0.001, 100)
TIME = Range(0, 1e9)
PAPER_START = "linear"
_STEADY_TOLERANCE = 1e-6  # in the current through any bond
_SHARE_OF_THE_SLOWEST = 1e-3
_ROUNDING = 1e-13
_TRANSIENT_TOLERANCE = 1e-4  # in the density at any site
_MAX_WORK = 2e10  # steps × (sites + overhead): about a minute
_BASIN_LENGTH = 1000
_MOST_TIMES = 100


@dataclass(frozen=True, eq=False, repr=False)
class MeanField(Document):
    """The result of `meanfield`: the `profile` by site, at `time` or, if that is None, steady.

    `current` is that through the exit, and `alpha_eff` the entry rate in force. Of several
    times this is the last, and `moments` has a MeanField for each.

    >>> meanfield(Parameters()).profile.shape
    (100,)
    """

    kind = ResultKind.MEANFIELD
    _shown = ("time", *FLOW, "alpha_eff")

    parameters: Parameters
    diffusion: float
    start: str
    time: float | None
    profile: Floats
    current: float
    alpha_eff: float
    warnings: tuple[str, ...] = ()
    earlier: "tuple[MeanField, ...]" = ()

    @property
    def moments(self) -> tuple["MeanField", ...]:
        """One for each time that was asked for, in rising order."""
        return (*self.earlier, replace(self, earlier=()))

    @property
    def density(self) -> float:
        """Cars per site."""
        return float(self.profile.mean())

    @property
    def travel_time(self) -> float | None:
        """N̄/J by Little's law, which needs a steady state. Otherwise None."""
        if self.time is not None:
            return None
        return littles_law(len(self.profile), self.density, self.current)

    def rows(self) -> list[Row]:
        """One row for each time and site, as in the CSV."""
        rows = site_rows(values_of(self, *FLOW, "alpha_eff"), profile=self.profile)
        run: Row = {
            "time": self.time,
            "start": start_label(self.start),
            "diffusion": self.diffusion,
        }
        earlier = [row for moment in self.earlier for row in moment.rows()]
        return earlier + table(self.parameters, rows, **run)

    def options(self) -> dict[str, Any]:
        """Return the keywords with which `meanfield` repeats it."""
        times = [moment.time for moment in self.moments] if self.earlier else self.time
        return {"time": times, "start": self.start, "diffusion": self.diffusion}

    def __post_init__(self) -> None:
        require_shape("profile", self.profile, self.parameters.length)

    def _derived(self) -> dict[str, Any]:
        times = [moment.time for moment in self.moments]
        return values_of(self, "density", "travel_time") | {"times": times}


@public
def meanfield(
    parameters: Parameters,
    *,
    time: float | Iterable[float] | None = None,
    start: Start = PAPER_START,
    diffusion: float = TASEP_DIFFUSION,
) -> MeanField:
    """Solve the discretised Burgers equation, which at D = ½ is the TASEP's mean field.

    The equation is dρ_i/dt = ρ_{i−1}(1 − ρ_i) − ρ_i(1 − ρ_{i+1}). A steady state is checked to 1e-6
    in the current through every bond and against the entry law, and a transient to 1e-4 in the
    density.

    Args:
        parameters: A road in continuous time.
        time: The time of the profile, in time units, or several. Default None, the steady state.
        start: "linear" (the default, the paper's line from α− to 1 − β), "empty", "full", "step",
            "predicted", or a profile: a density for each site.
        diffusion: D, in sites² per time unit. Default 0.5.

    Returns:
        A MeanField. It warns if another start leads to another steady state.

    Raises:
        NoTheoryError: Time is discrete, the road is a ring, or a steady state is asked under
            a delay or for a detector that does not begin at the entrance.
        InputError: D is so small that the scheme oscillates, or `time` is too long.
        ConvergenceError: The answer missed its tolerance.

    Example:
        >>> round(meanfield(Parameters(), time=20, start="empty").density, 3)
        0.061
    """
    mean_field_at(time).check(parameters)
    times = None if time is None else values_in("time", time, most=_MOST_TIMES + 1)
    if times is None:
        return _solved(parameters, time, as_start_or_profile(start), diffusion)
    if not 0 < len(times) <= _MOST_TIMES:
        raise InputError(Message("`time` must have from 1 to {} values", _MOST_TIMES))
    start = as_start_or_profile(start)
    # The longest comes first, so that one that is too long is refused at once.
    falling = sorted({TIME.check("time", each) for each in times}, reverse=True)
    last, *earlier = (_solved(parameters, each, start, diffusion) for each in falling)
    return replace(last, earlier=tuple(reversed(earlier)))


def _solved(parameters: Parameters, time: Any, start: str, diffusion: float) -> MeanField:
    """The profile at one `time`, or the steady one for None, once it has passed its check."""
    reservoirs = Reservoirs(parameters, DIFFUSION.check("diffusion", diffusion))
    if time is not None:
        time = TIME.check("time", time)
    start = check_start(parameters, start)
    initial = start_profile(parameters, start)
    _refuse_oscillations(reservoirs, initial)
    warnings: list[str] = []
    if time is None:
        state, *others = _steady_states(reservoirs, reservoirs.scaled(initial))
        _check_steady(reservoirs, state)
        warnings = _doubts(reservoirs, others)
    else:
        state = _transient(reservoirs, reservoirs.scaled(initial), 2 * reservoirs.diffusion * time)
    return MeanField(
        parameters=parameters,
        diffusion=reservoirs.diffusion,
        start=start,
        time=time,
        profile=np.clip(reservoirs.unscaled(state.profile), 0, 1),
        current=reservoirs.unscaled_current(reservoirs.beta * float(state.profile[-1])),
        alpha_eff=reservoirs.unscaled(state.alpha),
        warnings=tuple(warnings),
    )


def mean_field_at(time: object) -> Theory[Reservoirs]:
    return STEADY_MEAN_FIELD if time is None else TRANSIENT_MEAN_FIELD


def why_it_misleads(parameters: Parameters) -> str | None:
    """A warning, if this road's mean field exists but looks nothing like the road."""
    prediction = PHASE_THEORY.answer_if_any(parameters)
    if not (prediction and prediction.shock_wanders):
        return None
    return (
        "The mean field misleads here: without noise its shock stands still, while the "
        f"road's wanders, with a mean density of {prediction.density:.3f}."
    )


def _refuse_oscillations(reservoirs: Reservoirs, initial: Floats) -> None:
    """Refuse a diffusion so small that the scheme would leave its range, 0 ≤ u ≤ 1."""
    if reservoirs.diffusion == TASEP_DIFFUSION:
        return
    parameters = reservoirs.parameters
    densities = [
        parameters.alpha_minus,
        parameters.alpha_plus,
        1 - parameters.beta,
        initial.min(),
        initial.max(),
    ]
    needed = round(max(abs(density - 0.5) for density in densities), 12)
    if needed > 0.5:
        raise InputError(
            Message("with another `diffusion`, α± and β set densities and must be at most 1")
        )
    if reservoirs.diffusion < needed:
        raise InputError(
            Message(
                "`diffusion` must be at least {:g} for these rates and this start, or the scheme "
                "oscillates. Only D/L matters, so use a longer road for a sharper shock",
                needed,
            )
        )


def _steady_states(reservoirs: Reservoirs, initial: Floats) -> list[ProfileAndRate]:
    """The one that this start leads to comes first."""
    from dfc_model.theory.mean_field_steady import blocked_state, steady_states  # loads SciPy

    parameters = reservoirs.parameters
    if reservoirs.beta == 0 or parameters.bottleneck == 0:
        # A law that rises may stop the cars, or not, by how fast the road behind a light drains.
        is_a_race = parameters.law.rises and reservoirs.beta > 0
        return [blocked_state(reservoirs, _reached(reservoirs, initial) if is_a_race else initial)]
    states = steady_states(reservoirs)
    if len(states) > 1:
        mean = _reached(reservoirs, initial).mean()
        states.sort(key=lambda state: abs(state.mean - mean))
    return states


def _check_steady(reservoirs: Reservoirs, state: ProfileAndRate) -> None:
    imbalance = _imbalance(reservoirs, state.profile, state.alpha)
    # Where a rate is tiny, a road that is still filling has a tiny imbalance too.
    rates = (state.alpha, reservoirs.beta, reservoirs.parameters.bottleneck, 1)
    slowest = min(rate for rate in rates if rate > 0)
    if not imbalance < min(_STEADY_TOLERANCE, _SHARE_OF_THE_SLOWEST * slowest + _ROUNDING):
        fault = f"the current varies by {imbalance:.1g} along the road"
    elif not reservoirs.obeys_the_law(state.alpha, reservoirs.reading(state.profile)):
        fault = "its entry rate is not the law's at its density"
    else:
        return
    raise ConvergenceError(
        Message("no steady mean-field profile was found ({}): try `time`", fault)
    )


def _doubts(reservoirs: Reservoirs, other_states: list[ProfileAndRate]) -> list[str]:
    """The warnings for a steady profile: another state exists, or the mean field misleads."""
    doubts: list[str] = []
    if other_states:
        other = reservoirs.unscaled(other_states[0].mean)
        doubts.append(
            Message(
                "Bistable: another start leads to density {:.4f}. Try `start` empty and `start` "
                "full.",
                other,
            )
        )
    if reservoirs.diffusion == TASEP_DIFFUSION and (
        fault := why_it_misleads(reservoirs.parameters)
    ):
        doubts.append(fault)
    return doubts


def _imbalance(reservoirs: Reservoirs, profile: Floats, alpha: float) -> float:
    """How much the current varies from bond to bond."""
    padded = np.concatenate([[alpha], profile, [1 - reservoirs.beta]])
    currents = padded[:-1] * (1 - padded[1:])
    currents[reservoirs.parameters.bottleneck_site] *= reservoirs.parameters.bottleneck
    return float(np.ptp(currents))


def _reached(reservoirs: Reservoirs, initial: Floats) -> Floats:
    """About the profile that a start leads to. That hardly depends on L, so a short road is run."""
    whole = len(initial)
    length = min(whole, _BASIN_LENGTH)
    flow = MeanFieldFlow(reservoirs, initial[np.arange(length) * whole // length])
    flow.advance(10 * length + 1000)
    return flow.profile[np.arange(whole) * length // whole]


def _transient(reservoirs: Reservoirs, initial: Floats, time: float) -> ProfileAndRate:
    """Halve the step until two successive Richardson extrapolations agree."""
    length = len(initial)
    is_smooth = not reservoirs.parameters.law.is_switch
    # By 10 L² even MC has come to rest, unless a delay keeps it going.
    active_time = time if reservoirs.parameters.ends.acts_late else min(time, 10 * length**2 + 1000)
    step = min(DEFAULT_STEP, time / 16) or DEFAULT_STEP

    def work(step: float) -> float:
        return active_time / step * (length + STEP_OVERHEAD)

    if 7 * work(step) > _MAX_WORK:
        most_steps = _MAX_WORK / 7 / (length + STEP_OVERHEAD)
        longest = most_steps * DEFAULT_STEP / (2 * reservoirs.diffusion)
        raise InputError(
            Message(
                "`time` must be from 0 to {:,.0f} at this length; leave it out for the steady "
                "state",
                longest,
            )
        )

    def integrated(step: float) -> MeanFieldFlow:
        return MeanFieldFlow(reservoirs, initial, step).advance_unless_at_rest(time)

    coarse = integrated(step)
    previous = None
    while 2 * work(step / 2) <= _MAX_WORK:
        step /= 2
        fine = integrated(step)
        estimate = 2 * fine.profile - coarse.profile
        if previous is not None and np.abs(estimate - previous).max() < _TRANSIENT_TOLERANCE:
            alpha = 2 * fine.alpha - coarse.alpha if is_smooth else fine.alpha
            return ProfileAndRate(estimate, alpha)
        previous = estimate
        coarse = fine
    raise ConvergenceError(
        Message("the transient did not converge: try a shorter `time` or `length`")
    )
