from dfc_tui.classroom import reports
from dfc_tui.classroom.messages import StepId
from dfc_tui.classroom.server import leading
from dfc_tui.classroom.student.guide import StudentGuide
from tests.support.room import Seat, classroom

QUESTION = StepId(0, 1)
RIGHT = 2
WRONG = 1


def verdict_on(seat):
    guide = StudentGuide(seat.room.lessons, seat.room.settings, lambda _: None)
    seat.room.update_seats()
    guide.follow(seat.state)
    return guide.card().verdict


def test_a_student_is_told_which_answer_counts_on_the_ballot_and_at_the_reveal():
    room = classroom()
    early, voter, at_its_step = (Seat(room, name) for name in ("ada", "bob", "cy"))
    room.move(at_its_step.student, at_its_step.student.place._replace(at=QUESTION))
    for seat in (early, at_its_step):
        seat.report(reports.Answered(*QUESTION, RIGHT))
    leading.ask(room, QUESTION)
    for seat in (early, voter, at_its_step):
        seat.report(reports.Voted(room.poll.serial, WRONG))
    assert "Your earlier answer counts for your marks" in verdict_on(early)
    assert verdict_on(voter) == ""

    leading.reveal(room)
    for seat in (early, at_its_step):
        assert verdict_on(seat).startswith(
            "Your earlier answer counts, and not your vote “It would"
        )
        assert "✓ You chose the right answer" in verdict_on(seat)
    assert verdict_on(voter).startswith("✗")

    late = Seat(room, "dan")
    leading.ask_again(room)
    assert "this vote does not count" in verdict_on(late)
