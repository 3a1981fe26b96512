"""A poll on the projector. It names nobody, unless the teacher asks who has not voted."""

from dfc_tui.classroom.server.poll import Poll
from dfc_tui.drawing.canvas import BOLD, PLAIN, Canvas, wrap


def draw_poll(canvas: Canvas, poll: Poll, voters: int, late: list[str] | None) -> None:
    theme, base, step = canvas.theme, canvas.theme.base, poll.step
    width, y = min(canvas.width - 2, 100), 0
    for y, line in enumerate(wrap(" ".join(step.text.split()), width, theme), 1):
        canvas.text(1, y - 1, line, emphasis=BOLD)
    again = f" in vote {poll.round}" * (poll.round > 1)
    canvas.text(1, y, f"{len(poll.votes)} of {voters} have voted{again}", base.accent)
    if late is not None:
        for line in wrap(f"Not yet: {', '.join(late) or 'nobody'}", width, theme):
            canvas.text(1, y := y + 1, line, base.muted)
    y += 2
    for number, choice in enumerate(step.choices, 1):
        is_right = poll.is_revealed and number == step.answer
        canvas.text(1, y, f"{'✓' if is_right else ' '} {number}", base.accent, BOLD)
        for line in wrap(choice, width - 5, theme):
            canvas.text(6, y, line, base.accent if is_right else None, BOLD if is_right else PLAIN)
            y += 1
        if poll.shows_tally:
            _draw_bar(canvas.part(6, y, width - 5, 1), poll, number - 1, is_right)
        y += 1
    for line in wrap(step.explanation, width, theme) if poll.is_revealed else ():
        canvas.text(1, y := y + 1, line)


def _draw_bar(line: Canvas, poll: Poll, index: int, is_right: bool) -> None:
    count, base = poll.tally[index], line.theme.base
    share = count / max(len(poll.votes), 1)
    color = base.accent if is_right else line.theme.line_color(0)
    x = line.text(0, 0, "█" * round(share * max(line.width - 26, 1)), color)
    x = line.text(x + bool(x), 0, f"{count} ({share:.0%})")
    if poll.earlier_tallies:
        line.text(x, 0, f", was {poll.earlier_tallies[-1][index]}", base.muted)
