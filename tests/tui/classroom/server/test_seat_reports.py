"""The server's side of a class, with seats that report whatever they like."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dfc_tui.classroom import reports
from dfc_tui.classroom.messages import StepId
from dfc_tui.classroom.server import leading
from tests.support.room import Seat, classroom, votes_in

QUESTION = StepId(0, 1)
GOAL = StepId(0, 2)
ANYTHING = st.recursive(
    st.none() | st.booleans() | st.integers(-2, 6) | st.floats() | st.text(max_size=3),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["length", "x"]), inner)
    ),
)


def sound_reports(room):
    return [
        reports.Answered(*QUESTION, answer=2),
        reports.MetGoal(*GOAL),
        reports.Voted(room.poll.serial, answer=1),
        reports.Arrived(*GOAL),
        reports.SetRoad({"beta": 0.4}),
        reports.Measured(0.5),
        reports.Renamed("eve", owns_the_work=True),
        reports.MovedHand(is_up=True),
        reports.Glimpsed(rows="AAAA", width=3, has_cars=True, status="x"),
        reports.GaveCode("b"),
        reports.Failed("a fault"),
    ]


def assert_all_are_taken(room, seat):
    for report in sound_reports(room):
        seat.report(report)
    student = seat.student
    assert QUESTION in seat.state.work.answers
    assert GOAL in seat.state.work.met
    assert votes_in(room) == (1, 0)
    assert (student.place.at, student.name, student.has_hand_up) == (GOAL, "eve", True)
    assert 0.5 in student.points.values()
    assert student.glimpse.rows.shape == (1, 3)
    assert "stopped with a fault" in room.news[-1]


@given(st.data(), ANYTHING)
def test_no_report_upsets_the_room_or_the_sound_reports_after_it(data, value):
    room = classroom(typed_poll="Well?")
    seat = Seat(room, "ada")
    content = json.loads(reports.encoded(data.draw(st.sampled_from(sound_reports(room)))))
    seat.report_json(content | {data.draw(st.sampled_from(sorted(content))): value})
    seat.report_json(value)
    assert "Refused a report from" in room.news[-1]
    assert_all_are_taken(room, seat)


@pytest.mark.parametrize(
    ("report", "reason"),
    [
        (reports.Answered(*QUESTION, answer=0), "no such choice"),
        (reports.Answered(0, 99, answer=1), "no lesson has that step"),
        (reports.Answered(*QUESTION, answer=True), "answer cannot be True"),
        (reports.MetGoal(*QUESTION), "no goal"),
        (reports.Voted(serial=-1, answer=1), "vote had closed"),
        (reports.SetRoad({"length": 5000}), "length must be"),
        (reports.SetRoad({"width": 1}), "no 'width'"),
    ],
)
def test_a_refused_report_is_logged_with_its_reason(report, reason):
    logged = []
    room = classroom(typed_poll="Well?", log=logged.append)
    Seat(room, "ada").report(report)
    assert "from ada" in logged[-1]
    assert reason in logged[-1]
    assert not room.ledger.accounts[1].first_answers


def test_a_seat_is_not_told_the_answer_or_the_tally_before_the_teacher_shows_them():
    room = classroom()
    leading.ask(room, QUESTION)
    seat = Seat(room, "ada")
    seat.report(reports.Voted(room.poll.serial, answer=3))
    question = seat.state.ballot
    assert (question.vote, question.tally) == (3, None)
    assert question.question.right is None


def test_a_vote_after_the_tally_or_for_an_earlier_round_does_not_count_and_the_student_hears():
    room = classroom()
    leading.ask_typed(room, "Well?")
    first = room.poll.serial
    seat = Seat(room, "ada")
    leading.show_tally(room)
    seat.report(reports.Voted(first, answer=1))
    assert "did not count" in seat.state.notice.text
    leading.ask_again(room)
    seat.report(reports.Voted(first, answer=1))
    assert room.poll.votes() == room.poll.votes(rounds_ago=1) == {}


def test_a_seat_cannot_fill_the_record_but_its_first_vote_still_counts():
    room = classroom(typed_poll="Well?")
    seat = Seat(room, "ada")
    seat.student.events.spend(10**6)
    for choice in (1, 2):
        seat.report(reports.Voted(room.poll.serial, choice))
    assert votes_in(room) == (1, 0)
    assert "too many changes" in room.news[-1]


def test_a_place_is_taken_by_its_code_and_never_by_its_name():
    room = classroom()
    first, namesake, returning = (Seat(room, "ada") for _ in range(3))
    first.report(reports.Answered(*QUESTION, answer=2))
    assert namesake.state.work.answers == {}
    for code in ("2aaaa", first.student.code):
        namesake.report(reports.GaveCode(code))
    assert "Wait a moment" in namesake.state.notice.text
    returning.report(reports.GaveCode(first.student.code.upper()))
    assert first.farewell
    assert returning.state.work.answers == {QUESTION: 2}


@pytest.mark.parametrize("name", ["🦊", "eve{}x"])
def test_a_name_without_a_letter_or_with_a_code_is_asked_for_again(name):
    seat = Seat(classroom(), "ada")
    seat.report(reports.Renamed(name.format(seat.student.code)))
    assert seat.state.notice.asks_for_name
    assert seat.state.name == "ada"
