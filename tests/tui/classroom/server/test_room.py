from types import SimpleNamespace

import pytest

from dfc_tui.classroom import reports
from dfc_tui.classroom.messages import StepId
from dfc_tui.classroom.server import attendance, leading
from tests.support.room import Seat, classroom, votes_in

QUESTION = StepId(0, 1)


def test_a_closed_question_takes_no_answer_and_the_reveal_completes_it():
    room = classroom()
    voter = Seat(room, "ada")
    silent = Seat(room, "bob")
    leading.send_everyone_to(room, QUESTION, is_closed=True)
    voter.report(reports.Answered(*QUESTION, answer=2))
    assert voter.state.work.answers == {}
    assert voter.state.closed_step == QUESTION
    leading.ask(room, QUESTION)
    voter.report(reports.Voted(room.poll.serial, answer=2))
    leading.reveal(room)
    progress = [room.progress_of(seat.student) for seat in (voter, silent)]
    assert [each.has_done_the_step for each in progress] == [True, True]
    assert [room.ledger.score_of(seat.student.account) for seat in (voter, silent)] == [
        (1, 1),
        (0, 0),
    ]
    assert room.closed_step is None


@pytest.mark.parametrize("hold", ["is_paused", "is_presenting", "poll", None])
def test_nobody_gets_stuck_while_the_class_is_held(hold, monkeypatch):
    clock = SimpleNamespace(monotonic=lambda: clock.now, strftime=lambda _: "", now=1.0)
    monkeypatch.setattr("dfc_tui.classroom.server.room.time", clock)
    room = classroom()
    leading.send_everyone_to(room, StepId(0, 2))
    student = Seat(room, "ada").student
    if hold == "poll":
        leading.ask_typed(room, "?")
    elif hold:
        setattr(room, hold, True)
    for _ in range(2):
        room.update_seats()
        clock.now += 170
        leading.close_poll(room)
        room.is_paused = room.is_presenting = False
    assert room.is_stuck(student) == (not hold)


def test_a_removed_seat_loses_its_code_and_its_vote():
    room = classroom(typed_poll="Well?")
    seat = Seat(room, "ada")
    seat.report(reports.Voted(room.poll.serial, answer=1))
    assert votes_in(room) == (1, 0)
    attendance.remove(room, seat.student)
    assert seat.farewell
    assert votes_in(room) == (0, 0)
    assert not attendance.returning(room, "ada", seat.student.code)


def test_a_vote_does_not_count_once_its_student_has_been_shown_the_answer():
    room = classroom()
    early, late = Seat(room, "ada"), Seat(room, "bob")
    early.report(reports.Answered(*QUESTION, answer=1))
    leading.ask(room, QUESTION)
    early.report(reports.Voted(room.poll.serial, answer=2))
    assert votes_in(room) == (0, 1, 0)
    leading.reveal(room)
    leading.ask_again(room)
    late.report(reports.Voted(room.poll.serial, answer=2))
    scores = [room.ledger.score_of(seat.student.account) for seat in (early, late)]
    assert scores == [(0, 1), (0, 0)]


def test_a_vote_updates_only_its_own_seat():
    room = classroom(typed_poll="Well?")
    voter, other = Seat(room, "ada"), Seat(room, "bob")
    other.state = None
    voter.report(reports.Voted(room.poll.serial, answer=1))
    assert (voter.state.ballot.vote, other.state) == (1, None)


def test_a_removed_student_keeps_their_work_under_a_new_code():
    room = classroom()
    seat = Seat(room, "ada")
    seat.report(reports.Answered(*QUESTION, answer=2))
    code = seat.student.code
    attendance.remove(room, seat.student)
    assert attendance.with_code(room, code) is None
    assert room.ledger.score_of(room.ledger.accounts[1]) == (1, 1)
