"""The console under Textual's pilot."""

import pytest

from dfc_tui.classroom import reports
from dfc_tui.classroom.console.app import TeacherApp
from dfc_tui.classroom.messages import StepId
from dfc_tui.control.settings import AppSettings
from dfc_tui.lessons.lesson import Lesson, LessonStep
from tests.support.app import asynchronous, screen
from tests.support.room import Seat, classroom

STEP = LessonStep(
    "How many leave [/s]? E[N]", choices=("[red]", "[/]"), answer=1, explanation="[b]"
)
LESSON = Lesson(title="[/t]", steps=(STEP,), name="[/n]")


@pytest.mark.slow
@asynchronous
async def test_brackets_stay_text_on_every_page_and_a_question_is_sent_closed_first():
    room = classroom([LESSON])
    seat = Seat(room, "ada")
    async with TeacherApp(room, [], AppSettings()).run_test() as pilot:
        for key in "ag":
            await pilot.press(key)
            text = await screen(pilot)
            assert STEP.text in text
            assert "[/n]" in text
            await pilot.press("escape")
        await pilot.press("g", *"leave", "enter")
        assert seat.state.closed_step == StepId(0, 0)
        await pilot.press("a", *"leave", "enter")
        seat.report(reports.Voted(room.poll.serial, choice=2))
        await pilot.press("r")
        text = await screen(pilot)
        assert [part for part in (STEP.text, "[red]", "[/]", "[b]") if part not in text] == []
        await pilot.press("escape", "a", "enter", *"[/x]", "enter")
        assert "[/x]" in await screen(pilot)
        await pilot.press("escape", "p", "m")
        assert "[/n]: [/t]" in await screen(pilot)
