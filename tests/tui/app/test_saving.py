import asyncio
import math
import shutil
from xml.etree import ElementTree

import pandas as pd
import pytest

from dfc_model import DfcError, Parameters, preset
from dfc_tui.app.saving import Moment
from dfc_tui.control import viewing
from dfc_tui.control.cockpit import Cockpit
from dfc_tui.control.guide import Guide
from dfc_tui.control.settings import AppSettings
from dfc_tui.drawing.canvas import Canvas
from dfc_tui.lessons.files import read_lesson
from dfc_tui.lessons.lesson import Lesson, LessonStep
from dfc_tui.simulation.scene import Scene
from tests.support.app import asynchronous, opened
from tests.support.app_in_a_pty import assert_it_runs_on, live_app


def saved(scene, folder, seconds=1):
    cockpit = Cockpit(Guide([Lesson(scene=scene)], AppSettings()))
    cockpit.run(seconds, math.inf, work=math.inf)
    viewing.zoom(cockpit, 4, around=0.7)
    cockpit.view.next_palette()
    return cockpit, Moment.of(cockpit, Canvas(8, 2, cockpit.view.theme)).save(folder)


@pytest.mark.slow
@pytest.mark.parametrize(
    "scene",
    [
        Scene(preset("bistable"), start="full", replicas=2),
        Scene(preset("wandering"), replicas=1),
        Scene(Parameters(dynamics="krauss", ring=0.2), start="jam", replicas=1),
    ],
)
def test_a_scenario_opens_as_it_was_left(tmp_path, scene):
    left, _ = saved(scene, tmp_path)
    found = Cockpit(Guide([read_lesson(tmp_path / "dfc-tui-1.toml")], AppSettings()))
    assert found.simulation.road.occupied.tolist() == left.simulation.road.occupied.tolist()
    assert (found.parameters, found.view.look) == (left.parameters, left.view.look)
    assert found.view.viewport.count == 25
    found.change(length=50)  # the saved cars then give way
    assert found.simulation.road.occupied.size == 50


@pytest.mark.parametrize("seconds", [0, 2])
def test_the_diagram_and_the_profile_are_saved_as_data_and_as_a_figure(tmp_path, seconds):
    cockpit, _ = saved(Scene(speed=10, replicas=1, start="step"), tmp_path, seconds)
    last_row = pd.read_csv(tmp_path / "dfc-tui-1-diagram.csv").iloc[-1]
    assert last_row["site_1":].tolist() == cockpit.simulation.road.occupied.tolist()
    profile = pd.read_csv(tmp_path / "dfc-tui-1-profile.csv")
    assert profile.running_average.tolist() == pytest.approx(cockpit.shown.history.profile)
    assert (tmp_path / "dfc-tui-1-figure.png").stat().st_size > 10_000


def test_without_matplotlib_the_rest_is_saved_and_that_is_said(tmp_path, monkeypatch):
    monkeypatch.setattr("dfc_tui.app.saving.is_installed", lambda _: False)
    _, message = saved(Scene(replicas=1), tmp_path)
    assert "plot extra" in message
    assert len(list(tmp_path.iterdir())) == 4


