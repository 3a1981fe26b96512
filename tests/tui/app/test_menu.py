import pytest

from dfc_tui.lessons.lesson import Lesson, LessonStep
from dfc_tui.lessons.question import ChoiceQuestion
from tests.support.app import asynchronous, opened, screen

pytestmark = pytest.mark.usefixtures("seldom_ticking")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("key", "search", "result"), [("ctrl+p", "twin", "without control"), ("m", "jams", "1/4")]
)
@asynchronous
async def test_the_palette_runs_commands_and_opens_lessons(key, search, result):
    async with opened() as pilot:
        await pilot.press(key, *search, "enter")
        assert result in await screen(pilot)


@pytest.mark.slow
@asynchronous
async def test_a_preset_from_the_palette_is_no_answer_to_a_question():
    async with opened(
        lesson=Lesson(
            steps=(LessonStep("Well?", question=ChoiceQuestion("Well?", None, ("a", "b"))),)
        )
    ) as pilot:
        assert pilot.app.cockpit.guide.player.step.question
        await pilot.press("ctrl+p", *"preset hd-plus", "enter")
        assert "Preset hd-plus" in await screen(pilot)
        assert not pilot.app.cockpit.guide.player.is_done


@asynchronous
async def test_a_lessons_title_stays_text_in_the_list():
    lesson = Lesson("E[N] [/s]", "[red]why", steps=(LessonStep("a"),), name="[/]")
    async with opened(lesson=lesson) as pilot:
        await pilot.press("m", *"[/s")
        text = await screen(pilot)
    assert "[/]: E[N] [/s]" in text
    assert "[red]why" in text
    assert "hysteresis" not in text
