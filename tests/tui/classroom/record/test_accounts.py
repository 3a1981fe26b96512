"""The ledger's rules, one event at a time."""

from dfc_tui.classroom.record import events as e
from dfc_tui.classroom.record.ledger import Ledger, Whereabouts, assigning
from dfc_tui.classroom.record.tasks import tasks_of
from dfc_tui.lessons.catalog import shipped_lessons

LESSON = shipped_lessons()["benefit"]
FIRST, SECOND, GOAL, *_ = (task.id for task in tasks_of(LESSON).values())
RIGHT = LESSON.steps[0].question.right
WRONG = 1


def after(*happened):
    return Ledger([*assigning(LESSON, Ledger()), e.Joined(1, "ada"), e.Joined(2, "bo"), *happened])


def answers(ledger, student=1):
    return ledger.answers_of(ledger.accounts[student])


def test_the_first_answer_stands_and_is_scored():
    ledger = after(
        e.Answered(1, FIRST, RIGHT), e.Answered(1, FIRST, WRONG), e.Answered(1, SECOND, 2)
    )
    assert answers(ledger) == {FIRST: RIGHT, SECOND: 2}
    assert ledger.score_of(ledger.accounts[1]) == (1, 2)
    assert ledger.asked == {FIRST, SECOND}
    assert list(ledger.lessons_as_asked) == ["benefit"]


def test_the_last_vote_before_the_answer_was_shown_counts():
    votes = [e.Asked(FIRST, 1), e.Voted(1, FIRST, WRONG, 1), e.Voted(1, FIRST, RIGHT, 1)]
    late = e.Voted(1, FIRST, 2, 1)
    assert answers(after(*votes, late)) == {FIRST: 2}
    assert answers(after(*votes, e.Revealed(FIRST), late, e.Revealed(FIRST))) == {FIRST: RIGHT}
    assert answers(after(*votes, e.Answered(1, FIRST, WRONG), late)) == {FIRST: RIGHT}
    assert answers(after(e.Revealed(FIRST), *votes)) == {}
    assert after(e.Revealed(FIRST)).asked == after(late).asked == {FIRST}


def test_a_poll_keeps_its_earlier_round_and_no_other_polls():
    first = [e.Asked(FIRST, 1), e.Voted(1, FIRST, WRONG, 1), e.TallyShown(False)]
    ledger = after(*first)
    assert (ledger.poll.shows_tally, ledger.poll.is_revealed) == (True, False)
    assert (ledger.poll.vote_of(1), ledger.poll.vote_of(2)) == (WRONG, None)
    assert ledger.asked == ledger.polled == {FIRST}
    again = after(
        *first, e.Asked(FIRST, 2), e.Voted(2, FIRST, RIGHT, 2), e.Voted(1, SECOND, 1, 2)
    ).poll
    assert (again.votes(), again.votes(1)) == ({2: RIGHT}, {1: WRONG})
    assert again.serial != ledger.poll.serial
    assert after(*first, e.Asked(FIRST, 1)).poll.votes() == {}
    assert after(*first, e.Asked(SECOND, 2)).poll.votes(1) == {}
    assert after(*first, e.TallyShown(True), e.TallyShown(False)).poll.is_revealed
    assert after(*first, e.PollClosed(), e.TallyShown(True)).poll is None


def test_a_merged_seat_leaves_its_work_and_a_removed_one_nothing():
    work = [
        e.Answered(2, SECOND, 2),
        e.Answered(1, SECOND, 1),
        e.MetGoal(2, GOAL),
        e.Asked(FIRST, 1),
        e.Voted(1, FIRST, WRONG, 1),
        e.Voted(2, FIRST, RIGHT, 1),
    ]
    merged = after(*work, e.Merged(2, 1))
    assert answers(merged) == {SECOND: 2, FIRST: RIGHT}
    assert (merged.accounts[1].goals, merged.poll.votes()) == ({GOAL}, {1: RIGHT})
    assert answers(after(*work, e.Merged(1, 2)), 2) == answers(merged)
    assert after(*work, e.Merged(1, 2)).poll.votes() == {2: RIGHT}
    removed = after(*work, e.Removed(2))
    assert (list(removed.accounts), removed.enrolled) == ([1], 2)
    assert (answers(removed), removed.poll.votes()) == ({SECOND: 1, FIRST: WRONG}, {1: WRONG})
    assert GOAL in removed.asked


def test_where_students_are_sent_and_what_is_closed():
    sent = e.Sent("benefit", 1, is_closed=True)
    opening = Whereabouts("benefit", 1, {})
    assert after(sent).closed == after(sent).accounts[2].place == opening
    assert after(sent, e.StepOpened()).closed is None
    moved = after(e.Moved(1, "shock", 2, {"beta": 1}), e.Sent("benefit", 1, everyone=False))
    assert (moved.opening, moved.closed) == (opening, None)
    assert moved.accounts[1].place == ("shock", 2, {"beta": 1})


def test_an_account_follows_its_student_and_the_list():
    listed = e.Listed(3, "Cy", {}, [])
    ledger = after(listed, e.CodeGiven(3, "abc"), e.Renamed(1, "Ada"), e.Styled(1, ["x"]))
    ada, _, cy = ledger.accounts.values()
    assert (ada.name, ada.style, ada.has_come, ada.is_listed) == ("Ada", ("x",), True, False)
    assert (cy.name, cy.code, cy.listing, cy.has_come, cy.is_listed) == (
        "Cy",
        "abc",
        listed,
        False,
        True,
    )
    ledger.add(e.Unlisted(3))
    assert (cy.is_listed, ledger.enrolled) == (False, 3)


def test_a_lesson_is_assigned_once_and_a_new_text_keeps_only_the_asked_tasks():
    ledger = after(e.Assigned("benefit"), e.Answered(1, FIRST, RIGHT))
    assert (ledger.assigned, assigning(LESSON, ledger)) == (["benefit"], [])
    ledger.add(e.LessonKept("another", "", ""))
    assert GOAL in ledger.tasks
    ledger.add(e.LessonKept("benefit", "", ""))
    assert list(ledger.tasks) == [FIRST]


def test_a_seat_without_work_of_its_own_inherits_all_and_keeps_its_goals():
    work = [e.MetGoal(1, "own"), e.MetGoal(2, GOAL), e.Answered(2, SECOND, 2)]
    assert after(*work, e.Merged(2, 1)).accounts[1].goals == {"own", GOAL}
    asked = [*work, e.Asked(FIRST, 1)]
    assert after(*asked).poll.vote_of(1) is None
    voted = [*asked, e.Voted(2, FIRST, RIGHT, 1)]
    merged = after(*voted, e.Merged(2, 1))
    assert answers(merged) == {SECOND: 2, FIRST: RIGHT}
    assert merged.poll.question == LESSON.steps[0].question
    assert after(*voted, e.Removed(1)).poll.votes() == {2: RIGHT}


def test_a_new_class_is_empty_and_keeps_how_it_was_opened():
    ledger = Ledger()
    assert (ledger.server, ledger.class_list, ledger.opening, ledger.closed) == (None,) * 4
    assert ledger.enrolled == 0
    assert e.Assigned("benefit") in assigning(LESSON, ledger)
    opened = e.Opened("127.0.0.1", 1, None, {})
    taken = e.ListTaken(["name"], ",")
    ledger = after(opened, taken)
    assert (ledger.server, ledger.class_list, ledger.accounts[2].name) == (opened, taken, "bo")
