"""One browser's seat: what its page does, and the frames that it gets."""

import dataclasses
import json
import math
import time
import zlib
from collections.abc import Callable
from functools import partial
from typing import Any

from dfc_model import InputError
from dfc_tui.classroom.messages import Did, Had, Looks, Pressed, SeatState, Slide, ToSeat
from dfc_tui.classroom.student.guide import StudentGuide
from dfc_tui.classroom.student.pages import keys
from dfc_tui.classroom.student.pages.wire import Wire
from dfc_tui.control.acting import action_of, action_of_key, carry_out, say_it_has_no_meaning
from dfc_tui.control.keys import BY_ID, BY_KEY, Action
from dfc_tui.frame.acts import REPLY, Act
from dfc_tui.frame.frame import Frame, Window
from dfc_tui.framing.framer import Framer
from dfc_tui.framing.help import PICTURE, WORDS

_MOST_ON_THE_WAY = 30  # frames that a page has not confirmed, which it does every second
_PLOTS_SECONDS = 0.55
_PLOTS_TICKS = 2.5  # On a busy machine, most frames still go without the plots.
_REPORT_SECONDS = 1.0
_LONGEST_TICK = 1.0
_MAP_SIZE = (96, 96)
_MOST_PIXELS = 8000


class PageSeat:
    """`write` takes each message for the page. `tick` is `due` by the monotonic clock."""

    def __init__(self, guide: StudentGuide, write: Callable[[bytes], None]) -> None:
        self.guide = guide
        self.due = math.inf  # until the page has said how it looks
        self._cockpit = guide.cockpit
        self._write = write
        self._framer = Framer(guide.cockpit)
        self._wire = Wire()
        self._looks: Looks | None = None
        self._state: SeatState | None = None
        self._frames_sent = 0
        self._frames_had = 0
        self._done = 0
        self._opens = ""
        self._teacher = _Counter()
        self._last_tick = self._last_plots = self._last_report = time.monotonic()

    def take(self, message: ToSeat) -> None:
        """Act on a message from the page or from the class, and answer with what has changed."""
        match message:
            case Had():
                self._frames_had = message.frames
            case Slide():
                self.guide.watch(message)
            case SeatState():
                self._follow(message)
            case Looks():
                self._use(message)
            case Did() | Pressed():
                carry_out(self._cockpit, partial(self._do, message))
                self._done = message.serial
                self.guide.insist_on_a_name()
                self.guide.report_place()
                self._reply()

    def tick(self, work: float) -> None:
        """Run the road for the time that has passed, within `work` seconds, and send a frame."""
        now = time.monotonic()
        seconds = min(now - self._last_tick, _LONGEST_TICK)
        self._last_tick = now
        self.due = now + 1 / self.guide.settings.fps
        if self._looks is not None and not self._looks.is_hidden:
            self._cockpit.run(seconds, math.inf, work)
            if self._frames_sent - self._frames_had < _MOST_ON_THE_WAY:
                with_plots = now - self._last_plots >= max(_PLOTS_SECONDS, _PLOTS_TICKS * seconds)
                self._last_plots = now if with_plots else self._last_plots
                self._send(self._framer.frame(with_plots))
        if now - self._last_report >= _REPORT_SECONDS:
            self._last_report = now
            self.guide.report_place(with_road=True)
            self.guide.send_glimpse()

    # What the page and the server say

    @property
    def _card_number(self) -> int:
        """The same on any seat, so that an answer can be handed on to another."""
        return zlib.crc32(repr(self.guide.card_id).encode())

    def _do(self, message: Did | Pressed) -> None:
        action = self._action_of(message)
        if isinstance(action, str):
            self.guide.require_no_poll()
            self._opens = action
        elif action is not None:
            action(self._cockpit)

    def _action_of(self, message: Did | Pressed) -> Action | None:
        cockpit = self._cockpit
        # A prompt knows its own card, and a hand is for none.
        is_for_a_prompt = isinstance(message, Pressed) and cockpit.prompt is not None
        is_for_no_card = is_for_a_prompt or getattr(message, "action", "") in (REPLY, "hand")
        if message.card != self._card_number and not is_for_no_card:
            raise InputError("The step had changed, so that was not taken.")
        if isinstance(message, Pressed):
            key = keys.key_from(message.key, message.text)
            action = key and action_of_key(cockpit, *key)
            command = BY_KEY.get(key.name) if key and cockpit.prompt is None else None
        else:
            action = action_of(
                Act(message.action, message.control, message.x, message.y, message.text)
            )
            command = BY_ID.get(message.action)
        return action if command is None or keys.is_on_a_page(command) else say_it_has_no_meaning

    def _follow(self, state: SeatState) -> None:
        """A page's rows cost so little that a busy machine takes only replicas from it."""
        if self._state is None or state.share != self._state.share:
            self._cockpit.use_share(state.share, self.guide.settings.rows_per_second)
        is_news = state.is_news_after(self._state)
        self._state = state
        if is_news:
            self.guide.follow(state)
            self.guide.report_place()
            self._reply()

    def _use(self, looks: Looks) -> None:
        """Fit the frames to the page's size in pixels, and to its colours."""
        earlier = self._looks
        self._looks = looks
        view = self._cockpit.view
        sites = min(max(looks.sites, 1), _MOST_PIXELS)
        rows = min(max(looks.rows, 2), self.guide.settings.limits.rows)
        view.window = Window(sites, rows, has_pixels=True, map_size=_MAP_SIZE)
        if earlier is None or earlier.is_light != looks.is_light:
            view.theme = dataclasses.replace(
                view.theme, background="light" if looks.is_light else "dark"
            )
        if looks.is_colorblind != (earlier is not None and earlier.is_colorblind):
            palette = "colorblind" if looks.is_colorblind else self.guide.settings.theme.palette
            view.theme = dataclasses.replace(view.theme, palette=palette)
        if earlier is None or earlier.is_hidden:
            self._last_tick = time.monotonic()
        self.due = 0.0

    # What the page gets

    def _reply(self) -> None:
        """The card and the controls go at once, and the road with its next tick."""
        self._last_plots = -math.inf
        if self._looks is not None and self._frames_sent - self._frames_had < 10 * _MOST_ON_THE_WAY:
            self._send(self._framer.reply())

    def _send(self, frame: Frame) -> None:
        """Write the parts of the frame that the page does not have yet, if there are any."""
        more = {
            "done": self._done,
            "cardNumber": self._card_number,
            "teacher": self._teacher.see(self.guide.teachers_word),
            "hold": self.guide.why_locked,
        }
        changes = self._wire.changes(frame, self._cockpit.view.window.sites, **more)
        if not self._frames_sent:
            changes["welcome"] = self._welcome()
        if self._opens:
            changes["opens"] = self._opens
            self._opens = ""
        if changes:
            self._frames_sent += 1
            text = json.dumps({"kind": "frame", **changes}, separators=(",", ":"))
            self._write(text.encode() + b"\n")

    def _welcome(self) -> dict[str, Any]:
        lessons = enumerate(self.guide.lessons)
        return {
            "picture": PICTURE,
            "words": WORDS,
            "keys": keys.help_on_keys(),
            "namedKeys": list(keys.NAMED_KEYS),
            "nudgeKeys": [keys.label_on_a_page(action) for action in ("lower", "raise")],
            "lessons": [(index, each.title, each.summary) for index, each in lessons if each.title],
        }


class _Counter:
    """Counts how often what it sees has changed."""

    count = 0
    _seen: object = None

    def see(self, thing: object) -> int:
        self.count += thing != self._seen
        self._seen = thing
        return self.count
