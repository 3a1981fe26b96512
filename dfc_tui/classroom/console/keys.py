"""Every key of the console, once. Its last line and its help read this table."""

from collections.abc import Callable
from typing import NamedTuple

from dfc_tui.app.help_pages import Topic
from dfc_tui.classroom.console.teacher import Teacher
from dfc_tui.control.keys import key_label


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
    Key("m", "map", "the students' measured densities on the map", Teacher.toggle_map),
    Key("i", "", "the invitation, for those who come late", Teacher.toggle_invitation),
    Key("c", "", "show or hide each student's score", Teacher.toggle_scores),
    Key("up", "", "scroll the roster up", lambda t: t.scroll(-1)),
    Key("down", "", "scroll it down", lambda t: t.scroll(1)),
    _HELP,
    Key("q", "end", "end the class; it asks first, and so does ctrl+c", "confirm"),
)
POLL_KEYS = (
    Key("t", "tally", "end the vote, and show its tally", Teacher.show_tally),
    Key("r", "reveal", "reveal the answer, which completes that step", Teacher.reveal),
    Key("v", "vote again", "vote again", Teacher.vote_again),
    Key("n", "who", "name those who have not voted", Teacher.toggle_non_voters),
    Key("escape", "close", "close the poll, or the page on top of it", Teacher.close),
)
# fmt: on
POLL_HINTS = (*POLL_KEYS, _PAUSE, _HELP)
BY_KEY = {key.key: key for key in (*CLASS_KEYS, *POLL_KEYS, Key("ctrl+l", "", "", "repaint"))}
_SECTIONS = {"The class": CLASS_KEYS, "A poll": POLL_KEYS}
CONSOLE_HELP = [[Topic.of_keys(title, keys) for title, keys in _SECTIONS.items()]]
