import pytest
from textual import events

from tests.support.app import asynchronous, opened, screen

pytestmark = pytest.mark.usefixtures("seldom_ticking")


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
        assert pilot.app.cockpit.guide.player.lesson.name == "jams"
