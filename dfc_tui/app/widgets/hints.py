"""The last line: a value being typed, a notice, the followed car, or the first keys to know."""

from collections.abc import Iterator
from typing import NamedTuple

from textual import events

from dfc_tui.app.widgets.panel import Panel
from dfc_tui.control.keys import BY_ID, HELP_LINES, Command, with_its_key
from dfc_tui.drawing.canvas import BOLD, REVERSE, Canvas, wrap
from dfc_tui.drawing.theme import Theme
from dfc_tui.frame.acts import ANSWER, Act
from dfc_tui.frame.frame import Frame
from dfc_tui.frame.parts import Notice, Typing

_MAX_LINES = 3
_ROOM_TO_TYPE = 8
_LINE_OF = {line.id: line for line in HELP_LINES}


class _Hint(NamedTuple):
    """Where room is short, those of the least `importance` give way."""

    label: str
    words: str
    commands: tuple[Command, ...]
    importance: int

    @classmethod
    def of_line(cls, id: str, words: str, importance: int = 0) -> "_Hint":
        """With all the keys of one line of the help."""
        return cls(_LINE_OF[id].label, words, _LINE_OF[id].commands, importance)

    @classmethod
    def of(cls, id: str, words: str, importance: int = 0) -> "_Hint":
        return cls(BY_ID[id].label, words, (BY_ID[id],), importance)


class Hints(Panel):
    PARTS = ("typing", "notice", "followed", "offers", "controls", "card")

    def __init__(self, frame: Frame, id: str) -> None:
        super().__init__(frame, id)
        self._spans: dict[range, Command] = {}

    def height_at(self, width: int) -> int:
        frame = self.frame
        if frame.typing is not None:
            lines = _question_lines(frame.typing, width, frame.appearance.theme)
        else:
            text = notice_in_words(frame.notice) if frame.notice else ""
            lines = wrap(text, width - 2, frame.appearance.theme)
        return min(len(lines), _MAX_LINES)

    def show(self, frame: Frame) -> None:
        way_back = self.frame.clock.way_back
        super().show(frame)
        if frame.clock.way_back != way_back:
            self.redraw()

    def on_click(self, event: events.Click) -> None:
        for span, command in self._spans.items():
            if event.x in span:
                self.act(Act(command.id))
                return

    def draw(self, canvas: Canvas) -> None:
        frame = self.frame
        base = canvas.theme.base
        self._spans = {}
        if frame.typing is not None:
            draw_typing(canvas, frame.typing)
        elif frame.notice is not None:
            lines = wrap(notice_in_words(frame.notice), canvas.width - 2, canvas.theme)
            for y, line in enumerate(lines):
                canvas.text(1, y, line, base.error if frame.notice.is_error else base.accent)
        elif frame.followed:
            x = canvas.text(1, 0, "● ", base.followed)
            canvas.text(x, 0, canvas.first_fit(*frame.followed, width=canvas.width - x - 1))
        else:
            self._draw_keys(canvas)

    def _draw_keys(self, canvas: Canvas) -> None:
        hints = list(_hints_for(self.frame))
        while len(hints) > 2 and sum(len(h.label + h.words) + 3 for h in hints) > canvas.width:
            hints.remove(min(reversed(hints), key=lambda hint: hint.importance))
        x = 1
        for hint in hints:
            after_label = canvas.text(x, 0, hint.label, emphasis=BOLD)
            end = canvas.text(after_label + 1, 0, hint.words, canvas.theme.base.muted)
            after_first_key = x + canvas.measure(hint.commands[0].label)
            self._spans[range(x, after_first_key)] = hint.commands[0]
            self._spans[range(after_first_key, end)] = hint.commands[-1]
            x = end + 2


def _hints_for(frame: Frame) -> Iterator[_Hint]:
    """The keys that would do something just now."""
    free = {control.name: control for control in frame.controls if control.is_free}
    if len(free) > 1:
        yield _Hint.of_line("select_previous", "choose", 1)
    for control in free.values():
        if control.is_chosen:
            yield _Hint.of_line("lower", f"change {control.words}", 3)
            yield _Hint.of("type", "type")
    if "alpha_minus" in free and frame.card is None:
        yield _Hint.of_line("preset_1", "phases")
    if "bottleneck" in free:
        yield _Hint.of("light", "light")
    if cue := frame.clock.way_back:
        yield _Hint.of(cue.action, cue.outcome, 3)
    if frame.offers_action("pause"):
        yield _Hint.of("pause", "pause", 1)
    if frame.offers_action("reset_step"):
        yield _Hint.of_line("reset_step", "reset, skip", 2)
    elif frame.offers_action("lessons") and not frame.offers_action(ANSWER):
        yield _Hint.of("lessons", "lessons", 2)
    yield _Hint.of("help", "help", 4)
    yield _Hint.of("quit", "quit", 4)


def notice_in_words(notice: Notice) -> str:
    return f"{notice.text} ({with_its_key(notice.cue)})" if notice.cue else notice.text


def draw_typing(canvas: Canvas, typing: Typing) -> None:
    """What is typed follows the question's last line."""
    base = canvas.theme.base
    lines = _question_lines(typing, canvas.width, canvas.theme)
    if len(lines) > canvas.height:
        lines = [" ".join(lines)]
    for y, line in enumerate(lines):
        x = canvas.text(1, y, line, base.accent) + 1
    room = max(canvas.width - x - 2, 1)
    x = canvas.text(x, y, typing.text[-room:])
    x = canvas.text(x, y, " ", base.accent, REVERSE)
    canvas.text(x + 2, y, "enter sets, esc cancels", base.muted)


def _question_lines(typing: Typing, width: int, theme: Theme) -> list[str]:
    choices = f" ({' or '.join(typing.choices)})" if typing.choices else ""
    return wrap(typing.question + choices, width - _ROOM_TO_TYPE, theme)
