"""The live app under Textual's pilot, grouped by what the user does."""

import re
from xml.etree import ElementTree

import pytest
from textual import events

from dfc_model import Parameters
from dfc_tui.app.widgets.layout import GUTTER
from dfc_tui.control.controller import Controller
from dfc_tui.control.keys import COMMANDS, HELP_LINES
from dfc_tui.control.settings import AppSettings
from dfc_tui.drawing.canvas import wrap
from dfc_tui.drawing.theme import Theme
from dfc_tui.lessons.catalog import shipped_lessons
from dfc_tui.lessons.files import read_lesson
from dfc_tui.lessons.lesson import Lesson, LessonStep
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
@pytest.mark.parametrize("typed", ["-1", "nan", "q", "[red]"])
@asynchronous
async def test_a_bad_value_is_explained_and_changes_nothing(typed):
    async with opened() as pilot:
        await pilot.press("enter", *typed, "enter")
        assert f"β must be a number from 0 to 100, not '{typed}'" in await screen(pilot)
        await pilot.press("enter", "1", "escape")
        assert pilot.app.controller.parameters == Parameters()


@asynchronous
async def test_the_mouse_moves_the_marker_and_the_controls():
    async with opened() as pilot:
        await pilot.click("#phase_map", offset=(10, 1))
        assert "controlled density" in await screen(pilot)
        await pilot.click("#controls", offset=(1, 0))
        assert pilot.app.controller.parameters.alpha_minus == 0.59


@pytest.mark.slow
@asynchronous
async def test_pausing_stepping_and_looking_back():
    async with opened() as pilot:
        simulation = pilot.app.controller.simulation
        await pilot.press("space")
        simulation.run(5)
        await pilot.press("n")
        now = simulation.time
        present = await screen(pilot)
        assert "paused" in present and await screen(pilot) == present
        await pilot.press("pageup")
        past = await screen(pilot)
        assert "looking back" in past and past.splitlines()[5][:57] != present.splitlines()[5][:57]
        await pilot.press("pagedown")
        assert await screen(pilot) == present
        await pilot.press("n")
        assert simulation.time == pytest.approx(now + 5, abs=1e-6)


@asynchronous
async def test_zooming_reaches_single_sites():
    async with opened(parameters=Parameters(length=1000), start="step") as pilot:
        await pilot.press("space", *"z" * 7, "full_stop")
        axis = next(line for line in (await screen(pilot)).splitlines() if "site" in line)
        assert "500" in axis and "509" in axis


@pytest.mark.slow
@asynchronous
async def test_the_twin_and_a_followed_car():
    async with opened() as pilot:
        await pilot.press("space", "t", "o")
        pilot.app.controller.simulation.run(6)
        await pilot.press("n")
        text = await screen(pilot)
        assert "without control" in text and len(re.findall(r"J 0\.\d+ travel time", text)) == 2
        assert text.count("left after") == 2


@pytest.mark.slow
@pytest.mark.parametrize(("presses", "units"), [(2, "steps/s"), (3, "km/h")])
@asynchronous
async def test_a_model_without_theory_shows_its_ring_and_what_is_measured(presses, units):
    async with opened() as pilot:
        await pilot.press(*"d" * presses)
        for _ in range(40):
            pilot.app.controller.simulation.run(0.5)
        text = await screen(pilot)
        assert [w for w in ("ring", "measured: ", "end", units) if w not in text] == []
        assert [word for word in ("mean field", "predicted", "HD+") if word in text] == []


