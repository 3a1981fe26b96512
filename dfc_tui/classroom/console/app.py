"""The teacher's app: the console, and behind it the road that is presented."""

from collections.abc import Callable, Iterator

from textual.driver import Driver

from dfc_tui.app.app import DfcApp
from dfc_tui.app.help_pages import HelpPages
from dfc_tui.app.menu import Entry, Menu
from dfc_tui.app.widgets.cover import DrawPage, Typed
from dfc_tui.classroom.console.keys import BY_KEY, CONSOLE_HELP
from dfc_tui.classroom.console.page import ConsolePage
from dfc_tui.classroom.console.presenter import Presenter
from dfc_tui.classroom.console.teacher import Teacher
from dfc_tui.classroom.messages import StepId
from dfc_tui.classroom.server.invitation import Invitation
from dfc_tui.classroom.server.room import Classroom
from dfc_tui.control.keys import Action
from dfc_tui.control.settings import AppSettings
from dfc_tui.frame.parts import Notice
from dfc_tui.lessons.lesson import LessonStep
from dfc_tui.text.prose import one_line

_CONSOLE_SECONDS = 0.25


class TeacherApp(DfcApp):
    confirms_quitting = True

    def __init__(
        self,
        room: Classroom,
        invitation: Invitation,
        settings: AppSettings,
        driver: type[Driver] | None = None,
    ) -> None:
        self.teacher = Teacher(room, settings)
        self._room = room
        if invitation.link:
            self.teacher.toggle_invitation()  # its QR code stays until the teacher moves on
        self._presenter = Presenter(self.teacher.cockpit)
        self._console = ConsolePage(self.teacher, invitation)
        self._warning: Notice | None = None
        self._is_warned = False
        self._slides_owed = 1.0
        super().__init__(self.teacher.cockpit, driver)

    @property
    def covering_page(self) -> DrawPage | None:
        if self.popup is None and not self._room.is_presenting:
            return self._console.draw
        return super().covering_page

    def on_mount(self) -> None:
        self.call_later(self.draw_cover)
        self.set_interval(_CONSOLE_SECONDS, self._refresh_console)
        self.set_interval(1 / self._room.settings.fps, self._show_slide)

    def press(self, typed: Typed) -> None:
        if self._room.is_presenting or self.cockpit.prompt is not None:
            super().press(typed)
        elif typed.key in BY_KEY:
            run = BY_KEY[typed.key].run
            self.steer(run if isinstance(run, str) else self._deed(run))
        else:
            self.tell("")

    def steer(self, action: Action) -> None:
        """The class ends only while the warning of that is on the screen."""
        self._is_warned = self._warning is not None and self.cockpit.notice is self._warning
        super().steer(action)

    def show_changes(self) -> None:
        self._room.update_seats()
        super().show_changes()

    def action_ask(self) -> None:
        entries = [Entry("Type a question of your own", self._deed(Teacher.type_question))]
        for at, name, step in self._steps_from_the_open_lesson():
            if step.question:
                title = f"{name} {at.step + 1}"
                entries.append(self._entry(title, self._deed(Teacher.ask, at), at, step))
        self.open_popup(Menu("Choose a question", entries))

    def action_send(self) -> None:
        """A question comes closed first, since one that was seen open cannot be taken back."""
        entries = []
        for at, name, step in self._steps_from_the_open_lesson():
            title = f"{name} {at.step + 1}"
            send = self._deed(Teacher.send_everyone_to, at)
            if step.question:
                closed = self._deed(Teacher.send_everyone_to, at, is_closed=True)
                entries.append(self._entry(f"{title}, closed until its poll", closed, at, step))
                title += ", open"
            entries.append(self._entry(title, send, at, step))
        self.open_popup(Menu("Send everyone to", entries))

    def action_students(self) -> None:
        room = self._room
        hands_first = sorted(room.students.values(), key=lambda student: not student.has_hand_up)
        deeds = {"look at": Teacher.look_at, "code of": Teacher.tell_code, "remove": Teacher.remove}
        entries = []
        for words, deed in deeds.items():
            for student in hands_first:
                title = f"{words} {student.name} (student {student.number})"
                if student in room.seats:
                    entries.append(Entry(title, self._deed(deed, student)))
                elif deed is not Teacher.look_at:
                    entries.append(Entry(f"{title}, gone", self._deed(deed, student)))
        self.open_popup(Menu("Choose a student", entries))

    def action_help(self) -> None:
        if self._room.is_presenting:
            super().action_help()
        else:
            self.open_popup(HelpPages(CONSOLE_HELP, self.cockpit.simulation.seed))

    async def action_quit(self) -> None:
        """Ctrl+C, which anyone may press to copy the invitation."""
        self.popup = None
        self.steer(lambda _: self.action_confirm("ctrl+c"))

    def action_present(self) -> None:
        self._room.is_presenting = True
        self.cockpit.pause(False)
        self._room.update_seats()
        self._slides_owed = 1.0
        self._show_slide()

    def action_confirm(self, key: str = "q") -> None:
        if self._is_warned:
            self.exit()
        self.cockpit.say(f"Press {key} again to end the class for everyone.")
        self._warning = self.cockpit.notice

    def action_end(self, status: int = 0) -> None:
        """The key that quits the live app only ends the presentation."""
        if status:
            super().action_end(status)
        else:
            self._room.is_presenting = False
            self.cockpit.pause()

    def _entry(self, title: str, action: Action, at: StepId, step: LessonStep) -> Entry:
        """The console is projected, and a step's text may hold the answer to an earlier one."""
        room = self._room
        earlier = (room.course.tasks.get(StepId(at.lesson, index)) for index in range(at.step))
        for task in earlier:
            if task and task.question and task.id not in room.ledger.revealed:
                about = f"Its text is left out, until step {task.step} is revealed."
                return Entry(title, action, about, unseen=one_line(step.text))
        return Entry(title, action, one_line(step.text))

    def _deed(self, method: Callable[..., None], *values: object, **keywords: object) -> Action:
        """A method of the Teacher, as an action of this app."""
        return lambda _: method(self.teacher, *values, **keywords)

    def _steps_from_the_open_lesson(self) -> Iterator[tuple[StepId, str, LessonStep]]:
        """Each step with its lesson's name. A scenario counts as one step without words."""
        lessons = self._room.lessons
        open_one = self._room.opening.lesson
        open_one_first = sorted(range(len(lessons)), key=lambda number: number != open_one)
        for number in open_one_first:
            lesson = lessons[number]
            for index, step in enumerate(lesson.steps or [LessonStep("")]):
                yield StepId(number, index), lesson.name or "free play", step

    def _refresh_console(self) -> None:
        if self.pacer.is_ready():
            self.draw_cover()

    def _show_slide(self) -> None:
        """Send the teacher's road to the seats, only as often as they can draw it."""
        self._slides_owed += self._room.share
        if self._room.is_presenting and self._slides_owed >= 1:
            self._slides_owed = 0.0
            self._presenter.show(seat.link for seat in self._room.seats.values())
