"""The console under Textual's pilot."""

import re
from contextlib import asynccontextmanager

import pytest

from dfc_tui.classroom import reports
from dfc_tui.classroom.console.app import TeacherApp
from dfc_tui.classroom.messages import StepId
from dfc_tui.classroom.server import leading
from dfc_tui.classroom.server.invitation import Invitation
from dfc_tui.control.settings import AppSettings
from dfc_tui.lessons.catalog import shipped_lessons
from dfc_tui.lessons.lesson import Lesson, LessonStep
from dfc_tui.lessons.question import ChoiceQuestion
from tests.support.app import asynchronous, screen
from tests.support.room import Seat, classroom

QUESTION = ChoiceQuestion("How many leave [/s]? E[N]", 1, ("[red]", "[/]"))
STEP = LessonStep(QUESTION.text, question=QUESTION, explanation="[b]")
LESSON = Lesson(title="[/t]", steps=(STEP,), name="[/n]")


@pytest.mark.slow
@asynchronous
async def test_brackets_stay_text_on_every_page_and_a_question_is_sent_closed_first():
    room = classroom([LESSON])
    seat = Seat(room, "ada")
    async with TeacherApp(room, Invitation([]), AppSettings()).run_test() as pilot:
        for key in "ag":
            await pilot.press(key)
            text = await screen(pilot)
            assert STEP.text in text
            assert "[/n]" in text
            await pilot.press("escape")
        await pilot.press("g", *"leave", "enter")
        assert seat.state.closed_step == StepId(0, 0)
        await pilot.press("a", *"leave", "enter")
        seat.report(reports.Voted(room.poll.serial, answer=2))
        await pilot.press("r")
        text = await screen(pilot)
        assert [part for part in (STEP.text, "[red]", "[/]", "[b]") if part not in text] == []
        await pilot.press("escape", "a", "enter", *"[/x]", "enter")
        assert "[/x]" in await screen(pilot)
        await pilot.press("escape", "p", "m")
        assert "[/n]: [/t]" in await screen(pilot)


@asynccontextmanager
async def console_of(room):
    async with TeacherApp(room, Invitation([]), AppSettings()).run_test() as pilot:
        yield pilot


@pytest.mark.parametrize("key", "ag")
@asynchronous
async def test_the_lists_leave_out_a_text_that_holds_an_earlier_answer(key):
    room = classroom([shipped_lessons()["benefit"]])
    async with console_of(room) as pilot:
        await pilot.press(key)
        text = await screen(pilot)
        assert "Both roads get" in text
        assert "has the same current" not in text
        leading.ask(room, StepId(0, 0))
        leading.reveal(room)
        leading.close_poll(room)
        await pilot.press("escape", key)
        assert "has the same current" in await screen(pilot)


@asynchronous
async def test_a_poll_for_a_number_has_a_histogram_and_one_hand_is_singular():
    room = classroom([shipped_lessons()["pinning"]])
    leading.ask(room, StepId(0, 5))
    for vote in (0.16, 0.161, 0.158, 0.21, 16):
        seat = Seat(room, "ada")
        seat.report(reports.Voted(room.poll.serial, vote))
    seat.report(reports.MovedHand(is_up=True))
    async with console_of(room) as pilot:
        await pilot.press("t")
        tallied = await screen(pilot)
        await pilot.press("r")
        revealed = await screen(pilot)
    assert "1 hand up" in tallied
    assert re.search(r"0.16 to 0.1\d+ +█+ 2 ", tallied)
    assert "answer is" not in tallied
    assert "0.16 ± 0.01. Within that: 3 of 5" in revealed


@asynchronous
async def test_the_class_ends_only_under_its_warning_and_a_hand_shows_while_presenting():
    room = classroom()
    seat = Seat(room, "ada")
    app = TeacherApp(room, Invitation([]), AppSettings())
    async with app.run_test() as pilot:
        await pilot.press("q", "escape", "q", "p")
        assert app.return_code is None
        seat.report(reports.MovedHand(is_up=True))
        assert "1 hand up" in await screen(pilot)
