"""The live app under Textual's pilot, grouped by what the user does."""

import pytest

from dfc_model import Parameters
from dfc_tui.control.keys import COMMANDS
from dfc_tui.control.settings import AppSettings
from dfc_tui.drawing.theme import Theme
from dfc_tui.lessons.catalog import shipped_lessons
from tests.support.app import asynchronous, opened, screen

pytestmark = pytest.mark.usefixtures("seldom_ticking")


@pytest.mark.parametrize("size", [(80, 24), (200, 60)])
@asynchronous
async def test_the_first_screen_has_every_panel(size):
    async with opened(size, replicas=None) as pilot:
        text = await screen(pilot)
    for part in (
        "density  0  .2", "▲ shock", "running average", "mean field", "coexistence",
        "a shock.", "HD+", "MC−", "●", "predicted", "settling", "density in time", "β 0.30",
        "? help",
    ):  # fmt: skip
        assert part in text


@pytest.mark.slow
@asynchronous
async def test_steering_changes_the_phase_without_a_restart():
    async with opened() as pilot:
        road = pilot.app.controller.simulation.road
        await pilot.press("A", "s", "R", "up", "right", "down", *["left"] * 2)
        assert pilot.app.controller.parameters == Parameters(
            alpha_minus=0.61, alpha_plus=0.19, beta=0.31, rho_star=0.49
        )
        await pilot.press("up", "enter", *"0,1", "enter")
        assert "high density" in await screen(pilot)
        await pilot.press("5")
        assert "controlled density" in await screen(pilot)
        assert pilot.app.controller.simulation.road is road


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
