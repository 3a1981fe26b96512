"""The console: the invitation, then the roster, a poll or the map, then events and keys."""

from textual.app import ComposeResult

from dfc_tui.app.road_screen import TypingScreen
from dfc_tui.app.widgets.hints import draw_prompt
from dfc_tui.app.widgets.panel import Panel
from dfc_tui.classroom.console.class_map import draw_class_map
from dfc_tui.classroom.console.glimpse import draw_glimpse
from dfc_tui.classroom.console.poll_view import draw_poll
from dfc_tui.classroom.console.roster import draw_roster
from dfc_tui.classroom.console.teacher import CLASS_KEYS, POLL_HINTS, Teacher
from dfc_tui.drawing.canvas import BOLD, PLAIN, REVERSE, Canvas


class ConsolePage(Panel):
    DEFAULT_CSS = "ConsolePage { height: 1fr; }"

    def __init__(self, teacher: Teacher, invitation: list[str]) -> None:
        super().__init__(teacher, "console")
        self._teacher, self._invitation = teacher, invitation

    def draw(self, canvas: Canvas) -> None:
        teacher, room, base = self._teacher, self._teacher.room, canvas.theme.base
        self._draw_title(canvas.part(0, 0, canvas.width, 1))
        has_page = teacher.shows_map or room.watched is not None
        shows_poll = room.poll is not None and not has_page
        is_inviting = teacher.shows_invitation or not (shows_poll or has_page)
        invitation = self._invitation if is_inviting else []
        for y, line in enumerate(invitation, 1):
            is_vital = line.startswith(("Connect", "Password"))
            canvas.text(1, y, line, None if is_vital else base.muted, BOLD if is_vital else PLAIN)
        top, event_lines = len(invitation) + 1, 0 if shows_poll else 2 if canvas.height < 30 else 5
        canvas.rule(0, top)
        body = canvas.part(0, top + 1, canvas.width, canvas.height - top - 2 - event_lines)
        if room.poll is not None and shows_poll:
            voters = {student.number for student in room.seats} | room.poll.votes.keys()
            late = [s.name for s in room.seats if s.number not in room.poll.votes]
            draw_poll(body, room.poll, len(voters), late if teacher.names_non_voters else None)
        elif room.watched is not None:
            draw_glimpse(body, room, room.watched)
        elif teacher.shows_map:
            draw_class_map(body, room)
        else:
            teacher.first_line = draw_roster(body, room, teacher.first_line, teacher.shows_scores)
        latest = list(room.events)[-event_lines:] if event_lines else []
        for y, event in enumerate(latest, canvas.height - 1 - len(latest)):
            canvas.text(1, y, event, base.muted)
        self._draw_footer(canvas.part(0, canvas.height - 1, canvas.width, 1))

    def _draw_title(self, line: Canvas) -> None:
        room, base = self._teacher.room, line.theme.base
        x = line.text(1, 0, "dfc-tui class", base.accent, BOLD) + 2
        if room.is_paused:
            x = line.text(x, 0, " everyone is paused ", base.accent, REVERSE) + 2
        if room.record is not None:
            line.text(x, 0, "● recording", base.error)
        counts = {
            "here": len(room.seats),
            "hands up": sum(student.has_hand_up for student in room.seats),
            "stuck": sum(map(room.is_stuck, room.seats)),
            "done": sum(s.has_finished(room.lessons, room.opening[0]) for s in room.seats),
            "gone": len(room.students) - len(room.seats),
            "failed logins": room.logins.failures,
        }
        status = " · ".join(
            f"{count} {name}" for name, count in counts.items() if count or name == "here"
        )
        line.text_right(line.width - 1, 0, status)

    def _draw_footer(self, line: Canvas) -> None:
        teacher, base, x = self._teacher, line.theme.base, 1
        if teacher.prompt is not None:
            draw_prompt(line, teacher.prompt)
        elif teacher.message:
            line.text(1, 0, teacher.message, base.error if teacher.is_error else base.accent)
        else:
            for key in CLASS_KEYS if teacher.room.poll is None else POLL_HINTS:
                if key.hint:
                    x = line.text(x, 0, key.label, emphasis=BOLD) + 1
                    x = line.text(x, 0, key.hint, base.muted) + 2


class ConsoleScreen(TypingScreen):
    def __init__(self, page: ConsolePage) -> None:
        super().__init__()
        self.page = page

    def compose(self) -> ComposeResult:
        yield self.page
