import re

import pytest

from dfc_model import Parameters, preset
from dfc_tui.app.widgets.layout import GUTTER
from dfc_tui.control.settings import AppSettings
from dfc_tui.drawing.theme import Theme
from tests.support.app import asynchronous, opened, screen

pytestmark = pytest.mark.usefixtures("seldom_ticking")


@asynchronous
async def test_zooming_reaches_single_sites():
    async with opened(parameters=Parameters(length=1000), start="step") as pilot:
        await pilot.press("space", *"z" * 7, "full_stop")
        await screen(pilot)
        axis = "".join(pilot.app.diagram.canvas.chars[-1])
        assert "500" in axis
        assert "509" in axis


@pytest.mark.slow
@asynchronous
async def test_the_twin_and_a_followed_car():
    async with opened() as pilot:
        await pilot.press("space", "t", "o")
        pilot.app.cockpit.simulation.run(6)
        await pilot.press("n")
        text = await screen(pilot)
        assert "without control" in text
        assert len(re.findall(r"J 0\.\d+ travel time", text)) == 2
        assert text.count("left after") == 2


@asynchronous
async def test_the_default_road_shows_each_car_at_80_by_24():
    async with opened(speed=10, start="predicted", replicas=None) as pilot:
        await pilot.press("space")
        pilot.app.cockpit.simulation.run(3)
        await pilot.press("n")
        text = await screen(pilot)
        assert "moving" in text
        assert "▞" in text
        await pilot.press("V", "V")
        text = await screen(pilot)
        assert "density  0  .2" in text
        assert "▞" not in text


@pytest.mark.slow
@asynchronous
async def test_a_click_places_a_bottleneck_a_drag_moves_it_and_a_key_is_its_light():
    async with opened(replicas=4) as pilot:
        cockpit = pilot.app.cockpit
        axis = pilot.app.diagram.size.height - 1
        assert " r 0." not in await screen(pilot)
        await pilot.mouse_down("#diagram", offset=(21, axis))
        await pilot.hover("#diagram", offset=(41, axis))
        await pilot.mouse_up("#diagram", offset=(41, axis))
        assert (cockpit.parameters.bottleneck, cockpit.parameters.bottleneck_at) == (0.3, 0.7)
        text = await screen(pilot)
        assert "◆ bottleneck" in text
        assert "r 0.30" in text
        await pilot.press("space", "t", "left_square_bracket", "y")
        cockpit.simulation.run(4, max_rows=4)
        for observed in cockpit.simulation.observed:
            assert not observed.replicas.occupancy()[:, 68:].any()
            assert observed.history.mean_field[68:].max() < 0.01 < observed.history.mean_field[67]
        await pilot.press("y", "n")
        text = await screen(pilot)
        assert "○ green" in text
        assert "\ngreen" in text
        await pilot.press("Y")
        assert "r 1.00" not in await screen(pilot)


@pytest.mark.slow
@pytest.mark.parametrize("theme", [Theme(), Theme(background="light")])
@asynchronous
async def test_every_colour_of_the_diagram_is_in_its_legend_and_the_help_has_them_all(theme):
    async with opened(replicas=None, speed=None, settings=AppSettings(theme)) as pilot:
        await pilot.press("space")
        for _ in range(20):
            pilot.app.cockpit.simulation.run(0.1)
        await pilot.press("n")
        await screen(pilot)
        diagram = pilot.app.diagram._canvas
        picture = diagram.part(GUTTER, 1, diagram.width, diagram.height - 3)
        used = {*picture.fg[picture.chars != " "], *picture.bg.flat}
        assert 4 <= len(used) <= 7
        assert used <= set(diagram.bg[0])
        await pilot.press("question_mark", "right")
        await screen(pilot)
        page = pilot.app._road_screen.cover._canvas
        assert used | set(theme.cars) <= {*page.fg.flat, *page.bg.flat}


@pytest.mark.slow
@asynchronous
async def test_a_twins_title_shows_the_very_numbers_of_the_readings():
    async with opened((160, 48), replicas=8, twin=True, start="predicted") as pilot:
        await pilot.press("space")
        for _ in range(3):
            pilot.app.cockpit.simulation.run(15, max_rows=1)
            await pilot.press("n")
            text = await screen(pilot)
            current, travel_time = re.search(r"current (\S+)  travel time (\S+)", text).groups()
            assert re.search(rf"current +0.210 +{current}( ±|\s*$)", text, re.MULTILINE)
            assert re.search(rf"travel time +238 +{travel_time}( ±|\s*$)", text, re.MULTILINE)
        assert travel_time.isdigit()


@pytest.mark.parametrize(
    ("road", "column"),
    [(Parameters(), 25), (preset("wandering"), None), (Parameters(delay=300), None)],
)
@asynchronous
async def test_the_triangle_is_the_predicted_shock_and_never_the_real_one(road, column):
    async with opened(parameters=road) as pilot:
        for seconds in (0, 8):
            pilot.app.cockpit.simulation.run(seconds)
            pilot.app.show_changes()
            await screen(pilot)
            axis = "".join(pilot.app.diagram.canvas.chars[-1, GUTTER:])
            assert axis.find(f"▲{2 * (column or 0)}"[:2]) == (column or -1)
            assert ("▲" in axis) == bool(column)
