"""A phase's name, and one sentence on why a road is in it, which must follow from its numbers."""

from dfc_model.model.bulk import SteadyState
from dfc_model.model.parameters import Parameters
from dfc_model.theory.oscillation import Wave
from dfc_model.theory.steady_states import BISTABLE

TITLES = {
    "LD": "low density",
    "HD": "high density",
    "MC": "maximal current",
    "CD": "controlled density",
    "CE": "coexistence",
    BISTABLE: "two states",
}
SEVERAL_STATES = "A fuller road lets more in, so it stays light or stays dense, as it began."
EITHER_OBSTACLE = "The exit and the bottleneck pass about as many cars: either may hold the queue."

_FULL_FLOW = "Both ends are fast: the road carries all it can."
_PINNED = "A queue grows from the slow exit until control pins its end: a shock."
_HELD = "The entry rate keeps adjusting, and holds a free flow near ρ*."
_WITHOUT_FEEDBACK = {
    "LD": "Few cars arrive, so they flow freely.",
    "HD": "The exit is slower than the entrance, so the whole road jams.",
    "MC": _FULL_FLOW,
}
_UNDER_THE_SWITCH = {
    "LD-": "Few cars arrive, so they flow freely and do not pass ρ*.",
    "LD+": "Entry at α+ sets a free flow that still reaches ρ*.",
    "HD-": "The slow exit jams the whole road, yet not beyond ρ*.",
    "HD+": "The exit is slower even than α+, so the whole road jams.",
    "MC-": _FULL_FLOW,
    "MC+": "Even α+ and the exit are fast: the road carries all it can.",
    "CD": _HELD,
    "CE": _PINNED,
}
_SETTLED_FLOW = "The entry rate settles at {rate:.3g}, which sets a free flow."
_UNDER_ANOTHER_LAW = {
    "LD": _SETTLED_FLOW,
    "CD": _SETTLED_FLOW,
    "HD": "The exit is slower than the entry rate of {rate:.3g}, so the road jams.",
    "MC": _FULL_FLOW,
    "CE": _PINNED,
}


def unsigned(phase: str) -> str:
    """LD for LD- and LD+, and so on."""
    return phase.rstrip("+-")


def phase_label(phase: str) -> str:
    return phase.replace("-", "−")


def shown_phase(phase: str, parameters: Parameters) -> str:
    """The sign names the entry rate in force, so it is left off where ρ* chooses none."""
    return phase if parameters.law.has_threshold else unsigned(phase)


def reason_for(
    state: SteadyState, parameters: Parameters, wave: Wave | None, is_limit: bool
) -> str:
    """The special cases come first, since the phase's usual sentence would be false for them.

    `wave` is the oscillation that the numbers allow for, if they do.
    """
    if parameters.beta == 0 and state.density:
        return "The exit is closed, so cars pile up until no more can enter."
    if state.queue_end < 1 and not state.wanders:
        return _queue_at_the_bottleneck(state, parameters)
    if wave and wave.stands_out:
        return (
            f"Control acts late, so the queue swings, with period {wave.oscillation.period:,.0f}."
        )
    if parameters.ends.delays_feedback and not wave and state.phase in ("CD", "CE"):
        return "Control acts late, which this theory leaves out."
    if state.density == 0:
        return "No car enters, so a road that is empty stays so."
    if state.wanders and not is_limit:
        return "The inflow tends to the outflow, so on a road this long a shock wanders."
    if state.wanders:
        return "As many cars arrive as can leave, so a shock wanders to and fro."
    if not parameters.has_feedback:
        return _WITHOUT_FEEDBACK[unsigned(state.phase)]
    if parameters.law.is_switch:
        return _UNDER_THE_SWITCH[state.phase]
    return _UNDER_ANOTHER_LAW[unsigned(state.phase)].format(rate=state.alpha_eff)


def _queue_at_the_bottleneck(state: SteadyState, parameters: Parameters) -> str:
    if parameters.bottleneck == 0:
        return "The light is red, so cars pile up behind it."
    reach = "until control pins its end" if state.domains else "right to the entrance"
    return f"A queue grows from the bottleneck {reach}. Approximate."
