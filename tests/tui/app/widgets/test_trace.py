import re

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


@pytest.mark.slow
@asynchronous
async def test_a_detector_shows_as_a_bracket_and_in_the_trace():
    async with opened() as pilot:
        await pilot.press("D", "right")
        text = await screen(pilot)
    assert "x₁ 0.45" in text
    assert re.search(r"\[[━\d]+\] detector", text)
    assert "road detector" in text