@pytest.mark.slow
@asynchronous
async def test_saving_never_overwrites(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    async with opened() as pilot:
        await pilot.press("v", "B", "v")
    betas = [read_lesson(path).scene.parameters.beta for path in sorted(tmp_path.glob("*.toml"))]
    assert betas == [0.3, 0.31]
    assert "coexistence" in "".join(
        "".join(ElementTree.parse(tmp_path / "dfc-tui-1.svg").getroot().itertext()).split()
    )


@asynchronous
async def test_the_help_opens_on_ten_keys_and_has_the_rest_on_further_pages():
    async with opened() as pilot:
        await pilot.press("question_mark")
        pages = []
        for _ in range(5):
            pages.append(await screen(pilot))
            await pilot.press("right")
        assert sum(f"  {entry.meaning}  " in pages[0] for entry in HELP_LINES) == 10
        assert "time runs down" in pages[0] and "page 1 of 5" in pages[0]
        assert [e.meaning for e in HELP_LINES if f"  {e.meaning}  " not in "".join(pages[1:])] == []
        await pilot.press("B")
        assert "β 0.30" in await screen(pilot)


@pytest.mark.parametrize(("arrow", "shown"), [("←", "β 0.29"), ("→", "β 0.31")])
@asynchronous
async def test_a_click_on_a_hinted_key_presses_that_key(arrow, shown):
    async with opened() as pilot:
        hints = (await screen(pilot)).splitlines()[-1]
        await pilot.click("#hints", offset=(hints.index(arrow), 0))
        assert shown in await screen(pilot)


async def choose_from_palette(pilot, key, search):
    await pilot.press(key, *search, "enter")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("key", "search", "result"), [("ctrl+p", "twin", "without control"), ("m", "jams", "1/4")]
)
@asynchronous
async def test_the_palette_runs_commands_and_opens_lessons(key, search, result):
    async with opened() as pilot:
        await choose_from_palette(pilot, key, search)
        assert result in await screen(pilot)


@pytest.mark.slow
@asynchronous
async def test_a_preset_from_the_palette_is_no_answer_to_a_question():
    async with opened(lesson=Lesson(steps=(LessonStep("Well?", choices=("a", "b")),))) as pilot:
        assert pilot.app.controller.shelf.player.step.choices
        await choose_from_palette(pilot, "ctrl+p", "preset hd-plus")
        assert "Preset hd-plus" in await screen(pilot)
        assert not pilot.app.controller.shelf.player.is_done


