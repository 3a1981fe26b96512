"""A poll on the projector. It names nobody, unless the teacher asks who has not voted."""

from dfc_tui.classroom.server.ledger import Ledger
from dfc_tui.classroom.server.poll import Poll
from dfc_tui.classroom.server.room import Classroom
from dfc_tui.drawing.canvas import BOLD, PLAIN, Canvas, wrap
from dfc_tui.lessons.card import choice_label
from dfc_tui.lessons.toml_table import one_line

_WIDEST = 100
_INDENT = 6
_ROOM_FOR_COUNTS = 26


def draw_poll(canvas: Canvas, room: Classroom, poll: Poll, names_non_voters: bool) -> None:
    """The question, the turnout and the choices, and once it is revealed the explanation."""
    canvas = canvas.part(1, 0, min(canvas.width - 2, _WIDEST), canvas.height)
    y = _draw_paragraph(canvas, 0, one_line(poll.step.text), emphasis=BOLD)
    y = _draw_turnout(canvas, y, room, poll, names_non_voters)
    y = _draw_choices(canvas, y + 1, poll, room.ledger)
    if poll.is_revealed:
        _draw_paragraph(canvas, y + 1, poll.step.explanation)


def _draw_turnout(
    canvas: Canvas, y: int, room: Classroom, poll: Poll, names_non_voters: bool
) -> int:
    """Returns the line below it."""
    base = canvas.theme.base
    votes = room.ledger.votes_in(poll.round)
    late = [student.name for student in room.seats if student.number not in votes]
    turnout = f"{len(votes)} of {len(votes) + len(late)} have voted"
    if poll.round > 1:
        turnout += f" in vote {poll.round}"
    y = _draw_paragraph(canvas, y, turnout, base.accent)
    if names_non_voters:
        y = _draw_paragraph(canvas, y, f"Not yet: {', '.join(late) or 'nobody'}", base.muted)
    return y


def _draw_choices(canvas: Canvas, y: int, poll: Poll, ledger: Ledger) -> int:
    """Each has a line for its bar. Returns the line below them."""
    accent = canvas.theme.base.accent
    indented = canvas.part(_INDENT, 0, canvas.width, canvas.height)
    for number, choice in enumerate(poll.step.choices, 1):
        is_right = poll.is_revealed and number == poll.step.answer
        tick = "✓" if is_right else " "
        canvas.text(0, y, f"{tick} {choice_label(number)}", accent, BOLD)
        if is_right:
            y = _draw_paragraph(indented, y, choice, accent, BOLD)
        else:
            y = _draw_paragraph(indented, y, choice)
        if poll.shows_tally:
            line = indented.part(0, y, indented.width, 1)
            _draw_bar(line, poll, ledger, number - 1, is_right)
        y += 1
    return y


def _draw_paragraph(
    canvas: Canvas, y: int, text: str, color: int | None = None, emphasis: int = PLAIN
) -> int:
    """Returns the line below it."""
    lines = wrap(text, canvas.width, canvas.theme)
    for offset, line in enumerate(lines):
        canvas.text(0, y + offset, line, color, emphasis)
    return y + len(lines)


def _draw_bar(line: Canvas, poll: Poll, ledger: Ledger, index: int, is_right: bool) -> None:
    base = line.theme.base
    tally = poll.tally(ledger)
    share = tally[index] / max(sum(tally), 1)
    length = round(share * max(line.width - _ROOM_FOR_COUNTS, 1))
    color = base.accent if is_right else line.theme.line_color(0)
    x = 0
    if length:
        x = line.text(0, 0, "█" * length, color) + 1
    x = line.text(x, 0, f"{tally[index]} ({share:.0%})")
    if poll.round > 1:
        line.text(x, 0, f", was {poll.tally(ledger, rounds_ago=1)[index]}", base.muted)
