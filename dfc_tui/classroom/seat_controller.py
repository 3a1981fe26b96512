"""A student's controller, which also obeys the teacher and reports to the server."""

import dataclasses
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from dfc_model import InputError, Parameters
from dfc_tui.classroom.caps import LONGEST_NAME
from dfc_tui.classroom.orders import Orders, Place, Question, Slide
from dfc_tui.classroom.presenting import continued
from dfc_tui.control.controller import Controller
from dfc_tui.control.prompt import Prompt
from dfc_tui.control.settings import AppSettings
from dfc_tui.lessons.card import Card, verdict_on
from dfc_tui.lessons.lesson import Lesson
from dfc_tui.simulation.history import Snapshot

_SETTLED = 10  # × L time units, before a density goes on the class's map


class SeatController(Controller):
    def __init__(
        self,
        lessons: Sequence[Lesson],
        settings: AppSettings,
        send: Callable[[dict[str, Any]], None],
    ) -> None:
        self._send = send
        self._orders = Orders("", "", False, False, None, None, None)
        self._slide: Snapshot | None = None
        self._reported: dict[str, Any] = {}
        self._teachers_zoom: object = None
        super().__init__(lessons, settings)

    @property
    def shown(self) -> Snapshot:
        return self._slide if self._orders.is_presenting and self._slide else super().shown

    @property
    def is_still(self) -> bool:
        return not self._orders.is_presenting and (self.is_paused or self._orders.is_paused)

    @property
    def hidden(self) -> tuple[str, ...]:
        question = self._orders.question
        own = () if self._orders.is_presenting else super().hidden
        return own + (question.step.hide if question and not question.is_revealed else ())

    @property
    def asks_a_question(self) -> bool:
        return self._orders.question is not None or super().asks_a_question

    def card(self, next_key: str, corner: str) -> Card | None:
        if self._orders.question is not None:
            return _card_of(self._orders.question)
        return None if self._orders.is_presenting else super().card(next_key, corner)

    def press_digit(self, digit: int) -> None:
        if (question := self._orders.question) is None:
            super().press_digit(digit)
        elif question.tally is not None:
            raise InputError("This vote is closed.")
        elif digit > len(question.step.choices):
            raise InputError(f"Vote with a digit from 1 to {len(question.step.choices)}.")
        else:
            self._send({"kind": "vote", "serial": question.serial, "choice": digit})

    def turn_page(self, direction: int, skips: bool = False) -> None:
        if self._orders.question is not None:
            raise InputError("Your lesson goes on after the teacher's question.")
        super().turn_page(direction, skips)

    def ask_for_name(self) -> None:
        self.prompt = Prompt(
            "Your name:", lambda name: self._send({"kind": "name", "name": name}), LONGEST_NAME
        )

    def ask_for_code(self) -> None:
        self.prompt = Prompt(
            "The code from your earlier screen:",
            lambda code: self._send({"kind": "code", "code": code}),
        )

    def obey(self, orders: Orders) -> None:
        before, self._orders = self._orders, orders
        if orders.is_presenting and not before.is_presenting:
            self._own_viewport, self._teachers_zoom = self.view.chosen, None
        elif before.is_presenting and not orders.is_presenting:
            self.view.chosen = self._own_viewport
        if orders.move is not None and orders.move != before.move:
            self._go_to(orders.move[1])
        was_held = self.held
        self.held = (
            "The teacher is presenting." if orders.is_presenting
            else "The teacher has paused the class." if orders.is_paused else ""
        )  # fmt: skip
        self.banner = f"{orders.name} · code {orders.code}"
        if self.held != was_held or (orders.question and not before.question):
            self.prompt = None  # or it would take the digit of a vote
            self.say(self.held)
        if orders.notice is not None and orders.notice != before.notice:
            self.say(orders.notice[1])

    def watch(self, slide: Slide) -> None:
        """The teacher's zoom is followed when it changes, and may be left in between."""
        self._slide, viewport = continued(self._slide, slide.snapshot), slide.viewport
        if self._orders.is_presenting and self._teachers_zoom != (
            zoom := (viewport.length, viewport.sites)
        ):
            self._teachers_zoom, self.view.chosen, viewport.rows_back = zoom, viewport, 0

    def report(self, with_density: bool = False) -> None:
        """Tell the server what has changed, once it has said where this seat belongs."""
        if not self._orders.code:
            return
        player, simulation = self.shelf.player, self.simulation
        place: dict[str, Any] = {
            "kind": "place",
            "lesson": self.shelf.opened,
            "parameters": dataclasses.asdict(simulation.parameters),
        }
        if player is not None:
            place |= {
                "step": player.index,
                "answers": list(player.answers.items()),
                "met": sorted(player.met),
            }
        is_moved = place | {"parameters": None} != self._reported | {"parameters": None}
        if is_moved or (with_density and place != self._reported):  # a held key would flood it
            self._send(place)
            self._reported = place
        average = simulation.history.average
        if (
            with_density
            and not self.is_still
            and average.age > _SETTLED * simulation.parameters.length
        ):
            self._send({"kind": "point", "density": average.density})

    def _go_to(self, place: Place) -> None:
        self.held, self.prompt = "", None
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
                self.simulation.update(parameters=Parameters(**place.parameters))
        self._reported = {}


def _card_of(question: Question) -> Card:
    step, title = (
        question.step,
        "Your teacher asks" + f", vote {question.round}" * (question.round > 1),
    )
    if question.tally is None:
        footer = (
            "voted; a digit changes it"
            if question.vote
            else f"vote: press 1 to {len(step.choices)}"
        )
        return Card(step.text, step.choices, question.vote, title=title, footer=footer)
    counted = tuple(
        f"{text}  ({count})" for text, count in zip(step.choices, question.tally, strict=True)
    )
    if not question.is_revealed or step.answer is None:
        return Card(
            step.text, counted, question.vote, "", step.explanation, title, "the votes are in"
        )
    return Card(
        step.text,
        (),
        None,
        verdict_on(step, question.vote),
        step.explanation,
        title,
        "the votes are in",
    )
