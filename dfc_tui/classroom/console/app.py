"""The teacher's app: the console, and behind it the road that is presented."""

import time
from functools import partial
from itertools import product

from textual.driver import Driver

from dfc_tui.app.app import DfcApp
from dfc_tui.app.help_screen import HelpScreen
from dfc_tui.app.road_screen import RoadScreen, Typed
from dfc_tui.classroom.console.presenter import Presenter
from dfc_tui.classroom.console.screen import ConsolePage, ConsoleScreen
from dfc_tui.classroom.console.teacher import BY_KEY, CONSOLE_HELP, Teacher
from dfc_tui.classroom.server.poll import Poll
from dfc_tui.classroom.server.room import Classroom
from dfc_tui.control.settings import AppSettings
from dfc_tui.lessons.lesson import Lesson, LessonStep

_CONSOLE_SECONDS = 0.25
_CONFIRM_SECONDS = 5.0


class TeacherApp(DfcApp):
    confirms_quitting = True

    def __init__(
        self,
        room: Classroom,
        invitation: list[str],
        settings: AppSettings,
        driver: type[Driver] | None = None,
    ) -> None:
        self.teacher, self._room, self._presenter = Teacher(room, settings), room, Presenter()
        self._page = ConsolePage(self.teacher, invitation)
        self._asked_to_end = -_CONFIRM_SECONDS
        super().__init__(self.teacher, settings, driver)

    def on_mount(self) -> None:
        self.install_screen(ConsoleScreen(self._page), "console")
        self.push_screen("console")
        self.set_interval(_CONSOLE_SECONDS, self._draw_console)
        self.set_interval(1 / self._room.settings.fps, self._show_slide)

    def press(self, typed: Typed) -> None:
        if self._room.is_presenting or self.teacher.prompt is not None:
            super().press(typed)
        else:
            self.steer(BY_KEY[typed.key].run if typed.key in BY_KEY else lambda _: None)

    def show_changes(self) -> None:
        self._room.update_seats()
        super().show_changes()
        self._draw_console()

    def action_ask(self) -> None:
        entries = [("Type a question of your own", "", partial(Teacher.type_question))]
        for number, lesson in self._lessons_from_the_open_one():
            for index, step in enumerate(lesson.steps):
                if step.choices:
                    ask = partial(Teacher.ask, poll=Poll(step, lesson.name, (number, index)))
                    entries.append((step.text, f"{lesson.name}, step {index + 1}", ask))
        self.offer("Choose a question", entries)

    def action_send(self) -> None:
        entries = []
        for number, lesson in self._lessons_from_the_open_one():
            for index, step in enumerate(lesson.steps or [LessonStep("")]):
                title = f"{lesson.name or 'free play'} {index + 1}"
                send = partial(Teacher.send_everyone_to, number=number, step=index)
                if step.choices:
                    closed = partial(send, is_closed=True)
                    entries.append((f"{title}, closed until its poll", step.text[:70], closed))
                entries.append((title, step.text[:70], send))
        self.offer("Send everyone to", entries)

    def action_students(self) -> None:
        deeds = {"look at": Teacher.look_at, "code of": Teacher.tell_code, "remove": Teacher.remove}
        room, entries = self._room, []
        students = sorted(room.students.values(), key=lambda student: not student.has_hand_up)
        for (words, deed), student in product(deeds.items(), students):
            is_gone = student not in room.seats
            if not (is_gone and deed is Teacher.look_at):
                title = f"{words} {student.name} (student {student.number})" + ", gone" * is_gone
                entries.append((title, "", partial(deed, student=student)))
        self.offer("Choose a student", entries)

    def action_help(self) -> None:
        if self._room.is_presenting:
            super().action_help()
        else:
            self.push_screen(HelpScreen(self.teacher, CONSOLE_HELP))

    async def action_quit(self) -> None:
        """Ctrl+C, which anyone may press to copy the invitation."""
        while not isinstance(self.screen, ConsoleScreen | RoadScreen):
            await self.pop_screen()
        self.steer(lambda _: self.action_confirm("ctrl+c"))

    def action_present(self) -> None:
        self._room.is_presenting, self.teacher.is_paused = True, False
        self._show_slide()
        self.pop_screen()

    def action_confirm(self, key: str = "q") -> None:
        if time.monotonic() - self._asked_to_end < _CONFIRM_SECONDS:
            self.exit()
        self._asked_to_end = time.monotonic()
        self.teacher.say(f"Press {key} again to end the class for everyone.")

    def action_end(self, status: int = 0) -> None:
        """The key that quits the live app only ends the presentation."""
        if status:
            super().action_end(status)
        else:
            self._room.is_presenting, self.teacher.is_paused = False, True
            self.push_screen("console")

    def _lessons_from_the_open_one(self) -> list[tuple[int, Lesson]]:
        return sorted(
            enumerate(self._room.lessons), key=lambda item: item[0] != self._room.opening[0]
        )

    def _draw_console(self) -> None:
        if self._page.is_mounted and not self._room.is_presenting:
            self._page.redraw()

    def _show_slide(self) -> None:
        if self._room.is_presenting:
            links = [seat.link for seat in self._room.seats.values()]
            self._presenter.show(self.teacher.shown, self.teacher.view.viewport, links)
