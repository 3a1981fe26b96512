"""What the teacher's keys do."""

from collections.abc import Callable
from typing import NamedTuple

from dfc_model import InputError
from dfc_tui.classroom.poll import Poll
from dfc_tui.classroom.room import Classroom
from dfc_tui.control.controller import Controller
from dfc_tui.control.prompt import Prompt
from dfc_tui.control.settings import AppSettings
from dfc_tui.lessons.lesson import Lesson
from dfc_tui.lessons.solving import arrivals

_LONGEST_QUESTION = 300


class Teacher(Controller):
    """The controller of the teacher's own road, and of the class."""

    banner = "presenting · q returns"

    def __init__(self, room: Classroom, settings: AppSettings) -> None:
        super().__init__([Lesson(scene=room.lessons[0].scene), *room.lessons], settings)
        self.room, self.shows_map, self.first_line = room, False, 0
        self.is_paused = True

    @property
    def hidden(self) -> tuple[str, ...]:
        """The teacher's road is projected, so it must not give a poll's answer away."""
        poll = self.room.poll
        return super().hidden + (poll.step.hide if poll and not poll.is_revealed else ())

    def ask(self, poll: Poll) -> None:
        self.room.poll = poll

    def type_question(self) -> None:
        self.prompt = Prompt(
            "Question | first | second:", lambda line: self.ask(Poll.typed(line)), _LONGEST_QUESTION
        )

    def show_tally(self) -> None:
        self._poll().shows_tally = True

    def reveal(self) -> None:
        self._poll().shows_tally = self._poll().is_revealed = True

    def vote_again(self) -> None:
        self._poll().vote_again()

    def close_poll(self) -> None:
        self.room.poll, self.shows_map = None, False

    def toggle_class_pause(self) -> None:
        self.room.is_paused = not self.room.is_paused

    def toggle_map(self) -> None:
        self.shows_map = not self.shows_map

    def scroll(self, lines: int) -> None:
        self.first_line += lines

    def send_everyone_to(self, number: int, step: int) -> None:
        """The teacher's own road goes along, to be presented."""
        lesson = self.room.lessons[number]
        self.room.send_everyone_to(number, step)
        scene = list(arrivals(lesson))[step] if lesson.steps else lesson.scene
        self.simulation.apply(scene, restart=True)
        self.say(
            f"Everyone is now in {lesson.name or 'free play'}"
            + f", step {step + 1}" * bool(lesson.steps)
            + "."
        )

    def _poll(self) -> Poll:
        if self.room.poll is None:
            raise InputError("No question is open.")
        return self.room.poll


class Key(NamedTuple):
    """`run` may be the name of one of the app's actions."""

    key: str
    label: str
    hint: str
    run: Callable[[Teacher], None] | str


_ASK, _PRESENT = Key("a", "a", "ask", "ask"), Key("p", "p", "present", "present")
_PAUSE, _END = (
    Key("space", "space", "pause", Teacher.toggle_class_pause),
    Key("q", "q", "end", "confirm"),
)
_CLOSE = Key("escape", "esc", "close", Teacher.close_poll)
CLASS_KEYS = (
    _ASK,
    _PAUSE,
    Key("g", "g", "go to", "send"),
    _PRESENT,
    Key("m", "m", "map", Teacher.toggle_map),
    _END,
)
POLL_KEYS = (
    Key("t", "t", "tally", Teacher.show_tally),
    Key("r", "r", "reveal", Teacher.reveal),
    Key("v", "v", "vote again", Teacher.vote_again),
    _CLOSE,
    _PAUSE,
    _PRESENT,
)
_SCROLLING = (
    Key("up", "↑", "", lambda t: t.scroll(-1)),
    Key("down", "↓", "", lambda t: t.scroll(1)),
)
BY_KEY = {
    key.key: key for key in (*CLASS_KEYS, *POLL_KEYS, *_SCROLLING, Key("ctrl+l", "", "", "repaint"))
}
