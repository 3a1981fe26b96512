"""The system's Chromium as a student's laptop or phone."""

import json
import re
import shutil
from contextlib import contextmanager

from playwright.sync_api import expect, sync_playwright

from dfc_model.model.parameters import SETTABLE
from tests.support.commands import require
from tests.support.lessons import SWITCH_FEEDBACK, changes_in

WEB = "--web --web-port 0"
UPRIGHT = {"width": 390, "height": 750}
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
    """`faults` gathers the page's errors, and every request that leaves the class's server.

    `frame` has the latest of each part that was sent.
    """

    def __init__(self, browser, room, device=PHONE, context=None, prepare=None, **options):
        self.context = context or browser.new_context(**{"color_scheme": "dark"} | device | options)
        self.context.set_default_timeout(PATIENCE)
        self.page = self.context.new_page()
        self.is_touch = device.get("has_touch", False)
        self.faults = []
        self.sockets = []
        self.frame = {}
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on("request", lambda r: r.url.startswith(room.url) or self.faults.append(r.url))
        self.page.on("websocket", self._listen_in)
        if prepare:
            prepare(self.page)
        self.page.goto(f"{room.url}#{room.password}")

    def _listen_in(self, socket):
        self.sockets.append(socket)
        socket.on("framereceived", lambda text: self.frame.update(json.loads(text)))

    def join(self, name):
        self.page.locator("#name").fill(name)
        self.press("Join")
        return self

    def button(self, label):
        return self.page.get_by_role("button", name=label, exact=True)

    def press(self, *labels):
        for label in labels:
            self.button(label).tap() if self.is_touch else self.button(label).click()

    def type(self, label, text):
        field = self.page.get_by_label(label, exact=True)
        field.fill(text)
        field.press("Enter")

    def sees(self, text):
        expect(self.page.get_by_text(text).filter(visible=True).first).to_be_visible()

    def has(self, symbol, text):
        """Wait for the value beside a slider."""
        expect(self.page.get_by_label(f"value of {symbol}", exact=True)).to_have_value(text)

    def waits_until(self, is_true):
        """It gets the `frame`."""
        for _ in range(PATIENCE // 30):
            if self.frame.get("welcome") and is_true(self.frame):
                return
            self.page.wait_for_timeout(30)
        raise AssertionError(f"never true of {self.frame['card']} and {self.frame['controls']}")

    def open_lesson(self, lesson):
        self.press("More", "Lessons", lesson.title)
        self.sees(f"{lesson.title} ")

    def do(self, step, moves):
        """By touch alone."""
        if step.question and step.question.choices:
            self.press(step.question.words(step.question.right), "Confirm")
        elif step.question:
            typed = step.question.words(step.question.right).replace(".", ",")
            self.page.get_by_label("Your answer").fill(typed)
            self.press("Send")
        elif step.goal:
            if step.goal.first and step.goal.first.hint.startswith("first"):  # the road does that
                self.sees(step.goal.hint or "needs ")
            for change in changes_in(moves.pop(0)):
                self._make(change)
        if step.is_task:
            self.sees(re.compile("^✓"))

    def _make(self, change):
        if change == SWITCH_FEEDBACK:
            self.press("Feedback")
        elif change in ({"bottleneck": 0}, {"bottleneck": 1}):
            self.press("Red light")
        else:
            for name, value in change.items():
                self.type(f"value of {SETTABLE[name].symbol}", str(value))
        if "ring" in change:  # a point counts once it has been measured
            self.waits_until(lambda f: change["ring"] in [x for x, *_ in f["map"]["points"]])
