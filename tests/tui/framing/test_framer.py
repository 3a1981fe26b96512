import dataclasses
import math
import pickle

import numpy as np
import pytest

from dfc_model import Parameters, preset
from dfc_tui.control import steering, viewing
from dfc_tui.control.cockpit import Cockpit
from dfc_tui.control.guide import Guide
from dfc_tui.control.settings import AppSettings
from dfc_tui.frame.frame import Window, changes_between, with_changes
from dfc_tui.framing.diagram import SlideRows
from dfc_tui.framing.framer import Framer
from dfc_tui.lessons.catalog import shipped_lessons
from dfc_tui.lessons.lesson import Lesson, LessonStep
from dfc_tui.simulation.scene import Scene
from tests.support.lessons import playing
from tests.support.simulations import controlled


def finished(framer):
    frame = framer.frame()
    while framer.is_pending:
        frame = framer.frame()
    return frame


def hiding(*hide, **scene):
    lesson = Lesson(
        scene=Scene(seed=1, replicas=2, speed=500, **scene), steps=(LessonStep("Look.", hide=hide),)
    )
    cockpit = Cockpit(Guide([lesson], AppSettings()))
    cockpit.run(1, math.inf, work=math.inf)
    return finished(Framer(cockpit))


def test_a_hidden_theory_is_in_no_part_of_the_frame():
    for hide, is_there in (((), True), (("theory",), False)):
        frame = hiding(*hide)
        assert bool(frame.diagram.lanes[0].marks) == is_there
        assert (frame.profile.by_lane[0].mean_field is not None) == is_there
        assert (frame.map.names is not None) == is_there
        assert {line.predicted is not None for line in frame.readings.lines} == {is_there}
        assert (b"coexistence" in pickle.dumps(frame)) == is_there
        moving = hiding(*hide, parameters=Parameters(alpha=0.3))
        assert (moving.rows.by_lane[0][-1].shock is not None) == is_there
        assert (moving.profile.by_lane[0].exact is not None) == is_there


def test_hidden_readings_and_a_hidden_diagram_are_not_in_it_either():
    frame = hiding("readings", "diagram", twin=True)
    assert {line.measured for line in frame.readings.lines} == {None}
    assert {lane.current for lane in frame.diagram.lanes} == {""}
    assert {densities.measured for densities in frame.profile.by_lane} == {None}
    assert frame.trace.curves == ()
    assert all(row.kinds is None and not row.levels.size for row in sum(frame.rows.by_lane, ()))


@pytest.mark.parametrize("name", ["current", "travel_time"])
def test_one_hidden_reading_is_missing_from_the_theory_and_the_twins_too(name):
    frame = hiding(name, twin=True)
    for line in frame.readings.lines:
        assert (line.measured is None, line.predicted is None) == (line.name == name,) * 2
    assert {getattr(lane, name) for lane in frame.diagram.lanes} == {"?"}


@pytest.mark.parametrize("name", shipped_lessons())
def test_no_card_holds_its_explanation_before_its_task_is_done(name):
    for number, step in enumerate(shipped_lessons()[name].steps, 1):
        if step.is_task:
            frame = Framer(playing(name, number)).frame()
            assert step.explanation.encode() not in pickle.dumps(frame)


def test_what_has_not_changed_is_neither_built_nor_sent_again(monkeypatch):
    cockpit = controlled(speed=10, replicas=1)
    framer = Framer(cockpit)
    first = finished(framer)
    cockpit.run(0.1, math.inf, work=math.inf)
    for part in ("profile", "trace", "readings", "summary", "diagram", "controls"):
        monkeypatch.delattr(f"dfc_tui.framing.framer.{part}_of")
    second = framer.frame(with_plots=False)
    changes = changes_between(first, second)
    assert changes.keys() == {"clock", "rows", "road"}
    assert [row.time for row in changes["rows"].by_lane[0]] == [0.5, 1]
    assert changes_between(second, framer.frame(with_plots=False)) == {}


def test_a_viewer_who_gets_only_the_changes_has_the_same_rows_whatever_is_done():
    cockpit = controlled(speed=50, replicas=2, start="step")
    framer = Framer(cockpit)
    deeds = [
        viewing.toggle_twin,
        viewing.next_view,
        steering.toggle_light,
        lambda c: viewing.scroll_back(c, 6),
        lambda c: viewing.scroll_back(c, -2),
        viewing.toggle_pause,
        lambda c: steering.restart(c, "full"),
    ]
    sent = had = None
    for pick in np.random.default_rng(1).integers(len(deeds) + 3, size=120).tolist():
        if pick < len(deeds):
            deeds[pick](cockpit)
        cockpit.run(0.3, math.inf, work=math.inf)
        frame = framer.frame()
        had = with_changes(had, changes_between(sent, frame), most_rows=100)
        sent = frame
        afresh = Framer(cockpit).frame().rows
        for lane, rows in enumerate(afresh.by_lane):
            kept = had.rows.between(afresh.end - len(rows), afresh.end, lane)
            assert [(r.time, r.levels.tolist()) for r in kept] == [
                (r.time, r.levels.tolist()) for r in rows
            ]


def test_a_frame_is_plain_data():
    def kinds_in(value):
        if dataclasses.is_dataclass(value):
            value = tuple(vars(value).values())
        if isinstance(value, tuple | list):
            return set().union(*map(kinds_in, value))
        return {type(value).__module__}

    assert kinds_in(hiding(twin=True)) == {"builtins", "numpy"}


@pytest.mark.parametrize(("theirs", "ours"), [(24, 216), (216, 24)])
def test_a_presented_time_lapse_holds_the_same_time_in_cells_and_in_pixels(theirs, ours):
    scene = Scene(preset("wandering"), seed=1, replicas=1)
    teacher = Cockpit(Guide([Lesson(scene=scene)], AppSettings()))
    teacher.view.window = Window(rows=theirs, has_pixels=theirs > ours)
    framer = Framer(teacher, Window(rows=400, map_size=(0, 0)))
    fitted = SlideRows()
    for _ in range(40):
        teacher.run(0.2, math.inf, work=math.inf)
        slide = framer.frame()
        shown = fitted.of(slide, ours).by_lane[0][-ours:]
    own = slide.rows.by_lane[0][-theirs:]
    assert len(shown) == ours
    assert shown[-1].time - shown[0].time == pytest.approx(own[-1].time - own[0].time, rel=0.1)
