"""The system's Chromium as a student's laptop or phone."""

import shutil
from contextlib import contextmanager

from playwright.sync_api import expect, sync_playwright

from tests.support.commands import require
from tests.support.lessons import SWITCH_FEEDBACK, changes_in

WEB = "--web --web-port 0"
UPRIGHT = {"width": 390, "height": 844}
SIDEWAYS = {"width": 844, "height": 390}
PHONE = {"viewport": UPRIGHT, "device_scale_factor": 3, "is_mobile": True, "has_touch": True}
LAPTOP = {"viewport": {"width": 1366, "height": 700}}
PATIENCE = 60_000  # milliseconds

expect.set_options(timeout=PATIENCE)


@contextmanager
def chromium():
    require("chromium")
    with sync_playwright() as playwright:
        # Without these it would call its maker's servers.
        flags = ["--disable-background-networking", "--disable-component-update", "--no-pings"]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)
        try:
            yield browser
        finally:
            browser.close()


class Student:
    """`faults` gathers the page's errors, and every request that leaves the class's server."""

    def __init__(self, browser, room, device=PHONE, context=None, **options):
        self.context = context or browser.new_context(**device | options)
        self.context.set_default_timeout(PATIENCE)
        self.page = self.context.new_page()
        self.is_touch = device.get("has_touch", False)
        self.faults = []
        self.sockets = []
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on("request", lambda r: r.url.startswith(room.url) or self.faults.append(r.url))
        self.page.on("websocket", self.sockets.append)
        self.page.goto(f"{room.url}#{room.password}")

    def join(self, name):
        self.page.get_by_label("Your name").fill(name)
        self.press("Join")
        return self

    def press(self, label):
        button = self.page.get_by_role("button", name=label, exact=True)
        button.tap() if self.is_touch else button.click()

    def type(self, label, text):
        field = self.page.get_by_label(label, exact=True)
        field.fill(text)
        field.locator("..").get_by_role("button").tap()

    def sees(self, text):
        expect(self.page.get_by_text(text).filter(visible=True).first).to_be_visible()

    @property
    def picture(self):
        """The text that the canvas shows."""
        return self.page.evaluate("import('./page.js').then((page) => page.grid.text)")

    def pictures(self, *texts):
        """Wait for any of them."""
        for _ in range(PATIENCE // 100):
            if any(text in self.picture for text in texts):
                return
            self.page.wait_for_timeout(100)
        raise AssertionError(f"none of {texts} in:\n{self.picture}")

    def open_lesson(self, lesson):
        self.press("More")
        self.press(lesson.title)

    def do(self, step, moves):
        """By touch alone."""
        if step.question and step.question.choices:
            self.press(step.question.words(step.question.right))
        elif step.question:
            self.type("Your answer", step.question.words(step.question.right).replace(".", ","))
        elif step.goal:
            if step.goal.first and step.goal.first.hint.startswith("first"):  # the road does that
                self.sees(step.goal.hint or "needs ")
            *earlier, last = changes_in(moves.pop(0))
            for change in earlier:  # points on a ring, which count once they have been measured
                self._make(change)
                self.pictures(f"ρ {change['ring']:.2f}")
                self.page.wait_for_timeout(500)
                self.pictures("measured", "cars, ")  # which follows once the goal is met
            self._make(last)
        if step.is_task:
            self.sees("✓")

    def _make(self, change):
        if change == SWITCH_FEEDBACK:
            self.press("Feedback (P)")
        elif change in ({"bottleneck": 0}, {"bottleneck": 1}):
            self.press("Red light (y)")
        else:
            for name, value in change.items():
                self.page.get_by_role("combobox").select_option(f"choose {name}")
                self.type("value", str(value))
