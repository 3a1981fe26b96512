"""The present step of a lesson, or the teacher's question."""

from textual import events

from dfc_tui.app.widgets.panel import Panel
from dfc_tui.control.keys import with_its_key
from dfc_tui.drawing.canvas import BOLD, Canvas, wrap
from dfc_tui.drawing.theme import Theme
from dfc_tui.frame.acts import ANSWER, CONFIRM, Act, Cue
from dfc_tui.frame.card import Card, Line, fitted_lines


class LessonCard(Panel):
    PARTS = ("card",)

    @property
    def _room(self) -> int:
        """The lines for its text that leave a picture and the readings."""
        return self.app.size.height - 12

    def height_at(self, width: int) -> int:
        if self.frame.card is None:
            return 0
        return max(len(self._lines(width)), min(self.frame.card.least_lines, self._room)) + 2

    def on_click(self, event: events.Click) -> None:
        lines = self._lines(self.size.width)
        if event.y == self.size.height - 1:
            card = self.frame.card
            confirms = card and card.cues and card.cues[0].action == CONFIRM
            self.act(Act(CONFIRM, x=card.chosen or 0) if card and confirms else Act("next_step"))
        elif 0 < event.y <= len(lines) and (choice := lines[event.y - 1].choice):
            self.act(Act(ANSWER, x=choice))

    def draw(self, canvas: Canvas) -> None:
        """The card between two rules: its title in the upper, and its keys in the lower."""
        card = self.frame.card
        if card is None:
            return
        base = canvas.theme.base
        last = canvas.height - 1
        canvas.rule(0, 0, canvas.width - 1)
        canvas.text(1, 0, f" {card.title} ", base.accent, BOLD)
        for y, line in enumerate(self._lines(canvas.width)[: last - 1], 1):
            canvas.text(1, y, line.text, base.accent if line.is_accented else None)
        canvas.rule(0, last, canvas.width - 1)
        footer = _footer(card, canvas.width, canvas.theme)
        footer = "" if _is_too_long(footer, canvas.width, canvas.theme) else f" {footer} "
        way_out = with_its_key(card.way_out) if card.way_out else ""
        if way_out and canvas.measure(footer + way_out) + 4 <= canvas.width:
            canvas.text_right(canvas.width - 1, last, f" {way_out} ", base.muted)
        canvas.text(1, last, footer, base.accent)

    def _lines(self, width: int) -> list[Line]:
        card = self.frame.card
        if card is None:
            return []
        theme = self.frame.appearance.theme
        lines = fitted_lines(card, width, self._room, theme)
        footer = _footer(card, width, theme)
        if _is_too_long(footer, width, theme):
            lines += [Line(text, is_accented=True) for text in wrap(footer, width - 2, theme)]
        return lines


def _footer(card: Card, width: int, theme: Theme) -> str:
    """The status, and the keys for what comes next. All but the first give way to fit a line."""
    status = [card.status] if card.status else []
    ways = [_with_keys(cue, card) for cue in card.cues]
    while len(ways) > 1 and _is_too_long("; ".join(status + ways), width, theme):
        ways.pop()
    return "; ".join(status + ways)


def _with_keys(cue: Cue, card: Card) -> str:
    if cue.action == CONFIRM:
        return with_its_key(cue._replace(action="type"))
    if cue.action != ANSWER:
        return with_its_key(cue)
    how = f"press 1 to {len(card.choices)}" if card.choices else "type a number, and enter"
    return f"{cue.outcome}: {how}" if cue.outcome else how


def _is_too_long(footer: str, width: int, theme: Theme) -> bool:
    """Whether a footer is too long for the card's last line, and must stand in the card."""
    return len(wrap(footer, width - 3, theme)) > 1
