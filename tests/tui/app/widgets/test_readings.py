import re

import pytest

from dfc_model import Parameters
from tests.support.app import asynchronous, opened, screen

pytestmark = pytest.mark.usefixtures("seldom_ticking")


@pytest.mark.slow
@asynchronous
async def test_readings_gain_an_error_and_a_wandering_shock_is_named():
    async with opened(replicas=None) as pilot:
        await pilot.press("space")
        for _ in range(20):
            pilot.app.cockpit.simulation.run(1, max_rows=1)
        await pilot.press("n")
        assert re.search(r"current \.210 \.2\d\d±\.0\d\d", await screen(pilot))
        await pilot.press("enter", *"0.2", "enter")
        assert "wandering shock" in await screen(pilot)


@pytest.mark.slow
@asynchronous
async def test_the_travel_time_is_a_dash_until_the_road_has_settled_and_behind_a_red_light():
    async with opened(replicas=None) as pilot:
        simulation = pilot.app.cockpit.simulation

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


@asynchronous
async def test_a_prediction_that_leaves_the_delay_out_says_so():
    async with opened(parameters=Parameters(delay=1000)) as pilot:
        assert "without τ" in await screen(pilot)
