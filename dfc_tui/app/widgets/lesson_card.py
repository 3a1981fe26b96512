"""The present step of a lesson."""

from typing import NamedTuple

from textual import events

from dfc_tui.app.widgets.panel import Panel
from dfc_tui.control.keys import label_of
from dfc_tui.drawing.canvas import BOLD, Canvas, wrap
from dfc_tui.lessons.player import Player

_WIDEST = 110


class _Line(NamedTuple):
    text: str
    color: int | None = None
    choice: int | None = None


class LessonCard(Panel):
    def height_at(self, width: int) -> int:
        player = self.controller.player
        return 0 if player is None else len(self._lines(player, width)) + 2

    def on_click(self, event: events.Click) -> None:
        if (player := self.controller.player) is None:
            return
        lines = self._lines(player, self.size.width)
        choice = lines[event.y - 1].choice if 0 < event.y <= len(lines) else None
        if choice is not None:
            self.steer(lambda _: player.choose(choice))
        elif event.y > len(lines):
            self.steer(lambda c: c.turn_page(1))

    def draw(self, canvas: Canvas) -> None:
        if (player := self.controller.player) is None:
            return
        ground, last = canvas.theme.ground, canvas.height - 1
        canvas.rule(0, 0)
        end = canvas.text(1, 0, f" {player.lesson.title} ", ground.accent, BOLD)
        canvas.text(end, 0, f"{player.index + 1}/{len(player.lesson.steps)} ", ground.muted)
        for y, line in enumerate(self._lines(player, canvas.width)[: last - 1], 1):
            canvas.text(1, y, line.text, line.color)
        canvas.rule(0, last)
        canvas.text_right(
            canvas.width - 1, last, f" {label_of('leave the lesson')} leaves ", ground.muted
        )
        canvas.text(1, last, f" {_next_move(player)} ", ground.accent)

    def _lines(self, player: Player, width: int) -> list[_Line]:
        theme, step, width = self.controller.theme, player.step, min(width - 2, _WIDEST)

        def lines(text: str, color: int | None = None) -> list[_Line]:
            return [_Line(line, color) for line in wrap(text, width, theme)] if text else []

        if player.is_done and (step.choices or step.goal):
            return lines(_verdict(player), theme.ground.accent) + lines(step.explanation)
        choices = [
            _Line(f"  {number if not index else ' '}  {line}", None, number)
            for number, choice in enumerate(step.choices, 1)
            for index, line in enumerate(wrap(choice, width - 5, theme))
        ]
        return lines(step.text) + choices + lines(step.explanation if player.is_done else "")


def _verdict(player: Player) -> str:
    step = player.step
    if step.answer is None:
        return "✓ Goal met."
    right = step.choices[step.answer - 1]
    return f"✓ Yes: {right}" if player.chosen == step.answer else f"✗ Not quite. It is: {right}"


def _next_move(player: Player) -> str:
    if player.is_done:
        is_last = player.index + 1 == len(player.lesson.steps)
        return f"{label_of('lesson: next step')} {'ends the lesson' if is_last else 'goes on'}"
    if player.step.choices:
        return f"predict: press 1 to {len(player.step.choices)}"
    return f"goal: {player.progress()}"
