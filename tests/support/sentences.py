"""What each sentence beside a prediction asserts, as a test of that road's own numbers."""

from dfc_model import Parameters
from dfc_model.theory.oscillation import OSCILLATION
from dfc_model.theory.steady_states import bulk_of

_TIE = 1e-9


def random_mixed_road(rng):
    """Rates on a coarse grid, so that ties between them are common."""

    def on_grid():
        return int(rng.integers(0, 11)) / 10

    def sometimes(values, usual):
        return rng.choice(values).item() if rng.random() < 0.35 else usual

    dynamics = sometimes(["parallel"], "continuous")
    return Parameters(
        length=int(rng.choice([20, 100, 1000])),
        dynamics=dynamics,
        alpha_minus=on_grid(),
        alpha_plus=on_grid(),
        beta=on_grid(),
        rho_star=on_grid(),
        sharpness=sometimes([0, 2, 10, 100], None),
        delay=sometimes([2, 30, 1000], 0),
        bottleneck=sometimes([0, 0.3, 0.9], 1) if dynamics == "continuous" else 1,
        bottleneck_at=sometimes([0, 0.3, 1], 0.5),
    )


def assertions(found):
    """By some words of a sentence: whether what it says is so."""
    road = found.parameters
    bulk = bulk_of(road)
    wave = OSCILLATION.answer_if_any(road)
    density = found.density or 0
    current = found.current or 0
    rate = found.alpha_eff or 0
    most = bulk.current(0.5)
    is_free = density <= 0.5 + _TIE and abs(bulk.current(density) - current) < 1e-6
    near = 1e-6 if road.sharpness is None else 1
    can_rise = road.alpha_plus > road.alpha_minus
    ends_are_fast = min(rate, road.beta) >= bulk.critical_rate - _TIE
    exit_sets_the_current = abs(bulk.inflow(road.beta) - current) < 1e-6
    is_jammed = density > 0.5 and exit_sets_the_current
    return {
        "stays light or stays dense": len(found.branches) > 1 and can_rise,
        "exit is closed": road.beta == 0 and current == 0,
        "light is red": road.bottleneck == 0 and current == 0,
        "grows from the bottleneck": road.bottleneck < 1 and current < most,
        "queue swings": wave is not None and wave.oscillation.swing > 2 * wave.noise,
        "theory leaves out": road.delay > 0 and found.oscillation is None,
        "No car enters": current == 0 and density == 0,
        "a shock wanders": found.shock_wanders,
        "flow freely.": is_free and not road.has_feedback,
        "do not pass ρ*": is_free and density <= road.rho_star + _TIE,
        "still reaches ρ*": is_free and density >= road.rho_star - _TIE and rate == road.alpha_plus,
        "not beyond ρ*": is_jammed and density <= road.rho_star + _TIE,
        "slower even than α+": is_jammed and road.beta < road.alpha_plus,
        "slower than the entr": is_jammed and road.beta < rate,
        "Both ends are fast": abs(current - most) < _TIE and ends_are_fast,
        "Even α+ and the exit": min(road.alpha_plus, road.beta) >= bulk.critical_rate,
        "free flow near ρ*": is_free and abs(density - road.rho_star) < near,
        "settles at": is_free and abs(bulk.inflow(rate) - current) < 1e-6,
        "control pins its end: a shock": found.shock_position is not None and exit_sets_the_current,
    }


def is_true(found):
    """A sentence that no entry above knows counts as false."""
    sentence = found.reason
    verdicts = [holds for words, holds in assertions(found).items() if words in sentence]
    return bool(verdicts) and all(verdicts)
