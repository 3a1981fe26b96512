import re

import pytest

from tests.support.app import asynchronous, opened, screen

pytestmark = pytest.mark.usefixtures("seldom_ticking")


@pytest.mark.slow
@pytest.mark.parametrize("size", [(80, 24), (160, 48)])
@asynchronous
async def test_a_swing_has_one_plot_of_three_periods_on_the_diagrams_clock(size):
    async with opened(size, speed=None) as pilot:
        await pilot.press("T", "space")
        for _ in range(20):
            pilot.app.cockpit.simulation.run(0.5)
        await pilot.press("n")
        text = await screen(pilot)
        frame = pilot.app.frame
    assert frame.trace.end == pytest.approx(frame.rows.by_lane[0][-1].time)
    assert frame.trace.end - frame.trace.begin > 3 * 1215
    (axis,) = re.findall(r"time [─┴].*", text)
    times = [float(label.replace("k", "e3")) for label in re.findall(r"┴(\w+)", axis)]
    assert len(times) >= 2
    assert all(frame.trace.begin <= time <= frame.trace.end for time in times)
    assert "mean field" in text
    assert ("τ ago" in text) == (size == (160, 48))


@pytest.mark.slow
@asynchronous
async def test_a_detector_changes_the_prediction_at_once_and_never_shows_a_ring():
    async with opened() as pilot:
        await pilot.press("D")
        text = await screen(pilot)
        assert "density .660" in text
        assert "HD+" in text
        await pilot.press(*["right"] * 8)
        text = await screen(pilot)
    assert "x₁ 0.40" in text
    assert re.search(r"\[[━\d]+\] detector", text)
    assert not re.search(r"\bring|swings|N\*", text)
