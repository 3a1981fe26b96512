"""A seeded simulation, by itself or under a cockpit."""

from dfc_tui.control.cockpit import Cockpit
from dfc_tui.control.guide import Guide
from dfc_tui.control.settings import AppSettings
from dfc_tui.lessons.lesson import Lesson
from dfc_tui.simulation.scene import Limits, Scene
from dfc_tui.simulation.simulation import Simulation


def seeded_scene(**changes):
    return Scene(seed=1, **{"speed": 100} | changes)


def simulation(**changes):
    return Simulation(seeded_scene(**changes), Limits())


def controlled(**changes):
    return Cockpit(Guide([Lesson(scene=seeded_scene(**changes))], AppSettings()))
