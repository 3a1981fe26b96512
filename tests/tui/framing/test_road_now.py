import math

import numpy as np

from dfc_model import Parameters
from dfc_tui.control.cockpit import Cockpit
from dfc_tui.control.guide import Guide
from dfc_tui.control.settings import AppSettings
from dfc_tui.frame.frame import Window
from dfc_tui.framing.framer import Framer
from dfc_tui.lessons.lesson import Lesson
from dfc_tui.simulation.scene import Scene
from tests.support.lessons import playing


def running(seconds, **scene):
    cockpit = Cockpit(Guide([Lesson(scene=Scene(seed=1, **scene))], AppSettings()))
    cockpit.view.window = Window(450, 200, has_pixels=True, map_size=(0, 0))
    go_on(cockpit, seconds)
    return cockpit


def go_on(cockpit, seconds):
    for _ in range(10 * seconds):
        cockpit.run(0.1, math.inf, work=math.inf)


def test_the_road_has_its_cars_also_while_the_rows_are_densities():
    cockpit = running(2, speed=100, view="density")
    frame = Framer(cockpit).frame()
    assert frame.rows.by_lane[0][-1].kinds is None
    assert ((frame.road.by_lane[0].kinds > 0) == cockpit.simulation.road.occupied).all()
    assert frame.road.signal.comparison == f"{cockpit.simulation.road.occupied.sum()}<50"
    assert Framer(playing("shock", step=4)).frame().road is None


def test_a_signal_that_would_flicker_shows_its_share_of_the_time():
    cockpit = running(6, speed=200, start="predicted")
    assert 0.4 < Framer(cockpit).frame().road.signal.plus_share < 1
    cockpit.pause()
    assert Framer(cockpit).frame().road.signal.plus_share == cockpit.simulation.road.is_plus


def test_a_new_time_scale_is_marked():
    cockpit = running(2, speed=20)
    cockpit.update(speed=1000)
    go_on(cockpit, 1)
    marks = [row.change for row in cockpit.simulation.history.rows if row.change]
    assert [mark[0] for mark in marks] == ["×"]


def test_the_profile_keeps_up_with_a_queue_that_dissolves():
    road = Parameters(length=200, alpha=1, beta=1)
    cockpit = running(3, parameters=road, start="step", speed=20, replicas=64)
    history = cockpit.simulation.history
    sites = np.arange(60, 140)
    fan = 0.5 - (sites + 0.5 - 100) / (2 * cockpit.simulation.time)
    assert np.abs(history.profile[sites] - fan).mean() < 0.05


def test_where_rows_overwrite_the_road_waits_for_the_plots_until_it_is_paused():
    cockpit = running(1, speed=20)
    cockpit.view.overwrites = True
    framer = Framer(cockpit)
    earlier = framer.frame().road
    go_on(cockpit, 1)
    assert framer.frame(with_plots=False).road is earlier
    cockpit.pause()
    cars = framer.frame(with_plots=False).road.by_lane[0].kinds > 0
    assert (cars == cockpit.simulation.road.occupied).all()
