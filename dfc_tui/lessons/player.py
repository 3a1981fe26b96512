"""A student's way through a lesson."""

from contextlib import suppress
from itertools import islice

from dfc_model import InputError
from dfc_model.live.average import RunningAverage
from dfc_tui.lessons.goal_watch import GoalWatch
from dfc_tui.lessons.lesson import CONTROLS, Lesson, LessonStep
from dfc_tui.lessons.question import Answer
from dfc_tui.lessons.solving import locked, opening_scenes, within_ranges
from dfc_tui.simulation.simulation import Checkpoint, Simulation


class Player:
    """`answers` and `met` go by the index of the step. Call `go_to` to take over the road.

    An answer of None is a question that a teacher revealed before this student had answered it.
    A `sealed` question has this student's vote, and keeps its answer until the teacher reveals it.
    """

    def __init__(self, lesson: Lesson, simulation: Simulation) -> None:
        self.lesson = lesson
        self.index = 0
        self.answers: dict[int, Answer | None] = {}
        self.sealed: set[int] = set()
        self.met: set[int] = set()
        self._simulation = simulation
        self._as_left: dict[int, Checkpoint] = {}
        self._watch: GoalWatch | None = None
        self._tries_again = False
        self._pictured: RunningAverage | None = None

    @property
    def step(self) -> LessonStep:
        return self.lesson.steps[self.index]

    @property
    def is_done(self) -> bool:
        """Whether the student may go on. A wrong prediction is no obstacle."""
        if self.step.question:
            return self.index in self.answers
        return self.step.goal is None or self.index in self.met

    @property
    def shows_outcome(self) -> bool:
        """A goal that is being tried again still counts as met, but hides its explanation."""
        return self.is_done and not self._tries_again and self.index not in self.sealed

    @property
    def is_last(self) -> bool:
        return self.index + 1 == len(self.lesson.steps)

    @property
    def closing_words(self) -> str:
        """Whether it was all done, and the score: a point for each right answer and each goal."""
        steps = dict(enumerate(self.lesson.steps))
        tasks = [index for index, step in steps.items() if step.is_task]
        skipped = sum(index not in self.answers and index not in self.met for index in tasks)
        words = "The lesson is complete."
        if skipped:
            words = f"The lesson is over, with {skipped} of its {len(tasks)} tasks skipped."
        points = [index in self.met for index, step in steps.items() if step.goal]
        for index, step in steps.items():
            if step.question and step.question.right is not None and index not in self.sealed:
                answer = self.answers.get(index)
                points.append(answer is not None and bool(step.question.judge(answer)))
        if points:
            words += f" Your score is {sum(points)} of {len(points)}."
        if self.sealed:
            words += " A vote that was not revealed is left out."
        return words

    @property
    def hidden(self) -> tuple[str, ...]:
        if self.step.is_task and self.shows_outcome:
            return self.step.withhold
        return self.step.all_hidden

    @property
    def goal_speed(self) -> float:
        """The time units a second at which a goal keeps its student waiting for no time, or 0."""
        goal = self.step.goal
        return 0 if goal is None or self.shows_outcome else max(100, goal.hold / 3)

    def choose(self, answer: Answer) -> None:
        """The first answer stands."""
        self.answers.setdefault(self.index, self.checked(answer))

    def checked(self, answer: Answer) -> Answer:
        """Return the answer, if this step can take it."""
        if self.step.question is None:
            raise InputError("This step asks no question.")
        if self.index in self.sealed:
            raise InputError("Your vote stands until your teacher asks again.")
        return self.step.question.checked(answer)

    def observe(self) -> bool:
        """Call this as the road runs. It is True at each moment that is worth a pause."""
        return self._has_met_a_stage() if self.step.goal else self._has_filled_the_picture()

    def _has_filled_the_picture(self) -> bool:
        """Once after each restart or change, which is when the road gets a new average."""
        average = self._simulation.history.average
        if average is self._pictured or average.age < self.step.span:
            return False
        self._pictured = average
        return True

    def _has_met_a_stage(self) -> bool:
        if self._watch is None or self.shows_outcome or not self._watch.has_met_a_stage():
            return False
        if self._watch.is_met:
            self.met.add(self.index)
            self._tries_again = False
        return True

    def progress(self) -> str:
        return self._watch.progress("readings" in self.hidden) if self._watch else ""

    def leave(self) -> None:
        """Remember the road, for coming back to this step."""
        self._as_left[self.index] = self._simulation.checkpoint()

    def go_to(self, index: int, afresh: bool = False) -> None:
        """To a step as it was left, or else as the steps before it should have left it."""
        if index in self._as_left and not afresh:
            self._simulation.restore(self._as_left[index])
        else:
            scene = next(islice(opening_scenes(self.lesson), index, None))
            self._simulation.apply(scene, restart=True)
        self._begin(index)

    def go_on(self) -> None:
        """To the next step, on the road as it is, unless that step has been visited."""
        self.leave()
        index = self.index + 1
        if index in self._as_left:
            self.go_to(index)
            return
        step = self.lesson.steps[index]
        if step.scene is not None:
            self._simulation.apply(step.scene, step.restarts)
        self._begin(index)

    def reset(self) -> None:
        """Begin the step again. What was answered or met stays so."""
        self.go_to(self.index, afresh=True)
        self._tries_again = self.index in self.met

    def _begin(self, index: int) -> None:
        self.index = index
        self._tries_again = False
        self._pictured = None
        simulation = self._simulation
        if self.step.controls != CONTROLS:  # one that the step names is there to be used
            simulation.controls.keep(self.step.controls)
        if goal := self.step.goal:
            with suppress(InputError):  # what the student cannot change must not bar the goal
                fixed = locked(self.step.controls)
                simulation.update(parameters=within_ranges(simulation.parameters, goal, fixed))
        self._watch = GoalWatch(goal, simulation) if goal else None
