"""The present step of a lesson, or the teacher's question."""

from textual import events

from dfc_tui.app.widgets.panel import Panel
from dfc_tui.control.keys import label_of
from dfc_tui.drawing.canvas import BOLD, Canvas, wrap
from dfc_tui.drawing.theme import Theme
from dfc_tui.lessons.card import Card, Line, fitted_lines, most_lines


class LessonCard(Panel):
    @property
    def _card(self) -> Card | None:
        return self.controller.guide.card(
            label_of("next_step"), f"{label_of('leave_lesson')} leaves"
        )

    @property
    def _room(self) -> int:
        """The lines for its text that leave a picture and the readings."""
        return self.app.size.height - 12

    def height_at(self, width: int) -> int:
        lines = len(self._lines(width))
        if not lines:
            return 0
        player = self.controller.shelf.player
        if player is not None and player.step.span:
            # The explanation must not push a part of the event out of the picture.
            lines = max(lines, most_lines(player.step, width, self.controller.view.theme))
            lines = min(lines, max(self._room, len(self._lines(width))))
        return lines + 2

    def on_click(self, event: events.Click) -> None:
        lines = self._lines(self.size.width)
        if event.y == self.size.height - 1:
            self.steer(lambda c: c.turn_page(1))
        elif 0 < event.y <= len(lines):
            choice = lines[event.y - 1].choice
            if choice:
                self.steer(lambda c: c.guide.answer(choice))

    def draw(self, canvas: Canvas) -> None:
        card = self._card
        if card is None:
            return
        base = canvas.theme.base
        last = canvas.height - 1
        canvas.rule(0, 0, canvas.width - 1)
        canvas.text(1, 0, f" {card.title} ", base.accent, BOLD)
        for y, line in enumerate(self._lines(canvas.width)[: last - 1], 1):
            canvas.text(1, y, line.text, base.accent if line.is_accented else None)
        canvas.rule(0, last, canvas.width - 1)
        footer = "" if _is_too_long(card.footer, canvas.width, canvas.theme) else f" {card.footer} "
        if card.corner and canvas.measure(footer + card.corner) + 4 <= canvas.width:
            canvas.text_right(canvas.width - 1, last, f" {card.corner} ", base.muted)
        canvas.text(1, last, footer, base.accent)

    def _lines(self, width: int) -> list[Line]:
        card = self._card
        if card is None:
            return []
        theme = self.controller.view.theme
        lines = fitted_lines(card, width, self._room, theme)
        if _is_too_long(card.footer, width, theme):
            lines += [Line(text, is_accented=True) for text in wrap(card.footer, width - 2, theme)]
        return lines


def _is_too_long(footer: str, width: int, theme: Theme) -> bool:
    """For the card's last line. It then stands in the card itself."""
    return len(wrap(footer, width - 3, theme)) > 1
