import pytest

from dfc_model import Parameters
from tests.support.app import asynchronous, opened, screen

pytestmark = pytest.mark.usefixtures("seldom_ticking")


@pytest.mark.slow
@pytest.mark.parametrize("typed", ["-1", "nan", "q", "[red]"])
@asynchronous
async def test_a_bad_value_is_explained_and_changes_nothing(typed):
    async with opened() as pilot:
        await pilot.press("enter", *typed, "enter")
        assert f"β must be a number from 0 to 100, not '{typed}'" in await screen(pilot)
        await pilot.press("enter", "1", "escape")
        assert pilot.app.cockpit.parameters == Parameters()


@pytest.mark.parametrize(("arrow", "shown"), [("←", "β 0.29"), ("→", "β 0.31")])
@asynchronous
async def test_a_click_on_a_hinted_key_presses_that_key(arrow, shown):
    async with opened() as pilot:
        hints = (await screen(pilot)).splitlines()[-1]
        await pilot.click("#hints", offset=(hints.index(arrow), 0))
        assert shown in await screen(pilot)
