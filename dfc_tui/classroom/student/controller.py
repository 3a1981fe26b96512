"""A student's controller, which also obeys the teacher and reports to the server."""

import base64
import dataclasses
import time
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from dfc_model import InputError, Parameters
from dfc_tui.classroom.limits import LONGEST_NAME, style_of
from dfc_tui.classroom.messages import (
    GLIMPSE_ROWS,
    GLIMPSE_SITES,
    Place,
    Question,
    SeatState,
    Slide,
)
from dfc_tui.control.controller import Controller
from dfc_tui.control.prompt import Prompt
from dfc_tui.control.settings import AppSettings
from dfc_tui.drawing.density_view import binned
from dfc_tui.drawing.theme import COLOR_DEPTHS
from dfc_tui.lessons.card import Card, verdict_on
from dfc_tui.lessons.lesson import Lesson
from dfc_tui.simulation.history import Snapshot
from dfc_tui.text.wording import short_number

_KEPT_ROWS = 300
_RESULT_SECONDS = 20.0  # for which the outcome of a poll stays, if no key takes it away
_SETTLED = 10  # × L time units, before a density goes on the class's map


class StudentController(Controller):
    def __init__(
        self,
        lessons: Sequence[Lesson],
        settings: AppSettings,
        send: Callable[[dict[str, Any]], None],
    ) -> None:
        self._send = send
        self._seat_state = SeatState()
        self._result_until = 0.0
        self._slide: Snapshot | None = None
        self._reported: dict[str, Any] = {}
        self._teachers_zoom: object = None
        super().__init__(lessons, settings)

    @property
    def shown(self) -> Snapshot:
        return self._slide if self._seat_state.is_presenting and self._slide else super().shown

    @property
    def is_still(self) -> bool:
        return not self._seat_state.is_presenting and (self.is_paused or self._seat_state.is_paused)

    @property
    def question(self) -> Question | None:
        """The poll that is on the screen. Once revealed, it gives way to the lesson."""
        question = self._seat_state.question
        is_over = question and question.is_revealed and time.monotonic() > self._result_until
        return None if is_over else question

    @property
    def hidden(self) -> tuple[str, ...]:
        question = self.question
        own = () if self._seat_state.is_presenting else super().hidden
        return own + (question.step.hide if question and not question.is_revealed else ())

    @property
    def asks_a_question(self) -> bool:
        return self.question is not None or super().asks_a_question

    @property
    def _place(self) -> tuple[int | None, int]:
        return self.shelf.opened, self.shelf.player.index if self.shelf.player else 0

    @property
    def _waits_for_the_vote(self) -> bool:
        return self._place == self._seat_state.closed_step

    def card(self, next_key: str, corner: str) -> Card | None:
        if self.question is not None:
            return _card_of(self.question, next_key)
        if self._seat_state.is_presenting:
            return None
        card = super().card(next_key, corner)
        if card and self.shelf.player and self._waits_for_the_vote:
            step, footer = self.shelf.player.step, "think about it: the vote comes soon"
            return Card(step.text, step.choices, title=card.title, footer=footer)
        return card

    def press_digit(self, digit: int) -> None:
        if (question := self.question) is None:
            self._require_open_step()
            super().press_digit(digit)
        elif question.tally is not None:
            raise InputError("This vote is closed.")
        elif digit > len(question.step.choices):
            raise InputError(f"Vote with a digit from 1 to {len(question.step.choices)}.")
        else:
            self._send({"kind": "vote", "serial": question.serial, "choice": digit})

    def turn_page(self, direction: int, skips: bool = False) -> None:
        if self.question is not None and self.question.is_revealed:
            self._result_until = 0.0
            return
        self.require_no_poll()
        if direction > 0:
            self._require_open_step()
        super().turn_page(direction, skips)

    def require_no_poll(self) -> None:
        if self.question is not None and not self.question.is_revealed:
            raise InputError("That has to wait until after the teacher's question.")

    def _require_open_step(self) -> None:
        if self._waits_for_the_vote:
            raise InputError("This question is closed until your teacher opens the vote.")

    def toggle_hand(self) -> None:
        self._send({"kind": "hand", "is_up": not self._seat_state.has_hand_up})

    def ask_for_name(self) -> None:
        self.prompt = Prompt(
            "Your name:", lambda name: self._send({"kind": "name", "name": name}), 2 * LONGEST_NAME
        )

    def ask_for_code(self) -> None:
        self.prompt = Prompt(
            "The code from your earlier screen:",
            lambda code: self._send({"kind": "code", "code": code}),
        )

    def follow(self, seat_state: SeatState) -> None:
        before, self._seat_state = self._seat_state, seat_state
        if seat_state.is_presenting and not before.is_presenting:
            self._own_viewport, self._teachers_zoom = self.view.chosen, None
        elif before.is_presenting and not seat_state.is_presenting:
            self.view.chosen = self._own_viewport
        if seat_state.move is not None and seat_state.move != before.move:
            self._go_to(seat_state.move[1])
        was_locked = self.why_locked
        self.why_locked = (
            "The teacher is presenting." if seat_state.is_presenting
            else "The teacher has paused the class." if seat_state.is_paused else ""
        )  # fmt: skip
        self.banner = (
            f"{seat_state.name} · code {seat_state.code}" + " · hand up" * seat_state.has_hand_up
        )
        if seat_state.style != before.style:
            style = style_of(seat_state.style)
            style |= {"colors": COLOR_DEPTHS[style["colors"]]} if "colors" in style else {}
            self.view.theme = dataclasses.replace(self.view.theme, **style)
        question, earlier = seat_state.question, before.question
        is_news = (question and question.serial) != (earlier and earlier.serial)
        if question and question.is_revealed and (is_news or not (earlier and earlier.is_revealed)):
            self._complete(question)
        if self.why_locked != was_locked or (question and is_news):
            self.prompt = None  # or it would take the digit of a vote
            self.say(self.why_locked)
        if seat_state.notice is not None and seat_state.notice != before.notice:
            self.say(seat_state.notice[1])

    def _complete(self, question: Question) -> None:
        """A student who is at the question's own step sees its outcome there, and can go on."""
        is_there = question.source == self._place
        self._result_until = 0.0 if is_there else time.monotonic() + _RESULT_SECONDS
        if question.source is not None:
            lesson, step = question.source
            self.shelf.player_of(lesson).answers.setdefault(step, question.vote or 0)

    def watch(self, slide: Slide) -> None:
        """The teacher's zoom is followed when it changes, and may be left in between."""
        self._slide, viewport = _continued(self._slide, slide.snapshot), slide.viewport
        zoom = viewport.length, viewport.sites
        if self._seat_state.is_presenting and self._teachers_zoom != zoom:
            self._teachers_zoom, self.view.chosen, viewport.rows_back = zoom, viewport, 0

    def report(self, with_density: bool = False) -> None:
        """Tell the server what has changed, once it has said where this seat belongs."""
        if not self._seat_state.code:
            return
        player, simulation = self.shelf.player, self.simulation
        place: dict[str, Any] = {
            "kind": "place",
            "lesson": self.shelf.opened,
            "parameters": dataclasses.asdict(simulation.parameters) | {"entry_rates": None},
            "ring": simulation.scene.ring,
        }
        if player is not None:
            place |= {
                "step": player.index,
                "answers": list(player.answers.items()),
                "met": sorted(player.met),
            }
        road = {"parameters": None, "ring": None}
        is_moved = place | road != self._reported | road
        if is_moved or (with_density and place != self._reported):  # a held key would flood it
            self._send(place)
            self._reported = place
        average, parameters = simulation.history.average, simulation.parameters
        has_point = average.age > _SETTLED * parameters.length and not parameters.entry_rates
        if with_density and has_point and not self.is_still:
            self._send({"kind": "point", "density": average.density})

    def send_glimpse(self) -> None:
        """While the teacher looks, the latest rows of this student's own diagram."""
        if not self._seat_state.is_watched:
            return
        simulation, player = self.simulation, self.shelf.player
        rows, average = list(simulation.history.rows)[-GLIMPSE_ROWS:], simulation.history.average
        length, view = simulation.parameters.length, simulation.scene.view
        width = min(length, GLIMPSE_SITES)
        if has_cars := width == length and all(row.kinds is not None for row in rows):
            cells = np.array([row.kinds for row in rows])
        else:
            cells = np.array([binned(row.shown(view)[0].astype(float), width) for row in rows])
        status = f"density {average.density:.3f}, current {average.current:.3f}, "
        status += f"travel time {short_number(average.travel_time or 0)}"
        if player and player.step.goal and not player.is_done:
            status += f" · goal: {player.progress()}"
        data = base64.b64encode(cells.astype(np.uint8).tobytes()).decode()
        picture = {"rows": data, "width": width, "has_cars": has_cars}
        self._send({"kind": "glimpse", "status": status} | picture)

    def _go_to(self, place: Place) -> None:
        self.why_locked, self.prompt = "", None
        for number in place.answers.keys() | place.met.keys():
            player = self.shelf.player_of(number)
            player.answers |= place.answers.get(number, {})
            player.met |= place.met.get(number, set())
        if place.lesson is None:
            self.leave_lesson()
        else:
            self.open_lesson(place.lesson, place.step)
        with suppress(InputError):
            if place.parameters:
                table: dict[str, Any] = {"entry_rates": self.simulation.parameters.entry_rates}
                road = Parameters(**place.parameters | table)
                self.simulation.update(parameters=road, ring=place.ring)
        self._reported = {}


def _card_of(question: Question, next_key: str) -> Card:
    step, vote = question.step, question.vote
    title = "Your teacher asks" + f", vote {question.round}" * (question.round > 1)
    if question.tally is None:
        footer = "voted; a digit changes it" if vote else f"vote: press 1 to {len(step.choices)}"
        return Card(step.text, step.choices, vote, title=title, footer=footer)
    footer = f"{next_key} goes on" if question.is_revealed else "the votes are in"
    if question.is_revealed and step.answer is not None:
        return Card(step.text, (), None, verdict_on(step, vote), step.explanation, title, footer)
    counted = (f"{text}  ({n})" for text, n in zip(step.choices, question.tally, strict=True))
    return Card(step.text, tuple(counted), vote, "", step.explanation, title, footer)


def _continued(last: Snapshot | None, new: Snapshot) -> Snapshot:
    """The new slide, with the rows from earlier ones that lead up to its own."""
    earlier = last.roads if last is not None and last.run == new.run else []
    for before, road in zip(earlier, new.roads, strict=False):
        if before.row_count == road.row_count - len(road.rows):
            road.rows = deque([*before.rows, *road.rows], _KEPT_ROWS)
    return new