@pytest.mark.slow
@pytest.mark.parametrize("theme", [Theme(), Theme(colors=0, ascii=True)])
@asynchronous
async def test_every_key_and_any_size_are_survived(theme, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sizes = [(1, 1), (2, 40), (7, 3), (8, 7), (40, 10), (60, 5), (61, 13), (79, 17), (200, 1)]
    keys = [
        c.keys.partition(",")[0]
        for c in COMMANDS
        if c.id not in ("quit", "lessons", "commands", "suspend")
    ]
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


@pytest.mark.slow
@pytest.mark.parametrize("name", shipped_lessons())
@asynchronous
async def test_each_step_of_a_lesson_fits_beside_the_panels(name, monkeypatch):
    monkeypatch.setattr(Controller, "run", lambda *_: None)  # test_lessons.py plays them
    async with opened(lesson=shipped_lessons()[name]) as pilot:
        controller = pilot.app.controller
        for step in controller.shelf.player.lesson.steps:
            texts = [await screen(pilot)]
            controller.shelf.player.met.add(controller.shelf.player.index)
            await pilot.press("1" if step.choices else "0")
            texts.append(await screen(pilot))
            for text, words in zip(texts, (step.text, step.explanation), strict=True):
                assert all(line in text for line in wrap(words, 78, Theme()))
                assert "running average" in text and "current" in text
            await pilot.press("tab")
        assert controller.shelf.player is None


@asynchronous
async def test_a_teachers_text_stays_text(tmp_path):
    (tmp_path / "l.toml").write_text(
        'format = 1\ntitle = "[red]a[/]"\n'
        '[[step]]\ntext = "[@click=app.quit]b\\u001b[2J 車 :smile:"',
        encoding="utf-8",
    )
    async with opened(lesson=read_lesson(tmp_path / "l.toml")) as pilot:
        text = await screen(pilot)
    assert "[red]a[/]" in text and "[@click=app.quit]b?[2J 車 :smile:" in text


@asynchronous
async def test_the_default_road_shows_each_car_at_80_by_24():
    async with opened(speed=10, start="predicted", replicas=None) as pilot:
        await pilot.press("space")
        pilot.app.controller.simulation.run(3)
        await pilot.press("n")
        assert "moving" in (text := await screen(pilot)) and "▞" in text
        await pilot.press("V", "V")
        assert "density  0  .2" in (text := await screen(pilot)) and "▞" not in text


@pytest.mark.slow
@asynchronous
async def test_readings_gain_an_error_and_a_wandering_shock_is_named():
    async with opened(replicas=None) as pilot:
        await pilot.press("space")
        for _ in range(20):
            pilot.app.controller.simulation.run(1, max_rows=1)
        await pilot.press("n")
        assert re.search(r"current \.210 \.2\d\d±\.0\d\d", await screen(pilot))
        await pilot.press("enter", *"0.2", "enter")
        assert "wandering shock" in await screen(pilot)


@pytest.mark.slow
@asynchronous
async def test_a_click_places_a_bottleneck_a_drag_moves_it_and_a_key_is_its_light():
    async with opened(replicas=4) as pilot:
        controller = pilot.app.controller
        axis = pilot.app.diagram.size.height - 1
        assert " r 0." not in await screen(pilot)
        await pilot.mouse_down("#diagram", offset=(21, axis))
        await pilot.hover("#diagram", offset=(41, axis))
        await pilot.mouse_up("#diagram", offset=(41, axis))
        assert (controller.parameters.bottleneck, controller.parameters.bottleneck_at) == (0.3, 0.7)
        assert "◆ bottleneck" in (text := await screen(pilot)) and "r 0.30" in text
        await pilot.press("space", "t", "left_square_bracket", "y")
        controller.simulation.run(4, max_rows=4)
        for observed in controller.simulation.roads:
            assert not observed.replicas.occupancy()[:, 68:].any()
            assert observed.history.mean_field[68:].max() < 0.01 < observed.history.mean_field[67]
        await pilot.press("y", "n")
        assert "○ green" in (text := await screen(pilot)) and "\ngreen" in text
        await pilot.press("Y")
        assert "r 1.00" not in await screen(pilot)


@pytest.mark.slow
@pytest.mark.parametrize("dynamics", ["continuous", "parallel", "nasch", "krauss"])
@asynchronous
async def test_a_ring_has_a_density_in_place_of_its_ends_and_collects_points(dynamics):
    async with opened(parameters=Parameters(dynamics=dynamics), replicas=2) as pilot:
        simulation = pilot.app.controller.simulation
        await pilot.press("space", "O")
        for typed in ("0.2", "0.6"):
            await pilot.press("enter", *typed, "enter")
            simulation.run(5.1, max_rows=4)  # a point takes 4 L, and replicas may lag by L
        await pilot.press("n")
        assert simulation.road.density == 0.6 and list(simulation.ring_points) == [0.2, 0.6]
        assert "ρ 0.60" in (text := await screen(pilot)) and "β" not in text and "■ yours" in text
        await pilot.press("b")
        assert "β has no meaning on a ring" in await screen(pilot)
        await pilot.press("O")
        assert "β 0.30" in await screen(pilot)


@pytest.mark.slow
@asynchronous
async def test_a_delay_shows_what_the_controller_sees_and_a_table_has_no_keys_for_its_rates():
    async with opened() as pilot:
        await pilot.press("T", "right")
        assert "τ 310" in (text := await screen(pilot)) and "now τ ago" in text
    async with opened(parameters=Parameters(entry_rates=lambda rho: 1 - rho)) as pilot:
        for key in "a1kl":
            await pilot.press(key)
            assert re.search("does not apply", text := await screen(pilot))
        assert "own entry rates" in text and "α− 0.60" not in text


@pytest.mark.slow
@pytest.mark.parametrize("size", [(80, 24), (4, 24), (1, 1)])
@pytest.mark.parametrize("opener", ["m", "ctrl+p", "question_mark"])
@asynchronous
async def test_keys_that_arrive_together_each_reach_what_is_open_by_then(opener, size):
    async with opened(size) as pilot:
        await pilot.press(opener)
        await screen(pilot)
        for key in ("enter", "enter", "escape", "escape", "m", *"jams", "enter"):
            pilot.app.post_message(events.Key(key, key if len(key) == 1 else None))
        await screen(pilot)
        assert pilot.app.popup is None
        assert pilot.app.controller.shelf.player.lesson.name == "jams"


@asynchronous
async def test_a_lessons_title_stays_text_in_the_list():
    lesson = Lesson("E[N] [/s]", "[red]why", steps=(LessonStep("a"),), name="[/]")
    async with opened(lesson=lesson) as pilot:
        await pilot.press("m", *"[/s")
        text = await screen(pilot)
    assert "[/]: E[N] [/s]" in text and "[red]why" in text and "hysteresis" not in text


@pytest.mark.slow
@pytest.mark.parametrize("theme", [Theme(), Theme(background="light")])
@asynchronous
async def test_every_colour_of_the_diagram_is_in_its_legend_and_the_help_has_them_all(theme):
    async with opened(replicas=None, speed=None, settings=AppSettings(theme)) as pilot:
        await pilot.press("space")
        for _ in range(30):
            pilot.app.controller.simulation.run(0.1)
        await pilot.press("n")
        await screen(pilot)
        diagram = pilot.app.diagram._canvas
        picture = diagram.part(GUTTER, 1, diagram.width, diagram.height - 2)
        used = {*picture.fg.flat, *picture.bg.flat}
        assert 5 <= len(used) <= 11 and used <= set(diagram.bg[0])
        await pilot.press("question_mark", "right")
        await screen(pilot)
        page = pilot.app._road_screen.cover._canvas
        assert used | set(theme.cars) <= {*page.fg.flat, *page.bg.flat}


@pytest.mark.slow
@asynchronous
async def test_the_travel_time_is_a_dash_until_the_road_has_settled_and_behind_a_red_light():
    async with opened(replicas=None) as pilot:
        simulation = pilot.app.controller.simulation

        async def after(seconds):
            for _ in range(seconds):
                simulation.run(1, max_rows=1)
            await pilot.press("n")
            return await screen(pilot)

        await pilot.press("space")
        assert re.search(r"endless road +L = 100.*travel time 238 +–", await after(2), re.DOTALL)
        assert re.search(r"travel time 238 +2[34]\d±\d", await after(20))
        await pilot.press("y")
        for seconds in (1, 5, 40):
            assert re.search(r"travel time – +–", await after(seconds))


@pytest.mark.slow
@asynchronous
async def test_a_twins_title_shows_the_very_numbers_of_the_readings():
    async with opened((160, 48), replicas=8, twin=True, start="predicted") as pilot:
        await pilot.press("space")
        for _ in range(3):
            pilot.app.controller.simulation.run(15, max_rows=1)
            await pilot.press("n")
            text = await screen(pilot)
            current, travel_time = re.search(r"current (\S+)  travel time (\S+)", text).groups()
            assert re.search(rf"current +0.210 +{current}( ±|\s*$)", text, re.MULTILINE)
            assert re.search(rf"travel time +238 +{travel_time}( ±|\s*$)", text, re.MULTILINE)
        assert travel_time.isdigit()


@asynchronous
async def test_a_prediction_that_leaves_the_delay_out_says_so():
    async with opened(parameters=Parameters(delay=1000)) as pilot:
        assert "without τ" in await screen(pilot)
