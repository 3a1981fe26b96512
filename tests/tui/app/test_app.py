"""The live app under Textual's pilot, grouped by what the user does."""

import asyncio
import random
from types import SimpleNamespace

import pytest

from dfc_model import Parameters
from dfc_tui.app.widgets.cover import Typed
from dfc_tui.control.keys import COMMANDS
from dfc_tui.control.settings import AppSettings
from dfc_tui.drawing.theme import Cell, Theme
from dfc_tui.lessons.catalog import shipped_lessons
from tests.support.app import asynchronous, opened, screen

pytestmark = pytest.mark.usefixtures("seldom_ticking")


@pytest.mark.parametrize("size", [(80, 24), (200, 60)])
@asynchronous
async def test_the_first_screen_has_every_panel(size):
    async with opened(size, replicas=None) as pilot:
        text = await screen(pilot)
    for part in (
        "density  0  .2", "▲50 shock", " measured  ", "mean field", "coexistence",
        "a shock.", "HD+", "MC−", "●", "predicted", "settling", "time ┴0", "β 0.30",
        "? help",
    ):  # fmt: skip
        assert part in text


@pytest.mark.slow
@asynchronous
async def test_steering_changes_the_phase_without_a_restart():
    async with opened() as pilot:
        road = pilot.app.cockpit.simulation.road
        await pilot.press("A", "s", "R", "up", "right", "down", *["left"] * 2)
        assert pilot.app.cockpit.parameters == Parameters(
            alpha_minus=0.61, alpha_plus=0.19, beta=0.31, rho_star=0.49
        )
        await pilot.press("up", "enter", *"0,1", "enter")
        assert "high density" in await screen(pilot)
        await pilot.press("5")
        assert "controlled density" in await screen(pilot)
        assert pilot.app.cockpit.simulation.road is road


@pytest.mark.slow
@pytest.mark.parametrize("theme", [Theme(), Theme(colors=0, ascii=True)])
@asynchronous
async def test_every_key_and_any_size_are_survived(theme, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sizes = [(1, 1), (2, 40), (7, 3), (8, 7), (40, 10), (60, 5), (61, 13), (79, 17), (200, 1)]
    would_leave = ("quit", "lessons", "commands", "suspend")
    keys = [each.keys.split(",")[0] for each in COMMANDS if each.id not in would_leave]
    async with opened(lesson=shipped_lessons()["benefit"], settings=AppSettings(theme)) as pilot:
        for size in sizes:
            await pilot.resize_terminal(*size)
            await screen(pilot)
        for index, key in enumerate(keys):
            if index % 5 == 0:
                await pilot.resize_terminal(*sizes[index // 5 % len(sizes)])
            await pilot.press(key)
            if key in ("enter", "question_mark"):
                await pilot.press("escape")
            pilot.app._tick()
        await pilot.resize_terminal(80, 24)
        await pilot.press("e", "0")
        assert "q quit" in await screen(pilot)


@asynchronous
async def test_a_newcomer_is_told_what_the_parameter_is_where_cars_enter_and_of_the_lessons():
    async with opened() as pilot:
        text = await screen(pilot)
        assert all(words in text for words in ("exit rate", "100 out", "m lessons"))
        await pilot.press("?")
        first_page = await screen(pilot)
        await pilot.press("right")
        second_page = " ".join((await screen(pilot)).split())
        await pilot.press("right")
        second_page += " ".join((await screen(pilot)).split())
    assert "totally asymmetric simple exclusion process" in first_page
    assert all(f"\n  {key} " in first_page for key in "PTv")
    assert all(words in second_page for words in ("▲ The", "phase The", "MC: maximal", "CD: c"))


@pytest.mark.parametrize("width", [44, 50])
@asynchronous
async def test_a_narrow_screen_keeps_the_readings_and_the_whole_goal(width):
    async with opened((width, 24), lesson=shipped_lessons()["benefit"]) as pilot:
        pilot.app.cockpit.open_lesson(0, 2)
        await pilot.press("0")
        text = " ".join((await screen(pilot)).split())
    assert "density current travel time" in text
    assert "a travel time under 175, a current over 0.19" in text


@asynchronous
async def test_a_notice_gives_way_to_the_hints_also_on_a_paused_road():
    async with opened() as pilot:
        await pilot.press("space", "u")
        await screen(pilot)
        assert pilot.app.cockpit.notice_seconds < 5
        while pilot.app.cockpit.notice:
            await asyncio.sleep(0.1)
        hints = pilot.app.query_one("#hints")
        async with asyncio.timeout(20):
            while "help" not in "".join(hints.canvas.chars[0]):
                await asyncio.sleep(0.1)


@pytest.mark.slow
@pytest.mark.parametrize("is_paused", [True, False])
@pytest.mark.parametrize("seed", range(3))
@asynchronous
async def test_random_keys_are_survived_also_while_the_road_is_paused(seed, is_paused):
    would_leave = ("quit", "lessons", "commands", "suspend", "save", "help", "type", "pause")
    keys = [each.keys.split(",")[0] for each in COMMANDS if each.id not in would_leave]
    switches = [key for switch in "PTDy" for key in ("t", switch, "t")]
    async with opened(speed=None, replicas=2) as pilot:
        app = pilot.app
        for key in switches + random.Random(seed).choices(keys, k=150):
            app.cockpit.pause(is_paused)
            app.on_typed(Typed(key, ""))
            app._tick()
            assert not app.fault, key
        assert "t = " in await screen(pilot)


@asynchronous
async def test_a_step_can_hide_the_diagram():
    async with opened(lesson=shipped_lessons()["shock"]) as pilot:
        pilot.app.cockpit.open_lesson(0, 3)
        pilot.app.cockpit.simulation.run(1)
        await pilot.press("0")
        await screen(pilot)
        hidden = await screen(pilot)
        await pilot.press("3", "enter")
        shown = await screen(pilot)
    assert "▀" not in "".join(line[:56] for line in hidden.splitlines()[2:])
    assert "wandering" not in hidden
    assert "hidden for now" not in shown


@asynchronous
async def test_a_road_that_is_too_full_for_its_phase_says_so():
    async with opened(parameters=Parameters(alpha=0.2, beta=0.8), start="full", speed=2) as pilot:
        assert "LD  once drained" in await screen(pilot)


@asynchronous
async def test_ctrl_z_on_windows_says_that_it_cannot_suspend(monkeypatch):
    monkeypatch.setattr("dfc_tui.app.app.sys", SimpleNamespace(platform="win32"))
    async with opened() as pilot:
        await pilot.press("ctrl+z")
        assert "cannot suspend" in await screen(pilot)


@pytest.mark.parametrize("cell", [None, Cell(9, 18)])
@asynchronous
async def test_random_keys_are_survived_at_every_size(cell):
    rng = random.Random(1)
    keys = ["t", "z", "O", "y", "tab", "X", "escape", "V", "T", *["pageup"] * 3, "space"]
    async with opened(lesson=shipped_lessons()["benefit"]) as pilot:
        app = pilot.app
        app.use_cell(cell)
        for size in [(80, 14), (1, 1), *((rng.randint(1, 90), lines) for lines in range(2, 24))]:
            await pilot.resize_terminal(*size)
            for key in ["pageup"] * 3 + ["space"] + rng.choices(keys, k=4):
                app.on_typed(Typed(key, ""))
                app._tick()
                assert not app.fault, (size, key)
