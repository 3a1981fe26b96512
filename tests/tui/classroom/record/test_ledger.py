"""Real student controllers in a real classroom, through any order of events, against the rules."""

import math
import re
import tempfile
from collections import deque
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from dfc_model import InputError
from dfc_tui.classroom import reports
from dfc_tui.classroom.messages import StepId
from dfc_tui.classroom.record import events as e
from dfc_tui.classroom.record.ledger import Ledger, Whereabouts, assigning
from dfc_tui.classroom.record.marks import Marks
from dfc_tui.classroom.record.tasks import tasks_of
from dfc_tui.classroom.server import attendance, leading
from dfc_tui.classroom.server.summary import students_summary
from dfc_tui.classroom.stored_class import ledger_of
from dfc_tui.classroom.student.guide import StudentGuide
from dfc_tui.lessons.catalog import shipped_lessons
from dfc_tui.lessons.files import read_lesson
from tests.support.room import Seat, disk_full_at, recorded, votes_in

SCENE = "format = 1\n[scene]\nlength = 4\nspeed = 10\nreplicas = 1\nseed = 1\n"
QUESTION = """[[step]]
text = "Which?"
choices = ["a", "b", "c"]
answer = 2
explanation = "Because."
hide = ["theory"]
"""
GOAL = '[[step]]\ntext = "Wait."\n[step.goal]\nhold = 0\n'
RIGHT = 2
LESSON = read_lesson(Path("=sums.toml"), SCENE + QUESTION + GOAL + QUESTION)
EDITED = read_lesson(Path("=sums.toml"), SCENE + GOAL + QUESTION.replace("= 2", "= 3"))
QUESTIONS = st.sampled_from([StepId(0, 0), StepId(0, 2)])
CHOICES = st.integers(1, 3)
EVERYONE = "who is shown a revealed answer"
REPLIES = st.sampled_from(["yes", "no", ""])
SOMEONE = st.integers(0, 5)


class LiveSeat(Seat):
    """A seat whose messages wait in a queue each way, until the test lets them through."""

    def __init__(self, room, returning=None):
        self.to_server = deque()
        self.to_seat = deque()
        self.cockpit = StudentGuide(room.lessons, room.settings, self.to_server.append).cockpit
        super().__init__(room, f"name{room.ledger.enrolled}", returning)

    def send_state(self, state):
        self.to_seat.append(state)


class Rules:
    """What teaching.md says. `given` holds (student, step, choice, is_vote) in order."""

    def __init__(self):
        self.given = []
        self.goals = set()
        self.voters = set()

    def work_of(self, student):
        """Their answers, and the steps whose answer they have been shown."""
        answers = {}
        shown = set()
        for who, step, choice, is_vote in self.given:
            if who == student and step not in shown:
                if is_vote or answers.get(step) is None:
                    answers[step] = choice
                if not is_vote:
                    shown.add(step)
            elif who == EVERYONE:
                answers.setdefault(step, None)
                shown.add(step)
        return answers, shown

    def answers_of(self, student):
        return self.work_of(student)[0]

    def hand_over(self, old, new):
        """A merge, or with a `new` of None a removal."""
        self.given = [(new if who == old else who, *rest) for who, *rest in self.given]
        self.goals = {(new if who == old else who, step) for who, step in self.goals}
        self.voters = {new if who == old else who for who in self.voters} - {None}