@pytest.mark.usefixtures("seldom_ticking")
@pytest.mark.slow
@asynchronous
async def test_saving_never_overwrites(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    async with opened() as pilot:
        await pilot.press("v", "B", "v")
        await asyncio.to_thread(pilot.app._saver.shutdown)
    betas = [read_lesson(path).scene.parameters.beta for path in sorted(tmp_path.glob("*.toml"))]
    assert betas == [0.3, 0.31]
    letters = "".join(ElementTree.parse(tmp_path / "dfc-tui-1.svg").getroot().itertext())
    assert "coexistence" in "".join(letters.split())


@pytest.mark.slow
def test_saving_says_so_at_once_and_survives_a_folder_that_has_gone(tmp_path):
    folder = tmp_path / "gone"
    folder.mkdir()
    with live_app(cwd=folder) as terminal:
        terminal.wait_for("coexistence")
        terminal.send("v")
        terminal.wait_for(lambda: "Saving…".encode() in terminal.output)
        terminal.wait_for("Saved screen", timeout=90)
        shutil.rmtree(folder)
        terminal.send("v")
        terminal.wait_for("the working folder has been deleted")
        assert_it_runs_on(terminal)


def run_for(lesson, seconds):
    cockpit = Cockpit(Guide([lesson], AppSettings()))
    cockpit.run(seconds, math.inf, work=math.inf)
    return cockpit


def moment_of(cockpit):
    return Moment.of(cockpit, Canvas(8, 2, cockpit.view.theme))


@pytest.mark.parametrize(
    ("hide", "curves", "files"),
    [
        ((), ["running average", "mean field"], 4),
        (("theory",), ["running average"], 4),
        (("readings",), ["mean field"], 4),
        (("diagram",), ["mean field"], 3),
        (("diagram", "theory"), None, 2),
    ],
)
def test_what_a_lesson_hides_is_not_saved(hide, curves, files, tmp_path, monkeypatch):
    monkeypatch.setattr("dfc_tui.app.saving.is_installed", lambda _: False)
    moment = moment_of(run_for(Lesson(steps=(LessonStep("Look.", hide=hide),)), 0.2))
    moment.save(tmp_path)
    assert (moment.profile and [series.label for series in moment.profile.series]) == curves
    assert len(list(tmp_path.iterdir())) == files


def test_the_saved_diagram_ends_at_the_last_row_in_view():
    cockpit = run_for(Lesson(scene=Scene(speed=100, replicas=1)), 8)
    newest = moment_of(cockpit).diagram
    assert len(newest.rows) == 100
    viewing.scroll_back(cockpit, 8)
    back = cockpit.view.viewport.rows_back
    assert back > 0
    scrolled = moment_of(cockpit).diagram
    assert scrolled.rows[-1].time == scrolled.edges[-1] == newest.rows[-1 - back].time


def test_saving_does_not_write_through_a_link_that_leads_nowhere(tmp_path):
    (tmp_path / "dfc-tui-1.toml").symlink_to(tmp_path / "elsewhere")
    _, message = saved(Scene(replicas=1), tmp_path, seconds=0)
    assert "dfc-tui-2.toml" in message
    assert not (tmp_path / "elsewhere").exists()


def test_each_saving_takes_the_next_number_and_keeps_the_run(tmp_path):
    for _ in range(3):
        cockpit, message = saved(Scene(replicas=1, engine="passage"), tmp_path, seconds=0)
    assert "--from" in message
    assert sorted(path.name for path in tmp_path.glob("*.svg")) == [
        f"dfc-tui-{number}.svg" for number in (1, 2, 3)
    ]
    scene = read_lesson(tmp_path / "dfc-tui-3.toml").scene
    assert (scene.seed, scene.engine) == (cockpit.simulation.seed, "passage")
    with pytest.raises(DfcError, match="folder has been deleted"):
        moment_of(cockpit).save(tmp_path / "gone")


@pytest.mark.parametrize(("view", "roads"), [("average", 4), ("density", 1), ("cars", 1)])
def test_the_saved_rows_are_those_of_the_view(tmp_path, view, roads):
    speed = 10 if view == "cars" else 200
    cockpit = run_for(Lesson(scene=Scene(speed=speed, replicas=4, view=view, start="step")), 1)
    moment = moment_of(cockpit)
    moment.save(tmp_path)
    table = pd.read_csv(tmp_path / "dfc-tui-1-diagram.csv")
    assert table.columns[:3].tolist() == ["time", "change", "roads"]
    assert table.time.tolist() == pytest.approx(moment.diagram.edges[1:])
    assert moment.diagram.edges[0] < table.time[0]
    assert table.roads.iloc[-1] == roads
    assert 0.3 < table.loc[:, "site_1":].iloc[-1].mean() < 0.7
