import math

import pytest

from dfc_model import InputError
from dfc_tui.classroom import reports
from dfc_tui.classroom.messages import Ballot, Move, Notice, Place, SeatState, StepId, Work
from dfc_tui.classroom.student.guide import StudentGuide
from dfc_tui.control.controller import Controller
from dfc_tui.control.settings import AppSettings
from dfc_tui.lessons.catalog import shipped_lessons

BENEFIT = shipped_lessons()["benefit"]
FIRST = StepId(0, 0)


def seated(**state):
    sent = []
    controller = StudentGuide(Controller([BENEFIT], AppSettings()), sent.append).controller
    controller.guide.follow(SeatState(name="ada", code="2abcd", **state))
    return controller, sent


def test_a_student_may_answer_and_go_on_before_the_server_replies_and_then_its_word_holds():
    controller, sent = seated()
    controller.guide.answer(3)
    controller.guide.follow(SeatState(name="ada", code="2abcd", has_hand_up=True))
    controller.turn_page(1)
    assert sent == [reports.Answered(0, 0, 3)]
    controller.guide.follow(SeatState(name="ada", code="2abcd", work_heard=1))
    assert controller.shelf.player.answers == {}


def test_a_closed_question_keeps_its_answer_from_one_who_gave_it_earlier_and_cannot_be_left():
    controller, _ = seated(closed_step=FIRST, work=Work({FIRST: 3}))
    card = controller.guide.card("tab", "")
    assert not card.verdict
    assert not card.explanation
    assert not card.chosen
    assert {"theory", "readings"} <= set(controller.hidden)
    ways_out = (
        controller.leave_lesson,
        lambda: controller.turn_page(-1),
        lambda: controller.open_lesson(0, 2),
    )
    for leave in ways_out:
        with pytest.raises(InputError, match="stays at this question"):
            leave()
    move = Move(1, Place(StepId(0, 2), {}))
    controller.guide.follow(SeatState(name="ada", code="2abcd", closed_step=FIRST, move=move))
    assert controller.guide.at == StepId(0, 2)


def test_escape_during_a_vote_says_why_it_does_nothing():
    ballot = Ballot(
        serial=1,
        round=1,
        question=BENEFIT.steps[0].question,
        vote=None,
        tally=None,
        is_revealed=False,
    )
    controller, _ = seated(ballot=ballot)
    with pytest.raises(InputError, match="after the teacher's question"):
        controller.leave_lesson()
    assert controller.guide.at == FIRST


def test_a_notice_may_ask_for_a_name():
    controller, sent = seated(notice=Notice(1, "Your name, please:", asks_for_name=True))
    controller.type("paste", "ada")
    controller.type("enter", "")
    assert sent == [reports.Renamed("ada")]


def test_a_vote_that_was_never_revealed_shows_no_answer_and_lets_its_student_go_on():
    controller, _ = seated(work=Work({FIRST: 1}, sealed=frozenset({FIRST})))
    card = controller.guide.card("tab", "")
    assert (card.chosen, card.verdict, card.explanation) == (1, "", "")
    assert "theory" in controller.hidden
    controller.turn_page(1)
    assert controller.guide.at == StepId(0, 1)


def test_a_polled_question_comes_with_its_scene_and_gives_the_students_road_back():
    lessons = [BENEFIT, shipped_lessons()["ring"]]
    controller = StudentGuide(Controller(lessons, AppSettings()), [].append).controller
    own = controller.simulation.road
    ballot = Ballot(1, 1, lessons[1].steps[4].question, None, None, False, StepId(1, 4))
    controller.guide.follow(SeatState(name="ada", ballot=ballot))
    controller.run(0.5, 5, work=math.inf)
    assert controller.parameters.ring == 0.5
    assert (controller.shown.time > 0, own.time) == (True, 0)
    controller.guide.follow(SeatState(name="ada"))
    assert controller.simulation.road is own
    assert not controller.parameters.is_ring
