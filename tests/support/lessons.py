"""What a student would do in each step of our lessons that has a goal."""

import math

from dfc_tui.classroom.limits import LIMITS
from dfc_tui.control import steering
from dfc_tui.control.cockpit import Cockpit
from dfc_tui.control.guide import Guide
from dfc_tui.control.settings import AppSettings
from dfc_tui.frame.frame import Window
from dfc_tui.framing.readings import readings_of
from dfc_tui.framing.sight import Sight
from dfc_tui.lessons.catalog import shipped_lessons, with_shipped
from dfc_tui.simulation import load

SWITCH_FEEDBACK = "the key P"


MOVES = {
    "metering": [{"rho_star": 0.14}],
    "phases": [{"beta": 0.1}, {"alpha": 0.8, "beta": 0.8}, SWITCH_FEEDBACK],
    "shock": [{"alpha": 0.05}],
    "pinning": [{"rho_star": 0.6}, {"rho_star": 0.28}],
    "control": [{"rho_star": 0.25}, {"alpha_plus": 0.05}],
    "benefit": [{"rho_star": 0.32}],
    "hysteresis": [{"rho_star": 0.1}, {"rho_star": 0.4}, {"rho_star": 0.8}],
    "jams": [{"hop_prob": 0.5}, {"rho_star": 0.08}],
    "light": [{"bottleneck": 0}, {"bottleneck": 1}],
    "ring": [
        [{"ring": x} for x in (0.3, 0.5, 0.7, 0.9, 0.1)],
        {"hop_prob": 0.5},
        {"bottleneck": 0.3},
    ],
    "delay": [{"delay": 400}, {"delay": 1300}],
    "detector": [{"detector_from": 0.25}, {"detector_from": 0.65}],
}


def changes_in(move):
    """A move is one change, or a list of them with a wait after each."""
    return move if isinstance(move, list) else [move]


def playing(lesson, step=1):
    lesson = shipped_lessons()[lesson] if isinstance(lesson, str) else lesson
    return Cockpit(Guide(with_shipped([lesson]), AppSettings()), step - 1)


def at_most(count, monkeypatch):
    """As on a machine that has dropped replicas, whose noisier averages are the harder case."""
    usual = load.replicas_for_a_picture
    monkeypatch.setattr(load, "replicas_for_a_picture", lambda *a: min(usual(*a), count))


def wait(cockpit, seconds):
    """Whether the step is done within that many seconds of play."""
    for _ in range(seconds * 2):
        cockpit.run(0.5, 1, work=math.inf)  # one row, as for a slow screen
        if cockpit.guide.player.is_done:
            return True
    return False


def play(cockpit, move):
    """One change, or several with a wait after each."""
    for values in changes_in(move):
        if values == SWITCH_FEEDBACK:
            steering.toggle_feedback(cockpit)
        else:
            for name, value in values.items():
                steering.set_value(cockpit, name, str(value))
        if isinstance(move, list):
            wait(cockpit, 3)


def typed_from_the_screen(seed, replicas):
    """The current that `pinning` 6 shows when it first says "measured", and after how long."""
    lesson = shipped_lessons()["pinning"]
    cockpit = Cockpit(Guide([lesson], AppSettings(limits=LIMITS)), step=5)
    cockpit.simulation.update(restart=True, seed=seed, replicas=replicas)
    cockpit.view.window = Window(1000, 260, has_pixels=True, map_size=(0, 0))
    seconds = 0
    while not (readings := readings_of(Sight(cockpit.simulation, ()))).is_measured:
        cockpit.run(1, max_rows=1, work=math.inf)
        seconds += 1
    return round(readings.lines[1].measured.mean, 3), seconds
