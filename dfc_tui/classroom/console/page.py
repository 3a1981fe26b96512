"""The console: the invitation, then the roster, a poll or the map, then news and keys."""

from dfc_tui.app.widgets.hints import draw_typing
from dfc_tui.classroom.console.class_map import draw_class_map
from dfc_tui.classroom.console.glimpse import draw_glimpse
from dfc_tui.classroom.console.keys import CLASS_KEYS, POLL_HINTS
from dfc_tui.classroom.console.poll_view import draw_poll
from dfc_tui.classroom.console.qr_code import draw_qr_code, qr_modules
from dfc_tui.classroom.console.roster import draw_roster
from dfc_tui.classroom.console.teacher import Extra, Teacher
from dfc_tui.classroom.server.invitation import Invitation
from dfc_tui.drawing.canvas import BOLD, PLAIN, REVERSE, Canvas, wrap
from dfc_tui.text.wording import counted


class ConsolePage:
    def __init__(self, teacher: Teacher, invitation: Invitation) -> None:
        self._teacher = teacher
        self._room = teacher.room
        self._invitation = invitation

    @property
    def _is_covered(self) -> bool:
        """Whether the map or a student's road lies over the roster or the poll."""
        return self._teacher.extra is Extra.MAP or self._room.watched is not None

    def draw(self, canvas: Canvas) -> None:
        """The title and the footer, and between them the invitation, the roster or the poll."""
        shows_poll = self._room.poll is not None and not self._is_covered
        shows_roster = self._room.poll is None and not self._is_covered
        self._draw_title(canvas.part(0, 0, canvas.width, 1))
        if self._invitation.link and self._teacher.extra is Extra.INVITATION:
            self._draw_with_the_qr_code(canvas.part(0, 1, canvas.width, canvas.height - 2))
            self._draw_footer(canvas.part(0, canvas.height - 1, canvas.width, 1))
            return
        top = 1
        if shows_roster or self._teacher.extra is Extra.INVITATION:
            self._draw_invitation(canvas.part(0, top, canvas.width, len(self._invitation.lines)))
            top += len(self._invitation.lines)
        canvas.rule(0, top)

        last_line = canvas.height - 1
        news_lines = 2 if canvas.height < 30 else 5
        bottom = last_line if shows_poll else last_line - news_lines
        self._draw_body(canvas.part(0, top + 1, canvas.width, bottom - top - 1))
        self._draw_news(canvas.part(0, bottom, canvas.width, last_line - bottom))
        self._draw_footer(canvas.part(0, last_line, canvas.width, 1))

    def _draw_title(self, line: Canvas) -> None:
        room = self._room
        base = line.theme.base
        x = line.text(1, 0, "dfc-tui class", base.accent, BOLD) + 2
        if room.is_paused:
            x = line.text(x, 0, " everyone is paused ", base.accent, REVERSE) + 2
        line.text_right(line.width - 1, 0, self._counts())
        if room.recorder is None:
            return
        if room.recorder.problem:
            line.text(
                x, 0, f" events not saved: {len(room.recorder.unsaved)} ", base.error, REVERSE
            )
        else:
            line.text(x, 0, "● recording", base.error)

    def _counts(self) -> str:
        room = self._room
        here = list(room.seats)
        lesson = room.opening.lesson
        away = [student for student in room.students.values() if student not in room.seats]
        counts = {
            ("hand up", "hands up"): sum(student.has_hand_up for student in here),
            ("stuck", "stuck"): sum(map(room.is_stuck, here)),
            ("done", "done"): sum(room.progress_of(s).has_finished(lesson) for s in here),
            ("gone", "gone"): sum(student.account.has_come for student in away),
            ("away", "away"): sum(not student.account.has_come for student in away),
            ("failed login", "failed logins"): room.logins.failures,
        }
        others = [counted(count, *words) for words, count in counts.items() if count]
        return " · ".join([f"{len(here)} here", *others])

    def _draw_invitation(self, canvas: Canvas) -> None:
        for y, line in enumerate(self._invitation.lines):
            if line.startswith(("Connect", "Password", "Or open")):
                canvas.text(1, y, line, emphasis=BOLD)
            else:
                canvas.text(1, y, line, canvas.theme.base.muted)

    def _draw_with_the_qr_code(self, canvas: Canvas) -> None:
        """The code takes the right half, and each line of the invitation is wrapped beside it."""
        base = canvas.theme.base
        half = canvas.part(0, 0, canvas.width // 2 + 1, canvas.height)
        modules = qr_modules(self._invitation.link, half)
        width = canvas.width - 1
        if modules is not None:
            width -= modules.shape[1]
            draw_qr_code(canvas.part(width, 0, canvas.width, canvas.height), modules)
        paragraphs = [("No QR code fits this terminal.", "")] if modules is None else []
        by_label = {line[:14].strip(): line[14:] for line in self._invitation.lines if "  " in line}
        paragraphs += [("Scan the code, or open", by_label["Or open"])]
        paragraphs += [
            ("Password", by_label["Password"]),
            ("Or in a terminal", by_label["Connect with"]),
        ]
        paragraphs += [(line, "") for line in self._invitation.lines if "  " not in line]
        paragraphs += [("i shows the roster, and the host key.", "")]
        y = 1
        for words, value in paragraphs:
            for text, color, emphasis in ((words, base.muted, PLAIN), (value, base.text, BOLD)):
                for line in wrap(text, width - 2, canvas.theme) if text else ():
                    canvas.text(1, y, line, color, emphasis)
                    y += 1
            y += 1

    def _draw_body(self, canvas: Canvas) -> None:
        teacher = self._teacher
        room = self._room
        if room.watched is not None:
            draw_glimpse(canvas, room, room.watched)
        elif teacher.extra is Extra.MAP:
            draw_class_map(canvas, room)
        elif room.poll is not None:
            draw_poll(canvas, room, room.poll, names_non_voters=teacher.extra is Extra.NON_VOTERS)
        else:
            teacher.first_line = draw_roster(canvas, room, teacher.first_line, teacher.shows_scores)

    def _draw_news(self, canvas: Canvas) -> None:
        """The latest stands at the bottom."""
        lines = reversed(range(canvas.height))
        for y, news in zip(lines, reversed(self._room.news), strict=False):
            canvas.text(1, y, news, canvas.theme.base.muted)

    def _draw_footer(self, line: Canvas) -> None:
        cockpit = self._teacher.cockpit
        base = line.theme.base
        if cockpit.prompt is not None:
            draw_typing(line, cockpit.prompt.typing)
        elif notice := cockpit.notice:
            line.text(1, 0, notice.text, base.error if notice.is_error else base.accent)
        else:
            x = 1
            keys = CLASS_KEYS if self._room.poll is None else POLL_HINTS
            for key in keys:
                if key.hint:
                    x = line.text(x, 0, key.label, emphasis=BOLD) + 1
                    x = line.text(x, 0, key.hint, base.muted) + 2
