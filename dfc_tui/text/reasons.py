"""One sentence on why a road is in its phase. Each must follow from that road's own numbers."""

from dfc_model import Prediction
from dfc_model.live.measured_state import FREE, HELD, JAMMED, PINNED, MeasuredState
from dfc_model.theory.prediction import BISTABLE, unsigned, wave_if_any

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
_UNDER_A_SMOOTH_LAW = {
    "LD": _SETTLED_FLOW,
    "CD": _SETTLED_FLOW,
    "HD": "The exit is slower than the entry rate of {rate:.3g}, so the road jams.",
    "MC": _FULL_FLOW,
    "CE": _PINNED,
}
_MEASURED = {
    FREE: "Cars flow freely, and no long queue forms.",
    HELD: _HELD,
    PINNED: "A queue fills {share:.0%} of the road, and control pins its end.",
    JAMMED: "A queue fills {share:.0%} of the road, and nothing pins its end.",
}


def phase_reason(prediction: Prediction) -> str:
    """The special cases come first, since the phase's usual sentence would be false for them."""
    road = prediction.parameters
    if prediction.phase == BISTABLE:
        return "A fuller road lets more in, so it stays light or stays dense, as it began."
    if road.beta == 0 and prediction.density:
        return "The exit is closed, so cars pile up until no more can enter."
    if prediction.queue_end < 1 and not prediction.shock_wanders:
        return _queue_at_the_bottleneck(prediction)
    if prediction.oscillation and has_visible_swing(prediction):
        period = prediction.oscillation.period
        return f"Control acts late, so the queue swings, with period {period:,.0f}."
    if road.delay and not prediction.oscillation and prediction.phase in ("CD", "CE"):
        return "Control acts late, which this theory leaves out."
    if prediction.density == 0:
        return "No car enters, so a road that is empty stays so."
    if not prediction.is_limit and not prediction.oscillation:
        return "The inflow tends to the outflow, so on a road this long a shock wanders."
    if prediction.shock_wanders:
        return "As many cars arrive as can leave, so a shock wanders to and fro."
    if not road.has_feedback:
        return _WITHOUT_FEEDBACK[unsigned(prediction.phase)]
    if road.law.is_switch:
        return _UNDER_THE_SWITCH[prediction.phase]
    return _UNDER_A_SMOOTH_LAW[unsigned(prediction.phase)].format(rate=prediction.alpha_eff)


def has_visible_swing(prediction: Prediction) -> bool:
    wave = wave_if_any(prediction.parameters)
    return prediction.oscillation is not None and wave is not None and wave.stands_out


def _queue_at_the_bottleneck(prediction: Prediction) -> str:
    if prediction.parameters.bottleneck == 0:
        return "The light is red, so cars pile up behind it."
    reach = "until control pins its end" if prediction.domains else "right to the entrance"
    return f"A queue grows from the bottleneck {reach}. Approximate."


def state_reason(state: MeasuredState) -> str:
    return _MEASURED[state.name].format(share=state.queue_share)
