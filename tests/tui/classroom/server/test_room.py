from types import SimpleNamespace

import pytest

from dfc_tui.classroom import reports
from dfc_tui.classroom.messages import StepId
from dfc_tui.classroom.server.poll import Poll
from tests.support.room import Seat, classroom

QUESTION = StepId(0, 1)


def test_a_closed_question_takes_no_answer_and_the_reveal_completes_it():
    room = classroom()
    voter = Seat(room, "ada")
    silent = Seat(room, "bob")
    room.send_everyone_to(QUESTION, is_closed=True)
    voter.report(reports.Answered(*QUESTION, choice=2))
    assert voter.state.work.answers == {}
    assert voter.state.closed_step == QUESTION
    poll = Poll(room.lessons[0].steps[1], QUESTION)
    room.ask(poll)
    voter.report(reports.Voted(poll.serial, choice=2))
    room.reveal(poll)
    progress = [room.progress_of(seat.student) for seat in (voter, silent)]
    assert [each.has_done_the_step for each in progress] == [True, True]
    assert [each.score for each in progress] == [(1, 1), (0, 0)]
    assert room.closed_step is None


@pytest.mark.parametrize(
    "hold", [{"is_paused": True}, {"is_presenting": True}, {"poll": Poll.typed("?")}, {}]
)
def test_nobody_gets_stuck_while_the_class_is_held(hold, monkeypatch):
    clock = SimpleNamespace(monotonic=lambda: clock.now, strftime=lambda _: "", now=1.0)
    monkeypatch.setattr("dfc_tui.classroom.server.room.time", clock)
    room = classroom(opening=StepId(0, 2))
    student = Seat(room, "ada").student
    for changes in (hold, dict.fromkeys(hold)):
        vars(room).update(changes)
        room.update_seats()
        clock.now += 170
    assert room.is_stuck(student) == (not hold)


def test_a_removed_seat_loses_its_code_and_its_vote():
    room = classroom(poll=Poll.typed("Well?"))
    seat = Seat(room, "ada")
    seat.report(reports.Voted(room.poll.serial, choice=1))
    assert room.poll.tally(room.ledger) == (1, 0)
    room.remove(seat.student)
    assert seat.farewell
    assert room.poll.tally(room.ledger) == (0, 0)
    assert not room.returning("ada", seat.student.code)
