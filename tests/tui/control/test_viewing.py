import pytest

from tests.support.app import asynchronous, opened, screen

pytestmark = pytest.mark.usefixtures("seldom_ticking")


@pytest.mark.slow
@asynchronous
async def test_pausing_stepping_and_looking_back():
    async with opened() as pilot:
        simulation = pilot.app.cockpit.simulation
        await pilot.press("space")
        simulation.run(5)
        await pilot.press("n")
        now = simulation.time
        present = await screen(pilot)
        assert "paused" in present
        assert await screen(pilot) == present
        await pilot.press("pageup")
        past = await screen(pilot)
        assert "looking back" in past
        assert past.splitlines()[5][:57] != present.splitlines()[5][:57]
        await pilot.press("pagedown")
        assert await screen(pilot) == present
        await pilot.press("n")
        assert simulation.time == pytest.approx(now + 5, abs=1e-6)