class Class(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.folder = tempfile.TemporaryDirectory()
        self.path = Path(self.folder.name) / "class.csv"
        self.rules = Rules()
        self.room = recorded(self.path, [LESSON])

    def teardown(self):
        self.room.recorder.close()
        self.folder.cleanup()

    def seat(self, someone):
        seats = list(self.room.seats.values())
        return seats[someone % len(seats)]

    def student(self, someone):
        students = list(self.room.students.values())
        return students[someone % len(students)]

    def act(self, someone, action, is_slow):
        """A student's key. On a slow link, what it causes stays in the queues for now."""
        seat = self.seat(someone)
        with suppress(InputError):
            action(seat.cockpit)
        seat.cockpit.guide.report_place()
        if not is_slow:
            self.deliver_all()

    def deliver(self, seat, report):
        room = self.room
        student = room.student_on(seat)
        if isinstance(report, reports.Answered):
            step = StepId(report.lesson, report.step)
            if step != room.closed_step and step not in self.rules.answers_of(student.number):
                self.rules.given.append((student.number, step, report.answer, False))
        elif isinstance(report, reports.MetGoal):
            self.rules.goals.add((student.number, StepId(report.lesson, report.step)))
        elif isinstance(report, reports.Voted):
            poll = room.poll
            if poll and poll.serial == report.serial and not poll.shows_tally:
                self.rules.given.append((student.number, room.polled_step, report.answer, True))
                self.rules.voters.add(student.number)
        seat.report(report)

    @rule()
    def deliver_all(self):
        self.room.update_seats()
        seats = self.room.seats.values()
        while any(seat.to_server or seat.to_seat for seat in seats):
            for seat in seats:
                while seat.to_server:
                    self.deliver(seat, seat.to_server.popleft())
                while seat.to_seat:
                    seat.cockpit.guide.follow(seat.to_seat.popleft())
                    seat.cockpit.guide.report_place()
        for student, seat in self.room.seats.items():
            self.check_screen(student, seat.cockpit)

    def check_screen(self, student, cockpit):
        answers = self.rules.answers_of(student.number)
        player = cockpit.guide.player_of(0)
        assert player.answers == {step.step: choice for step, choice in answers.items()}
        assert player.met == {at.step for who, at in self.rules.goals if who == student.number}
        card = cockpit.guide.card()
        poll = self.room.poll
        subject = self.room.polled_step if cockpit.guide.ballot else cockpit.guide.at
        if card and card.verdict and subject in (StepId(0, 0), StepId(0, 2)):
            assert subject in self.rules.work_of(student.number)[1]
        if card and "You chose" in card.verdict:
            assert card.verdict.startswith("✓") == (answers[subject] == RIGHT)
        if self.room.closed_step or (poll and not poll.is_revealed):
            assert "theory" in cockpit.guide.hidden
            tells = card and (card.explanation or "right answer" in card.verdict)
            assert subject != self.room.closed_step or not tells

    @initialize()
    def begin(self):
        self.join()
        self.join()

    @precondition(lambda self: len(self.room.students) < 5)
    @rule()
    def join(self):
        LiveSeat(self.room)
        self.deliver_all()

    @precondition(lambda self: self.room.students)
    @rule(someone=SOMEONE)
    def come_back(self, someone):
        LiveSeat(self.room, self.student(someone))
        self.deliver_all()

    @precondition(lambda self: self.room.seats)
    @rule(someone=SOMEONE)
    def drop(self, someone):
        attendance.unseat(self.room, self.seat(someone))

    @precondition(lambda self: self.room.seats)
    @rule(someone=SOMEONE, choice=CHOICES, is_slow=st.booleans())
    def answer_or_vote(self, someone, choice, is_slow):
        seat = self.seat(someone)
        cockpit = seat.cockpit
        sent = len(seat.to_server)
        with suppress(InputError):
            is_news = cockpit.guide.ballot or not cockpit.guide.require_player().is_done
            cockpit.guide.answer(choice)
            assert len(seat.to_server) == (sent + 1 if is_news else sent)
        self.act(someone, lambda _: None, is_slow)

    @precondition(lambda self: self.room.seats)
    @rule(
        someone=SOMEONE,
        key=st.sampled_from(["wait", "on", "back", "reset", "esc", "m"]),
        is_slow=st.booleans(),
    )
    def press(self, someone, key, is_slow):
        actions = {
            "wait": lambda c: [c.run(0.1, 1, work=math.inf) for _ in range(2)],
            "on": lambda c: c.turn_page(1, skips=True),
            "back": lambda c: c.turn_page(-1),
            "reset": lambda c: c.reset_step(),
            "esc": lambda c: c.leave_lesson(),
            "m": lambda c: c.open_lesson(0),
        }
        self.act(someone, actions[key], is_slow)

    @precondition(lambda self: self.room.seats)
    @rule(someone=SOMEONE, owner=SOMEONE, reply=REPLIES)
    def type_a_code(self, someone, owner, reply):
        self.deliver_all()
        seat = self.seat(someone)
        second = self.room.student_on(seat)
        heir = self.student(owner)
        had_work = second.account.has_work
        seat.report(reports.GaveCode(heir.code))
        if heir is not second and had_work:
            self.reply(seat, reply)
        if reply == "yes" or not had_work:
            self.rules.hand_over(second.number, heir.number)
        self.deliver_all()

    @precondition(lambda self: self.room.seats and len(self.room.students) < 6)
    @rule(someone=SOMEONE, reply=REPLIES)
    def change_the_name(self, someone, reply):
        self.deliver_all()
        seat = self.seat(someone)
        student = self.room.student_on(seat)
        earlier = student.name
        had_work = student.account.has_work
        seat.report(reports.Renamed(f"other{self.room.ledger.count}"))
        if had_work:
            self.reply(seat, reply)
        assert (student.name == earlier) == (had_work and reply != "yes")
        self.deliver_all()

    def reply(self, seat, reply):
        self.deliver_all()
        assert "your own work" in seat.cockpit.prompt.question
        seat.cockpit.type("paste", reply)
        seat.cockpit.type("enter", "")
        if reply:
            seat.report(seat.to_server.pop())

    @precondition(lambda self: len(self.room.students) > 2)
    @rule(someone=SOMEONE)
    def remove(self, someone):
        student = self.student(someone)
        attendance.remove(self.room, student)
        self.rules.voters.discard(student.number)

    @rule(step=st.integers(0, 2), is_closed=st.booleans())
    def send_everyone(self, step, is_closed):
        leading.send_everyone_to(self.room, StepId(0, step), is_closed and step != 1)
        self.deliver_all()

    @rule(at=QUESTIONS, votes=st.lists(st.tuples(SOMEONE, CHOICES), max_size=3))
    def ask_or_ask_again(self, at, votes):
        poll = self.room.poll
        self.rules.voters = set()
        if poll and self.room.polled_step == at:
            leading.ask_again(self.room)
        else:
            leading.ask(self.room, at)
        self.deliver_all()
        if not self.room.seats:
            return
        for someone, choice in votes:
            self.answer_or_vote(someone, choice, is_slow=False)

    @precondition(lambda self: self.room.poll)
    @rule(key=st.sampled_from(["tally", "reveal", "close"]))
    def end_the_vote(self, key):
        if key == "tally":
            leading.show_tally(self.room)
        elif key == "reveal":
            self.rules.given.append((EVERYONE, self.room.polled_step, None, False))
            leading.reveal(self.room)
        else:
            leading.close_poll(self.room)
        self.deliver_all()

    @rule(edits_the_lesson=st.booleans())
    def kill_and_resume(self, edits_the_lesson):
        earlier = self.room
        earlier.recorder.save()
        earlier.recorder.close()
        is_edited = edits_the_lesson and earlier.ledger.asked
        self.room = recorded(self.path, [EDITED if is_edited else LESSON])
        assert self.room.students.keys() == earlier.students.keys()
        assert self.room.closed_step == earlier.closed_step
        for number, student in self.room.students.items():
            assert student.code == earlier.students[number].code
            assert student.place.at == earlier.students[number].place.at
        for student in list(self.room.students.values())[:2]:
            LiveSeat(self.room, student)
        self.deliver_all()
        self.check_the_marks()

    @rule(is_sorted=st.booleans())
    def sort_or_replace_the_export(self, is_sorted):
        header, *rows = self.path.read_text().splitlines(keepends=True)
        theirs = "".join([header, *(rows[::-1] if is_sorted else rows[1:])])
        self.path.write_text(theirs)
        self.check_the_marks()
        is_ours_again = self.room.recorder._export._text.startswith(theirs.encode())
        assert self.path.read_text() == theirs or is_ours_again

    @rule()
    def fill_the_disk_for_a_while(self):
        has_events = bool(self.room.recorder.unsaved)
        with disk_full_at(10):
            self.room.recorder.save()
        assert bool(self.room.recorder.problem) == has_events
        self.check_the_marks()

    def check_the_marks(self):
        self.room.recorder.save()
        _, ledger = ledger_of(self.path, print)
        marks = Marks({"class": ledger})
        expected = {}
        for number, student in self.room.students.items():
            goals = {step for who, step in self.rules.goals if who == number}
            expected[student.name] = [*self.rules.answers_of(number).values()].count(RIGHT) + len(
                goals
            )
        assert {each.name: marks.total(each) for each in marks.candidates} == expected
        assert len(marks.tasks) == 3

    @invariant()
    def the_server_counts_as_the_rules_say(self):
        room = self.room
        summary = "\n".join(students_summary(room, with_scores=True))
        for student in room.students.values():
            answers = self.rules.answers_of(student.number)
            goals = {step for who, step in self.rules.goals if who == student.number}
            work = room.work_of(student)
            assert (work.answers, work.met) == (answers, goals)
            given = [choice for choice in answers.values() if choice]
            right = given.count(RIGHT)
            assert room.ledger.score_of(student.account) == (right, len(given))
            line = re.search(rf"\(student {student.number}\).*", summary)[0]
            assert f"answers {len(given)}, goals {len(goals)}, right {right}" in line
        if room.poll is not None:
            assert sum(votes_in(room)) == len(self.rules.voters)


TestEveryOrderOfEvents = Class.TestCase
TestEveryOrderOfEvents.settings = settings(max_examples=100, stateful_step_count=40)
TestEveryOrderOfEvents = pytest.mark.slow(TestEveryOrderOfEvents)


WRONG = 1


BENEFIT = shipped_lessons()["benefit"]
FIRST, SECOND, ITS_GOAL, *_ = (task.id for task in tasks_of(BENEFIT).values())
FIRST_RIGHT = BENEFIT.steps[0].question.right


def after(*happened):
    return Ledger([*assigning(BENEFIT, Ledger()), e.Joined(1, "ada"), e.Joined(2, "bo"), *happened])


def answers(ledger, student=1):
    return ledger.answers_of(ledger.accounts[student])


def test_the_first_answer_stands_and_is_scored():
    ledger = after(
        e.Answered(1, FIRST, FIRST_RIGHT), e.Answered(1, FIRST, WRONG), e.Answered(1, SECOND, 2)
    )
    assert answers(ledger) == {FIRST: FIRST_RIGHT, SECOND: 2}
    assert ledger.score_of(ledger.accounts[1]) == (1, 2)
    assert ledger.asked == {FIRST, SECOND}
    assert list(ledger.lessons_as_asked) == ["benefit"]


def test_the_last_vote_before_the_answer_was_shown_counts():
    votes = [e.Asked(FIRST, 1), e.Voted(1, FIRST, WRONG, 1), e.Voted(1, FIRST, FIRST_RIGHT, 1)]
    late = e.Voted(1, FIRST, 2, 1)
    assert answers(after(*votes, late)) == {FIRST: 2}
    assert answers(after(*votes, e.Revealed(FIRST), late, e.Revealed(FIRST))) == {
        FIRST: FIRST_RIGHT
    }
    assert answers(after(*votes, e.Answered(1, FIRST, WRONG), late)) == {FIRST: FIRST_RIGHT}
    assert answers(after(e.Revealed(FIRST), *votes)) == {}
    assert after(e.Revealed(FIRST)).asked == after(late).asked == {FIRST}


def test_a_poll_keeps_its_earlier_round_and_no_other_polls():
    first = [e.Asked(FIRST, 1), e.Voted(1, FIRST, WRONG, 1), e.TallyShown(False)]
    ledger = after(*first)
    assert (ledger.poll.shows_tally, ledger.poll.is_revealed) == (True, False)
    assert (ledger.poll.vote_of(1), ledger.poll.vote_of(2)) == (WRONG, None)
    assert ledger.asked == ledger.polled == {FIRST}
    again = after(
        *first, e.Asked(FIRST, 2), e.Voted(2, FIRST, FIRST_RIGHT, 2), e.Voted(1, SECOND, 1, 2)
    ).poll
    assert (again.votes(), again.votes(1)) == ({2: FIRST_RIGHT}, {1: WRONG})
    assert again.serial != ledger.poll.serial
    assert after(*first, e.Asked(FIRST, 1)).poll.votes() == {}
    assert after(*first, e.Asked(SECOND, 2)).poll.votes(1) == {}
    assert after(*first, e.TallyShown(True), e.TallyShown(False)).poll.is_revealed
    assert after(*first, e.PollClosed(), e.TallyShown(True)).poll is None


def test_a_merged_seat_leaves_its_work_and_a_removed_one_nothing():
    work = [
        e.Answered(2, SECOND, 2),
        e.Answered(1, SECOND, 1),
        e.MetGoal(2, ITS_GOAL),
        e.Asked(FIRST, 1),
        e.Voted(1, FIRST, WRONG, 1),
        e.Voted(2, FIRST, FIRST_RIGHT, 1),
    ]
    merged = after(*work, e.Merged(2, 1))
    assert answers(merged) == {SECOND: 2, FIRST: FIRST_RIGHT}
    assert (merged.accounts[1].goals, merged.poll.votes()) == ({ITS_GOAL}, {1: FIRST_RIGHT})
    assert answers(after(*work, e.Merged(1, 2)), 2) == answers(merged)
    assert after(*work, e.Merged(1, 2)).poll.votes() == {2: FIRST_RIGHT}
    removed = after(*work, e.Removed(2))
    assert (list(removed.accounts), removed.enrolled) == ([1], 2)
    assert (answers(removed), removed.poll.votes()) == ({SECOND: 1, FIRST: WRONG}, {1: WRONG})
    assert ITS_GOAL in removed.asked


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
    ledger = after(e.Assigned("benefit"), e.Answered(1, FIRST, FIRST_RIGHT))
    assert (ledger.assigned, assigning(BENEFIT, ledger)) == (["benefit"], [])
    ledger.add(e.LessonKept("another", "", ""))
    assert ITS_GOAL in ledger.tasks
    ledger.add(e.LessonKept("benefit", "", ""))
    assert list(ledger.tasks) == [FIRST]


def test_a_seat_without_work_of_its_own_inherits_all_and_keeps_its_goals():
    work = [e.MetGoal(1, "own"), e.MetGoal(2, ITS_GOAL), e.Answered(2, SECOND, 2)]
    assert after(*work, e.Merged(2, 1)).accounts[1].goals == {"own", ITS_GOAL}
    asked = [*work, e.Asked(FIRST, 1)]
    assert after(*asked).poll.vote_of(1) is None
    voted = [*asked, e.Voted(2, FIRST, FIRST_RIGHT, 1)]
    merged = after(*voted, e.Merged(2, 1))
    assert answers(merged) == {SECOND: 2, FIRST: FIRST_RIGHT}
    assert merged.poll.question == BENEFIT.steps[0].question
    assert after(*voted, e.Removed(1)).poll.votes() == {2: FIRST_RIGHT}


def test_a_new_class_is_empty_and_keeps_how_it_was_opened():
    ledger = Ledger()
    assert (ledger.server, ledger.class_list, ledger.opening, ledger.closed) == (None,) * 4
    assert ledger.enrolled == 0
    assert e.Assigned("benefit") in assigning(BENEFIT, ledger)
    opened = e.Opened("127.0.0.1", 1, None, {})
    taken = e.ListTaken(["name"], ",")
    ledger = after(opened, taken)
    assert (ledger.server, ledger.class_list, ledger.accounts[2].name) == (opened, taken, "bo")
