"""Whole screens, with their colours. After a change that is meant, run pytest --snapshot-update."""

import hashlib

import pytest

from dfc_tui.lessons.catalog import shipped_lessons
from tests.support.app import asynchronous, opened, screen

both_sizes = pytest.mark.parametrize("size", [(80, 24), (160, 48)], ids=["80x24", "160x48"])


@pytest.fixture(autouse=True)
def _own_clock(monkeypatch):
    """The test alone moves the road, and its slices of time do not follow the machine's speed."""
    monkeypatch.setattr("dfc_tui.control.cockpit.Cockpit.run", lambda *_: None)
    monkeypatch.setattr("dfc_tui.simulation.simulation.draw_seed", lambda: 1)
    monkeypatch.setattr("dfc_tui.simulation.load._SLOWEST_RATE", 1e12)
    monkeypatch.setattr("dfc_tui.simulation.load._SLICE_SECONDS", (1e3, 1e3))


async def picture(pilot, seconds=0):
    """Each line's text, and a digest of its colours."""
    for _ in range(round(10 * seconds)):
        pilot.app.cockpit.simulation.run(0.1)
    pilot.app.show_changes()
    lines = (await screen(pilot)).splitlines()
    assert all(line.endswith(" ") for line in lines)
    styles = (
        [(segment.cell_length, str(segment.style)) for segment in strip.simplify()]
        for strip in pilot.app.screen._compositor.render_strips()
    )
    digests = (hashlib.sha256(repr(each).encode()).hexdigest()[:6] for each in styles)
    return "\n".join(f"{line}|{digest}" for line, digest in zip(lines, digests, strict=True))


@pytest.mark.slow
@both_sizes
@asynchronous
async def test_the_first_screen(size, snapshot):
    async with opened(size, speed=None, replicas=None) as pilot:
        for seconds in (0.8, 2, 7.2):
            assert await picture(pilot, seconds) == snapshot


@both_sizes
@asynchronous
async def test_the_help(size, snapshot):
    async with opened(size) as pilot:
        for key in ("question_mark", "right"):
            await pilot.press(key)
            assert await picture(pilot) == snapshot


@both_sizes
@asynchronous
async def test_a_lesson(size, snapshot):
    async with opened(size, shipped_lessons()["pinning"]) as pilot:
        await pilot.press("tab")
        assert await picture(pilot, 3) == snapshot
