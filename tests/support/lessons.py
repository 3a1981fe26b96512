"""What a student would do in each step of our lessons that has a goal."""

MOVES = {
    "metering": [{"rho_star": 0.14}],
    "phases": [{"beta": 0.1}, {"alpha_minus": 0.8, "beta": 0.8}],
    "shock": [{"beta": 0.2}],
    "pinning": [{"rho_star": 0.6}, {"rho_star": 0.28}],
    "control": [{"rho_star": 0.25}, {"alpha_plus": 0.05}],
    "benefit": [{"rho_star": 0.32}],
    "hysteresis": [{"rho_star": 0.1}, {"rho_star": 0.4}, {"rho_star": 0.8}],
    "jams": [{"hop_prob": 0.5}, {"rho_star": 0.08}],
    "light": [{"bottleneck": 0}, {"bottleneck": 1}],
    "ring": [
        [{"ring": x} for x in (0.3, 0.5, 0.7, 0.9, 0.2)],
        {"hop_prob": 0.5},
        {"bottleneck": 0.3},
    ],
    "delay": [{"delay": 400}, {"delay": 1300}],
}


def changes_in(move):
    """A move is one change, or a list of them with a wait after each."""
    return move if isinstance(move, list) else [move]
