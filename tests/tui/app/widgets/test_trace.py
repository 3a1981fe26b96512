import pytest

from tests.support.app import asynchronous, opened, screen

pytestmark = pytest.mark.usefixtures("seldom_ticking")


@pytest.mark.slow
@asynchronous
async def test_a_delay_shows_what_the_controller_sees():
    async with opened() as pilot:
        await pilot.press("T", "right")
        text = await screen(pilot)
    assert "τ 310" in text
    assert "now τ ago" in text
