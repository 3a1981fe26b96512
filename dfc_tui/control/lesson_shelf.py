"""The lessons on offer, each with the place where it was left."""

from collections.abc import Sequence

from dfc_model import InputError
from dfc_tui.lessons.card import Card, step_card
from dfc_tui.lessons.lesson import CONTROLS, Lesson
from dfc_tui.lessons.player import Player
from dfc_tui.lessons.question import Answer, Question
from dfc_tui.simulation.simulation import Simulation


class LessonShelf:
    """The Guide of one who works alone.

    `players` goes by the index of the lesson, and `player` is that of the open one.
    """

    def __init__(self, lessons: Sequence[Lesson], simulation: Simulation) -> None:
        self.lessons = lessons
        self._simulation = simulation
        self.players: dict[int, Player] = {}
        self.opened: int | None = None

    @property
    def player(self) -> Player | None:
        return None if self.opened is None else self.players[self.opened]

    @property
    def controls(self) -> tuple[str, ...]:
        return self.player.step.controls if self.player else CONTROLS

    @property
    def hidden(self) -> tuple[str, ...]:
        return self.player.hidden if self.player else ()

    @property
    def question(self) -> Question | None:
        return self.player.step.question if self.player else None

    def answer(self, answer: Answer) -> None:
        self.require_player().choose(answer)

    def observe(self) -> bool:
        player = self.player
        return player is not None and player.observe() and player.step.pauses

    def player_of(self, number: int) -> Player:
        return self.players.setdefault(number, Player(self.lessons[number], self._simulation))

    def open(self, number: int, step: int | None = None) -> None:
        """At the step where it was left, unless one is given. A scenario only sets the scene."""
        lesson = self.lessons[number]
        lesson.check(self._simulation.limits)
        self.close()
        self._simulation.drop_controls()
        if not lesson.steps:
            self._simulation.apply(lesson.scene, restart=True)
            return
        self.opened = number
        player = self.player_of(number)
        player.go_to(player.index if step is None else step)

    def close(self) -> None:
        if self.player is not None:
            self.player.leave()
        self.opened = None

    def leave(self) -> str:
        if self.player is None:
            return ""
        self.close()
        return "You have left the lesson. The list of lessons (m) takes you back."

    def turn(self, direction: int, skips: bool = False) -> str:
        player = self.require_player()
        if direction > 0:
            return self._go_on(player, skips)
        if player.index > 0:
            player.leave()
            player.go_to(player.index - 1)
        return ""

    def _go_on(self, player: Player, skips: bool) -> str:
        if not (player.is_done or skips):
            if player.step.question:
                raise InputError(f"First answer: {player.step.question.instruction}.")
            raise InputError("The goal is not met yet.")
        if player.is_last:
            self.opened = None
            player.index = 0
            return player.closing_words
        if player.is_done or not player.step.goal:
            player.go_on()
        else:  # the road of a skipped goal is no start for the next step
            player.leave()
            player.go_to(player.index + 1)
        return ""

    def require_player(self) -> Player:
        if self.player is None:
            raise InputError("No lesson is open.")
        return self.player

    def card(self, next_key: str, corner: str) -> Card | None:
        player = self.player
        if player is None:
            return None
        if player.shows_outcome:
            footer = f"{next_key} ends the lesson" if player.is_last else f"{next_key} goes on"
        elif player.index in player.sealed:
            footer = f"you have voted; {next_key} goes on"
        elif player.step.question:
            footer = player.step.question.instruction
        else:
            footer = f"goal: {player.progress()}"
        title = f"{player.lesson.title} {player.index + 1}/{len(player.lesson.steps)}"
        card = step_card(player.step, player.answers.get(player.index), player.shows_outcome)
        return card._replace(title=title, footer=footer, corner=corner)
