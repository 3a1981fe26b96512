"""What the teacher's keys do."""

from enum import Enum, auto

from dfc_model import InputError
from dfc_tui.classroom.messages import StepId
from dfc_tui.classroom.server.poll import Poll
from dfc_tui.classroom.server.room import Classroom
from dfc_tui.classroom.server.students import Student, step_at
from dfc_tui.control.controller import Controller
from dfc_tui.control.prompt import Prompt
from dfc_tui.control.settings import AppSettings
from dfc_tui.lessons.lesson import Lesson
from dfc_tui.lessons.solving import opening_scenes
from dfc_tui.simulation.scene import Scene

_LONGEST_QUESTION = 300


class Extra(Enum):
    """What the console shows for a while, besides the roster or the poll."""

    MAP = auto()
    INVITATION = auto()
    NON_VOTERS = auto()


class Teacher:
    """Leads the class. The `controller` is that of the teacher's own road."""

    def __init__(self, room: Classroom, settings: AppSettings) -> None:
        self.controller = Controller([Lesson(scene=_opening_scene(room)), *room.lessons], settings)
        self.controller.banner = "presenting · q returns"
        self.room = room
        self.first_line = 0
        self.extra: Extra | None = None
        self.shows_scores = False
        self.controller.is_paused = True

    def withhold_answers(self) -> None:
        """The teacher's road is projected, so it must not give a poll's answer away."""
        room = self.room
        hidden: tuple[str, ...] = ()
        if room.closed_step is not None:
            hidden += step_at(room.lessons, room.closed_step).all_hidden
        if room.poll is not None and not room.poll.is_revealed:
            hidden += room.poll.step.all_hidden
        self.controller.withheld = hidden

    def ask(self, poll: Poll) -> None:
        self.room.ask(poll)
        self._show_extra(None)

    def type_question(self) -> None:
        def accept(line: str) -> None:
            self.ask(Poll.typed(line))

        self.controller.prompt = Prompt("Question | first | second:", accept, _LONGEST_QUESTION)

    def show_tally(self) -> None:
        self._poll().shows_tally = True

    def reveal(self) -> None:
        self.room.reveal(self._poll())

    def vote_again(self) -> None:
        self.ask(self._poll().next_round())

    def close(self) -> None:
        """Whatever lies on top: a student's road, the invitation or the map, and then the poll."""
        if self.room.watched is None and self.extra not in (Extra.MAP, Extra.INVITATION):
            self.room.close_poll()
        self._show_extra(None)

    def toggle_map(self) -> None:
        self._toggle(Extra.MAP)

    def toggle_invitation(self) -> None:
        self._toggle(Extra.INVITATION)

    def toggle_non_voters(self) -> None:
        self._poll()  # which refuses if none is open
        self._toggle(Extra.NON_VOTERS)

    def toggle_scores(self) -> None:
        self._show_extra(None)
        self.shows_scores = not self.shows_scores

    def look_at(self, student: Student) -> None:
        self._show_extra(None)
        self.room.watched = student
        student.glimpse = None
        student.has_hand_up = False

    def tell_code(self, student: Student) -> None:
        self.controller.say(
            f"The code of {student.name} is {student.code}. Any key hides it.", stays=True
        )

    def remove(self, student: Student) -> None:
        self.room.remove(student)
        self.controller.say(f"{student.name} is removed, and that code no longer works.")

    def toggle_class_pause(self) -> None:
        self.room.is_paused = not self.room.is_paused

    def scroll(self, lines: int) -> None:
        self.first_line += lines

    def send_everyone_to(self, at: StepId, is_closed: bool = False) -> None:
        """The teacher's own road goes along, to be presented."""
        lesson = self.room.lessons[at.lesson]
        self.room.send_everyone_to(at, is_closed)
        self.controller.simulation.apply(_opening_scene(self.room), restart=True)
        message = f"Everyone is now in {lesson.name or 'free play'}"
        message += f", step {at.step + 1}." if lesson.steps else "."
        if is_closed:
            message += " It stays closed until you ask it with a."
        self.controller.say(message)

    def _toggle(self, extra: Extra) -> None:
        self._show_extra(None if self.extra is extra else extra)

    def _show_extra(self, extra: Extra | None) -> None:
        self.room.watched = None
        self.extra = extra

    def _poll(self) -> Poll:
        if self.room.poll is None:
            raise InputError("No question is open.")
        return self.room.poll


def _opening_scene(room: Classroom) -> Scene:
    lesson = room.lessons[room.opening.lesson]
    if not lesson.steps:
        return lesson.scene
    return list(opening_scenes(lesson))[room.opening.step]
