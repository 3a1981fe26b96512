"""What the teacher's keys do."""

import textwrap
from enum import Enum, auto

from dfc_tui.classroom.messages import StepId
from dfc_tui.classroom.server import attendance, leading
from dfc_tui.classroom.server.room import Classroom
from dfc_tui.classroom.server.students import Student
from dfc_tui.control.cockpit import Cockpit
from dfc_tui.control.guide import Guide
from dfc_tui.control.prompt import Prompt
from dfc_tui.control.settings import AppSettings
from dfc_tui.lessons.lesson import Lesson
from dfc_tui.lessons.solving import opening_scenes
from dfc_tui.simulation.scene import Scene
from dfc_tui.text.wording import counted

_LONGEST_QUESTION = 300


class Extra(Enum):
    """What the console shows for a while, besides the roster or the poll."""

    MAP = auto()
    INVITATION = auto()
    NON_VOTERS = auto()


class _TeachersGuide(Guide):
    """The teacher's road is projected, so it must not give a poll's answer away."""

    def __init__(self, room: Classroom, settings: AppSettings) -> None:
        super().__init__([Lesson(scene=_scene_at(room, room.opening)), *room.lessons], settings)
        self._room = room

    @property
    def banner(self) -> str:
        hands = sum(student.has_hand_up for student in self._room.seats)
        return "presenting · q returns" + f" · {counted(hands, 'hand')} up" * bool(hands)

    @property
    def hidden(self) -> tuple[str, ...]:
        room = self._room
        hidden = super().hidden
        if room.closed_step is not None:
            hidden += room.course.step(room.closed_step).all_hidden
        if room.poll is not None and room.polled_step is not None:
            step = room.course.step(room.polled_step)
            hidden += step.withhold if room.poll.is_revealed else step.all_hidden
        return hidden


class Teacher:
    """Leads the class. The `cockpit` is that of the teacher's own road."""

    def __init__(self, room: Classroom, settings: AppSettings) -> None:
        self.cockpit = Cockpit(_TeachersGuide(room, settings))
        self.room = room
        self.first_line = 0
        self.extra: Extra | None = None
        self.shows_scores = False
        self.cockpit.pause()

    def ask(self, at: StepId) -> None:
        """The teacher's own road goes to the question's scene, to be presented."""
        leading.ask(self.room, at)
        self.cockpit.simulation.apply(_scene_at(self.room, at), restart=True)
        self._show_extra(None)

    def type_question(self) -> None:
        def accept(line: str) -> None:
            leading.ask_typed(self.room, line)
            self._show_extra(None)

        self.cockpit.ask(Prompt("Question | first | second:", accept, _LONGEST_QUESTION))

    def show_tally(self) -> None:
        leading.show_tally(self.room)

    def reveal(self) -> None:
        leading.reveal(self.room)

    def vote_again(self) -> None:
        leading.ask_again(self.room)
        self._show_extra(None)

    def close(self) -> None:
        """Whatever lies on top: a student's road, the invitation or the map, and then the poll."""
        if self.room.watched is None and self.extra not in (Extra.MAP, Extra.INVITATION):
            leading.close_poll(self.room)
        self._show_extra(None)

    def toggle_map(self) -> None:
        self._toggle(Extra.MAP)

    def toggle_invitation(self) -> None:
        self._toggle(Extra.INVITATION)

    def toggle_non_voters(self) -> None:
        leading.open_poll(self.room)  # which refuses if none is open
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
        self.cockpit.say(
            f"The code of {student.name} is {student.code}. Any key hides it.", stays=True
        )

    def remove(self, student: Student) -> None:
        def on_reply(is_sure: bool) -> None:
            if not is_sure:
                return
            attendance.remove(self.room, student)
            if student.number in self.room.students:
                self.cockpit.say(f"{student.name} keeps their work, and needs their new code.")
            else:
                self.cockpit.say(f"{student.name} had no work, and is removed.")

        name = textwrap.shorten(student.name, 24, placeholder="…")
        self.cockpit.ask(Prompt.yes_or_no(f"Remove {name}? Any work is kept.", on_reply))

    def toggle_class_pause(self) -> None:
        self.room.is_paused = not self.room.is_paused

    def scroll(self, lines: int) -> None:
        self.first_line += lines

    def send_everyone_to(self, at: StepId, is_closed: bool = False) -> None:
        """The teacher's own road goes along, to be presented."""
        lesson = self.room.lessons[at.lesson]
        leading.send_everyone_to(self.room, at, is_closed)
        self.cockpit.simulation.apply(_scene_at(self.room, at), restart=True)
        message = f"Everyone is now in {lesson.name or 'free play'}"
        message += f", step {at.step + 1}." if lesson.steps else "."
        if is_closed:
            message += " It stays closed until you ask it with a."
        self.cockpit.say(message)

    def _toggle(self, extra: Extra) -> None:
        self._show_extra(None if self.extra is extra else extra)

    def _show_extra(self, extra: Extra | None) -> None:
        self.room.watched = None
        self.extra = extra


def _scene_at(room: Classroom, at: StepId) -> Scene:
    lesson = room.lessons[at.lesson]
    if not lesson.steps:
        return lesson.scene
    return list(opening_scenes(lesson))[at.step]
