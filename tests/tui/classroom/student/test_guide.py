import math

import pytest

from dfc_model import InputError
from dfc_tui.classroom import reports
from dfc_tui.classroom.messages import Ballot, Move, Notice, Place, SeatState, StepId, Work
from dfc_tui.classroom.student.guide import StudentGuide
from dfc_tui.control.settings import AppSettings
from dfc_tui.lessons.catalog import shipped_lessons

BENEFIT = shipped_lessons()["benefit"]
FIRST = StepId(0, 0)


def seated(**state):
    sent = []
    cockpit = StudentGuide([BENEFIT], AppSettings(), sent.append).cockpit
    cockpit.guide.follow(SeatState(name="ada", code="2abcd", **state))
    return cockpit, sent


def test_a_student_may_answer_and_go_on_before_the_server_replies_and_then_its_word_holds():
    cockpit, sent = seated()
    cockpit.guide.answer(3)
    cockpit.guide.follow(SeatState(name="ada", code="2abcd", has_hand_up=True))
    cockpit.turn_page(1)
    assert sent == [reports.Answered(0, 0, 3)]
    cockpit.guide.follow(SeatState(name="ada", code="2abcd", work_heard=1))
    assert cockpit.guide.player.answers == {}


def test_a_closed_question_keeps_its_answer_from_one_who_gave_it_earlier_and_cannot_be_left():
    cockpit, _ = seated(closed_step=FIRST, work=Work({FIRST: 3}))
    card = cockpit.guide.card()
    assert not card.verdict
    assert not card.explanation
    assert not card.chosen
    assert {"theory", "readings"} <= set(cockpit.guide.hidden)
    ways_out = (
        cockpit.leave_lesson,
        lambda: cockpit.turn_page(-1),
        lambda: cockpit.open_lesson(0, 2),
    )
    for leave in ways_out:
        with pytest.raises(InputError, match="stays at this question"):
            leave()
    move = Move(1, Place(StepId(0, 2), {}))
    cockpit.guide.follow(SeatState(name="ada", code="2abcd", closed_step=FIRST, move=move))
    assert cockpit.guide.at == StepId(0, 2)


def test_escape_during_a_vote_says_why_it_does_nothing():
    ballot = Ballot(
        serial=1,
        round=1,
        question=BENEFIT.steps[0].question,
        vote=None,
        tally=None,
        is_revealed=False,
    )
    cockpit, _ = seated(ballot=ballot)
    with pytest.raises(InputError, match="after the teacher's question"):
        cockpit.leave_lesson()
    assert cockpit.guide.at == FIRST


def test_a_notice_may_ask_for_a_name():
    cockpit, sent = seated(notice=Notice(1, "Your name, please:", asks_for_name=True))
    cockpit.type("paste", "ada")
    cockpit.type("enter", "")
    assert sent == [reports.Renamed("ada")]


def test_a_vote_that_was_never_revealed_shows_no_answer_and_lets_its_student_go_on():
    cockpit, _ = seated(work=Work({FIRST: 1}, sealed=frozenset({FIRST})))
    card = cockpit.guide.card()
    assert (card.chosen, card.verdict, card.explanation) == (1, "", "")
    assert "theory" in cockpit.guide.hidden
    cockpit.turn_page(1)
    assert cockpit.guide.at == StepId(0, 1)


def test_a_polled_question_comes_with_its_scene_and_gives_the_students_road_back():
    lessons = [BENEFIT, shipped_lessons()["ring"]]
    cockpit = StudentGuide(lessons, AppSettings(), [].append).cockpit
    own = cockpit.simulation.road
    ballot = Ballot(1, 1, lessons[1].steps[4].question, None, None, False, StepId(1, 4))
    cockpit.guide.follow(SeatState(name="ada", ballot=ballot))
    cockpit.run(0.5, 5, work=math.inf)
    assert cockpit.parameters.ring == 0.5
    assert (cockpit.shown.time > 0, own.time) == (True, 0)
    cockpit.guide.follow(SeatState(name="ada"))
    assert cockpit.simulation.road is own
    assert not cockpit.parameters.is_ring
