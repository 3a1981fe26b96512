import pytest

from dfc_model import InputError
from dfc_tui.classroom import reports
from dfc_tui.classroom.messages import StepId
from dfc_tui.classroom.server import attendance, leading
from tests.support.room import Seat, classroom, votes_in


def test_a_typed_question_has_its_own_choices_or_else_yes_and_no():
    assert classroom(typed_poll="Which? | LD |  HD | ").poll.question.choices == ("LD", "HD")
    assert classroom(typed_poll="Is it?").poll.question.choices == ("Yes", "No")


@pytest.mark.parametrize("line", ["Which? | a", "Which? | a | b | c | d | e | f"])
def test_too_few_or_too_many_choices_are_refused(line):
    with pytest.raises(InputError, match="2 to 5 choices"):
        classroom(typed_poll=line)


def test_a_removed_students_vote_leaves_the_open_poll():
    room = classroom()
    seat = Seat(room, "ada")
    leading.ask(room, StepId(0, 1))
    seat.report(reports.Voted(room.poll.serial, 1))
    assert sum(votes_in(room)) == 1
    attendance.remove(room, seat.student)
    assert (sum(votes_in(room)), seat.student.account.has_work) == (0, True)
