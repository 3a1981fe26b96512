"""A seeded simulation, by itself or under a controller."""

from dfc_tui.control.controller import Controller
from dfc_tui.control.settings import AppSettings
from dfc_tui.lessons.lesson import Lesson
from dfc_tui.simulation.scene import Limits, Scene
from dfc_tui.simulation.simulation import Simulation


def seeded_scene(**changes):
    return Scene(seed=1, **{"speed": 100} | changes)


def simulation(**changes):
    return Simulation(seeded_scene(**changes), Limits())


def controlled(**changes):
    return Controller([Lesson(scene=seeded_scene(**changes))], AppSettings())
