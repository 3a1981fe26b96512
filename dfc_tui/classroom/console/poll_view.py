"""A poll on the projector. It names nobody, unless the teacher asks who has not voted."""

from dfc_tui.classroom.record.ledger import Poll
from dfc_tui.classroom.server.room import Classroom
from dfc_tui.drawing.canvas import BOLD, PLAIN, Canvas, wrap
from dfc_tui.frame.card import choice_label
from dfc_tui.lessons.question import Bar
from dfc_tui.text.prose import one_line

_WIDEST = 100
_INDENT = 6
_ROOM_FOR_COUNTS = 26


def draw_poll(canvas: Canvas, room: Classroom, poll: Poll, names_non_voters: bool) -> None:
    """The question, the turnout and the choices, and once it is revealed the explanation."""
    canvas = canvas.part(1, 0, min(canvas.width - 2, _WIDEST), canvas.height)
    y = _draw_paragraph(canvas, 0, one_line(poll.question.text), emphasis=BOLD)
    y = _draw_turnout(canvas, y, room, poll, names_non_voters)
    draw_answers = _draw_choices if poll.question.choices else _draw_histogram
    y = draw_answers(canvas, y + 1, poll)
    if poll.is_revealed and room.polled_step is not None:
        _draw_paragraph(canvas, y + 1, room.course.step(room.polled_step).explanation)


def _draw_turnout(
    canvas: Canvas, y: int, room: Classroom, poll: Poll, names_non_voters: bool
) -> int:
    """Returns the line below it."""
    base = canvas.theme.base
    votes = poll.votes()
    late = [student.name for student in room.seats if student.number not in votes]
    turnout = f"{len(votes)} of {len(votes) + len(late)} have voted"
    if poll.round > 1:
        turnout += f" in vote {poll.round}"
    y = _draw_paragraph(canvas, y, turnout, base.accent)
    if names_non_voters:
        y = _draw_paragraph(canvas, y, f"Not yet: {', '.join(late) or 'nobody'}", base.muted)
    return y


def _draw_choices(canvas: Canvas, y: int, poll: Poll) -> int:
    """Each has a line for its bar. Returns the line below them."""
    accent = canvas.theme.base.accent
    indented = canvas.part(_INDENT, 0, canvas.width, canvas.height)
    for number, choice in enumerate(poll.question.choices, 1):
        is_right = poll.is_revealed and number == poll.question.right
        tick = "✓" if is_right else " "
        canvas.text(0, y, f"{tick} {choice_label(number)}", accent, BOLD)
        if is_right:
            y = _draw_paragraph(indented, y, choice, accent, BOLD)
        else:
            y = _draw_paragraph(indented, y, choice)
        if poll.shows_tally:
            line = indented.part(0, y, indented.width, 1)
            _draw_bar(line, poll, poll.tally[number - 1], is_right)
        y += 1
    return y


def _draw_histogram(canvas: Canvas, y: int, poll: Poll) -> int:
    """A line for each bin, and then the right answer. Returns the line below them."""
    if not poll.shows_tally:
        return _draw_paragraph(canvas, y, "Type a number, and press Enter.")
    indent = max((len(bar.label) for bar in poll.tally), default=0) + 2
    for bar in poll.tally:
        canvas.text_right(indent - 2, y, bar.label)
        _draw_bar(canvas.part(indent, y, canvas.width - indent, 1), poll, bar, is_right=False)
        y += 1
    if not poll.is_revealed:
        return y
    votes = poll.votes().values()
    right = sum(bool(poll.question.judge(vote)) for vote in votes)
    outcome = f"✓ {poll.question.verdict(None)} Within that: {right} of {len(votes)}."
    return _draw_paragraph(canvas, y + 1, outcome, canvas.theme.base.accent, BOLD)


def _draw_paragraph(
    canvas: Canvas, y: int, text: str, color: int | None = None, emphasis: int = PLAIN
) -> int:
    """Returns the line below it."""
    lines = wrap(text, canvas.width, canvas.theme)
    for offset, line in enumerate(lines):
        canvas.text(0, y + offset, line, color, emphasis)
    return y + len(lines)


def _draw_bar(line: Canvas, poll: Poll, bar: Bar, is_right: bool) -> None:
    base = line.theme.base
    share = bar.votes / max(len(poll.votes()), 1)
    length = round(share * max(line.width - _ROOM_FOR_COUNTS, 1))
    color = base.accent if is_right else line.theme.line_color(0)
    x = 0
    if length:
        x = line.text(0, 0, "█" * length, color) + 1
    x = line.text(x, 0, f"{bar.votes} ({share:.0%})")
    if poll.round > 1:
        line.text(x, 0, f", was {bar.earlier}", base.muted)
