import pytest

from dfc_tui.control.keys import HELP_LINES
from tests.support.app import asynchronous, opened, screen

pytestmark = pytest.mark.usefixtures("seldom_ticking")


@asynchronous
async def test_the_help_opens_on_the_first_keys_and_has_the_rest_on_further_pages():
    async with opened() as pilot:
        await pilot.press("question_mark")
        pages = []
        for _ in range(6):
            pages.append(await screen(pilot))
            await pilot.press("right")
        assert len([line for line in HELP_LINES if f"  {line.meaning}  " in pages[0]]) == 11
        assert "time runs down" in pages[0]
        assert "page 1 of 6" in pages[0]
        assert [e.meaning for e in HELP_LINES if f"  {e.meaning}  " not in "".join(pages[1:])] == []
        await pilot.press("B")
        assert "β 0.30" in await screen(pilot)
