"""What the teacher's keys do."""

from collections.abc import Callable
from typing import NamedTuple

from dfc_model import InputError
from dfc_tui.app.help_screen import Topic
from dfc_tui.classroom.server.poll import Poll
from dfc_tui.classroom.server.room import Classroom
from dfc_tui.classroom.server.students import Student
from dfc_tui.control.controller import Controller
from dfc_tui.control.keys import key_label
from dfc_tui.control.prompt import Prompt
from dfc_tui.control.settings import AppSettings
from dfc_tui.lessons.lesson import Lesson
from dfc_tui.lessons.solving import opening_scenes
from dfc_tui.simulation.scene import Scene

_LONGEST_QUESTION = 300


class Teacher(Controller):
    """The controller of the teacher's own road, and of the class."""

    banner = "presenting · q returns"

    def __init__(self, room: Classroom, settings: AppSettings) -> None:
        super().__init__([Lesson(scene=_opening_scene(room)), *room.lessons], settings)
        self.room, self.first_line = room, 0
        self.shows_map = self.shows_invitation = self.shows_scores = self.names_non_voters = False
        self.is_paused = True

    @property
    def hidden(self) -> tuple[str, ...]:
        """The teacher's road is projected, so it must not give a poll's answer away."""
        poll, closed = self.room.poll, self.room.closed_step
        waiting = self.room.lessons[closed[0]].steps[closed[1]].hide if closed else ()
        return super().hidden + waiting + (poll.step.hide if poll and not poll.is_revealed else ())

    def ask(self, poll: Poll) -> None:
        self.room.ask(poll)
        self.close_page()

    def type_question(self) -> None:
        self.prompt = Prompt(
            "Question | first | second:", lambda line: self.ask(Poll.typed(line)), _LONGEST_QUESTION
        )

    def show_tally(self) -> None:
        self._poll().shows_tally = True

    def reveal(self) -> None:
        self.room.reveal(self._poll())

    def vote_again(self) -> None:
        self._poll().vote_again()
        self.names_non_voters = False

    def close(self) -> None:
        """Whatever lies on top: a student's road, the invitation or the map, and then the poll."""
        if not (self.room.watched or self.shows_invitation or self.shows_map):
            self.room.close_poll()
        self.close_page()

    def close_page(self) -> None:
        self.room.watched = None
        self.shows_map = self.shows_invitation = self.names_non_voters = False

    def toggle(self, name: str) -> None:
        """Show one page, or one private detail, or hide it again."""
        was_shown = getattr(self, name)
        if name == "names_non_voters":
            self._poll()
        self.close_page()
        setattr(self, name, not was_shown)

    def look_at(self, student: Student) -> None:
        self.close_page()
        self.room.watched, student.glimpse, student.has_hand_up = student, None, False

    def tell_code(self, student: Student) -> None:
        self.say(f"The code of {student.name} is {student.code}. Any key hides it.")

    def remove(self, student: Student) -> None:
        self.room.remove(student)
        self.say(f"{student.name} is removed, and that code no longer works.")

    def summary(self) -> list[str]:
        """A line for each student. The screen is still projected, so scores only if they are on."""
        lessons, lines = self.room.lessons, []
        for student in sorted(self.room.students.values(), key=lambda s: s.name.casefold()):
            answers = sum(bool(c) for each in student.place.answers.values() for c in each.values())
            goals = sum(map(len, student.place.met.values()))
            parts = ["".join(student.whereabouts(lessons)), f"answers {answers}", f"goals {goals}"]
            parts += [f"right {student.score(lessons)[0]}"] * self.shows_scores
            parts += [
                f"finished {one.name}"
                for n, one in enumerate(lessons)
                if student.has_finished(lessons, n)
            ]
            lines.append(f"{student.name} (student {student.number}): {', '.join(parts)}")
        return lines

    def toggle_class_pause(self) -> None:
        self.room.is_paused = not self.room.is_paused

    def scroll(self, lines: int) -> None:
        self.first_line += lines

    def send_everyone_to(self, number: int, step: int, is_closed: bool = False) -> None:
        """The teacher's own road goes along, to be presented."""
        lesson = self.room.lessons[number]
        self.room.close_poll()
        self.room.send_everyone_to(number, step, is_closed)
        self.simulation.apply(_opening_scene(self.room), restart=True)
        self.say(
            f"Everyone is now in {lesson.name or 'free play'}"
            + f", step {step + 1}" * bool(lesson.steps)
            + (". It stays closed until you ask it with a." if is_closed else ".")
        )

    def _poll(self) -> Poll:
        if self.room.poll is None:
            raise InputError("No question is open.")
        return self.room.poll


class Key(NamedTuple):
    """`hint` stands in the last line, and `meaning` in the help. `run` may name an app's action."""

    key: str
    hint: str
    meaning: str
    run: Callable[[Teacher], None] | str

    @property
    def label(self) -> str:
        return key_label(self.key)


# fmt: off
_PAUSE = Key("space", "pause", "pause every seat, or let them go on", Teacher.toggle_class_pause)
_HELP = Key("question_mark", "help", "this help", "help")
CLASS_KEYS = (
    Key("a", "ask", "ask a lesson's question, or one that you type", "ask"),
    _PAUSE,
    Key("g", "go to", "send everyone to a step; a question can stay closed for its poll", "send"),
    Key("p", "present", "show your own road on every seat; q returns", "present"),
    Key("s", "student", "look at one student's road, tell their code, or remove them", "students"),
    Key("m", "map", "the students' measured densities on the map", lambda t: t.toggle("shows_map")),
    Key("i", "", "the invitation, for those who come late", lambda t: t.toggle("shows_invitation")),
    Key("c", "", "show or hide each student's score", lambda t: t.toggle("shows_scores")),
    Key("up", "", "scroll the roster up", lambda t: t.scroll(-1)),
    Key("down", "", "scroll it down", lambda t: t.scroll(1)),
    _HELP,
    Key("q", "end", "end the class; it asks first, and so does ctrl+c", "confirm"),
)
POLL_KEYS = (
    Key("t", "tally", "end the vote, and show its tally", Teacher.show_tally),
    Key("r", "reveal", "reveal the answer, which completes that step", Teacher.reveal),
    Key("v", "vote again", "vote again", Teacher.vote_again),
    Key("n", "who", "name those who have not voted", lambda t: t.toggle("names_non_voters")),
    Key("escape", "close", "close the poll, or the page on top of it", Teacher.close),
)
# fmt: on
POLL_HINTS = (*POLL_KEYS, _PAUSE, _HELP)
BY_KEY = {key.key: key for key in (*CLASS_KEYS, *POLL_KEYS, Key("ctrl+l", "", "", "repaint"))}
_SECTIONS = {"The class": CLASS_KEYS, "A poll": POLL_KEYS}
CONSOLE_HELP = [[Topic.of_keys(*section) for section in _SECTIONS.items()]]


def _opening_scene(room: Classroom) -> Scene:
    number, step = room.opening
    lesson = room.lessons[number]
    return list(opening_scenes(lesson))[step] if lesson.steps else lesson.scene
