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

from dfc_model import InputError, Parameters
from dfc_tui.classroom import reports
from dfc_tui.classroom.messages import StepId
from dfc_tui.classroom.server.poll import Poll
from dfc_tui.classroom.server.record import Record
from dfc_tui.classroom.server.resuming import SecretsWriter, read_secrets, restore, secrets_path
from dfc_tui.classroom.server.summary import students_summary
from dfc_tui.classroom.student.guide import StudentGuide
from dfc_tui.control.controller import Controller
from dfc_tui.lessons.lesson import Goal, Lesson, LessonStep
from dfc_tui.simulation.scene import Scene
from tests.support.room import Seat, classroom

QUESTION = LessonStep(
    "Which?", choices=("a", "b", "c"), answer=2, explanation="Because.", hide=("theory",)
)
LESSON = Lesson(
    scene=Scene(Parameters(length=4), speed=10, replicas=1, seed=1),
    steps=(QUESTION, LessonStep("Wait.", goal=Goal(hold=0)), QUESTION),
    name="=sums",
)
QUESTIONS = st.sampled_from([StepId(0, 0), StepId(0, 2)])
CHOICES = st.integers(1, 3)
SOMEONE = st.integers(0, 5)


class LiveSeat(Seat):
    """A seat whose messages wait in a queue each way, until the test lets them through."""

    def __init__(self, room, returning=None):
        self.to_server = deque()
        self.to_seat = deque()
        self.controller = StudentGuide(
            Controller(room.lessons, room.settings), self.to_server.append
        ).controller
        super().__init__(room, f"name{room.ledger.enrolled}", returning)

    def send_state(self, state):
        self.to_seat.append(state)


class Rules:
    """What teaching.md says. `given` holds (student, step, choice, is_vote) in order."""

    def __init__(self):
        self.given = []
        self.goals = set()
        self.revealed = set()
        self.voters = set()

    def answers_of(self, student):
        answers = dict.fromkeys(self.revealed)
        for who, step, choice, is_vote in self.given:
            if who == student and (is_vote or answers.get(step) is None):
                answers[step] = choice
        return answers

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
        self.room = classroom([LESSON], record=Record(self.path))

    def teardown(self):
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
            action(seat.controller)
        seat.controller.guide.report_place()
        if not is_slow:
            self.deliver_all()

    def deliver(self, seat, report):
        room = self.room
        student = room.student_on(seat)
        if isinstance(report, reports.Answered):
            step = StepId(report.lesson, report.step)
            if step != room.closed_step and step not in self.rules.answers_of(student.number):
                self.rules.given.append((student.number, step, report.choice, False))
        elif isinstance(report, reports.MetGoal):
            self.rules.goals.add((student.number, StepId(report.lesson, report.step)))
        elif isinstance(report, reports.Voted):
            poll = room.poll
            if poll and poll.serial == report.serial and not poll.shows_tally:
                self.rules.given.append((student.number, poll.source, report.choice, True))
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
                    seat.controller.guide.follow(seat.to_seat.popleft())
                    seat.controller.guide.report_place()
        for student, seat in self.room.seats.items():
            self.check_screen(student, seat.controller)

    def check_screen(self, student, controller):
        answers = self.rules.answers_of(student.number)
        player = controller.shelf.player_of(0)
        assert player.answers == {step.step: choice for step, choice in answers.items()}
        assert player.met == {at.step for who, at in self.rules.goals if who == student.number}
        card = controller.guide.card("tab", "")
        poll = self.room.poll
        subject = poll.source if controller.guide.question else controller.guide.at
        if card and "You chose" in card.verdict:
            assert card.verdict.startswith("✓") == (answers[subject] == QUESTION.answer)
        if self.room.closed_step or (poll and not poll.is_revealed):
            assert "theory" in controller.hidden
            assert subject != self.room.closed_step or not (card.verdict or card.explanation)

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
        self.room.unseat(self.seat(someone))

    @precondition(lambda self: self.room.seats)
    @rule(someone=SOMEONE, choice=CHOICES, is_slow=st.booleans())
    def answer_or_vote(self, someone, choice, is_slow):
        seat = self.seat(someone)
        controller = seat.controller
        sent = len(seat.to_server)
        with suppress(InputError):
            is_news = controller.guide.question or not controller.shelf.require_player().is_done
            controller.guide.answer(choice)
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
    @rule(someone=SOMEONE, owner=SOMEONE)
    def type_a_code(self, someone, owner):
        seat = self.seat(someone)
        second = self.room.student_on(seat)
        second.next_guess = 0
        self.rules.hand_over(second.number, self.student(owner).number)
        seat.report(reports.GaveCode(self.student(owner).code))
        self.deliver_all()

    @precondition(lambda self: len(self.room.students) > 2)
    @rule(someone=SOMEONE)
    def remove(self, someone):
        self.rules.hand_over(self.student(someone).number, None)
        self.room.remove(self.student(someone))

    @rule(step=st.integers(0, 2), is_closed=st.booleans())
    def send_everyone(self, step, is_closed):
        self.room.send_everyone_to(StepId(0, step), is_closed and step != 1)
        self.deliver_all()

    @rule(at=QUESTIONS, votes=st.lists(st.tuples(SOMEONE, CHOICES), max_size=3))
    def ask_or_ask_again(self, at, votes):
        poll = self.room.poll
        self.rules.voters = set()
        self.room.ask(poll.next_round() if poll and poll.source == at else Poll(QUESTION, at))
        self.deliver_all()
        if not self.room.seats:
            return
        for someone, choice in votes:
            self.answer_or_vote(someone, choice, is_slow=False)

    @precondition(lambda self: self.room.poll)
    @rule(key=st.sampled_from(["tally", "reveal", "close"]))
    def end_the_vote(self, key):
        poll = self.room.poll
        if key == "tally":
            poll.shows_tally = True
        elif key == "reveal":
            self.rules.revealed.add(poll.source)
            self.room.reveal(poll)
        else:
            self.room.close_poll()
        self.deliver_all()

    @rule(has_secrets=st.booleans())
    def crash_and_resume(self, has_secrets):
        secrets_path(self.path).unlink(missing_ok=True)
        if has_secrets:
            SecretsWriter(self.room, self.path, {}).save()
        numbers = {student.number for student in self.room.students.values()}
        self.room = classroom([LESSON], record=Record(self.path, resume=True))
        restore(self.room, self.path, read_secrets(self.path))
        assert {student.number for student in self.room.students.values()} == numbers
        for student in list(self.room.students.values())[:2]:
            LiveSeat(self.room, student)
        self.deliver_all()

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
            right = given.count(QUESTION.answer)
            assert room.progress_of(student).score == (right, len(given))
            line = re.search(rf"\(student {student.number}\).*", summary)[0]
            assert f"answers {len(given)}, goals {len(goals)}, right {right}" in line
        if room.poll is not None:
            assert sum(room.poll.tally(room.ledger)) == len(self.rules.voters)


TestEveryOrderOfEvents = Class.TestCase
TestEveryOrderOfEvents.settings = settings(max_examples=120, stateful_step_count=40)
TestEveryOrderOfEvents = pytest.mark.slow(TestEveryOrderOfEvents)
