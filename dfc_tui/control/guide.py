"""What leads a user through the lessons, and keeps each at the place where it was left."""

from collections.abc import Iterator, Sequence

from dfc_model import InputError
from dfc_model.model.parameters import SETTABLE
from dfc_tui.control.settings import AppSettings
from dfc_tui.frame.acts import ANSWER, CONFIRM, Cue, Offer
from dfc_tui.frame.card import Card
from dfc_tui.frame.frame import Frame
from dfc_tui.frame.parts import Notice
from dfc_tui.lessons.card import step_card
from dfc_tui.lessons.lesson import CONTROLS, FEEDBACK_SWITCH, RESTART, Lesson, LessonStep
from dfc_tui.lessons.player import Player
from dfc_tui.lessons.question import Answer, NumberQuestion, Question
from dfc_tui.simulation.precision import Asked
from dfc_tui.simulation.simulation import Simulation

GO_ON = Cue("next_step", "goes on")


class Guide:
    """Leads one who works alone through the lessons. A class's guide also heeds the teacher.

    A move that is refused raises InputError. `players` goes by the index of the lesson, and
    `player` is that of the open one.
    """

    def __init__(self, lessons: Sequence[Lesson], settings: AppSettings) -> None:
        self.lessons = lessons
        self.settings = settings
        self.simulation = Simulation(lessons[0].scene, settings.limits)
        self.players: dict[int, Player] = {}
        self.opened: int | None = None
        self._outcome: Card | None = None  # of a lesson that has ended, until it is left
        self._choice: tuple[object, Answer] | None = None  # with the card that it was made on

    # What only a class changes

    @property
    def banner(self) -> str:
        """What the title says in place of the model's name."""
        return ""

    @property
    def why_locked(self) -> str:
        """Why the road may not be touched just now, if it may not."""
        return ""

    @property
    def aside(self) -> Simulation | None:
        """A road that runs and is shown for a while, as the user's waits. It cannot be changed."""
        return None

    @property
    def slide(self) -> Frame | None:
        """Another's frame, whose road is shown in place of the user's."""
        return None

    def act_in_class(self, action: str) -> None:
        """Carry out one of the commands that need a class."""
        raise InputError("Names, codes and hands are for a class, which dfc-tui serve opens.")

    def require_unlocked(self) -> None:
        if self.why_locked:
            raise InputError(self.why_locked)
        if self.aside is not None:
            raise InputError("This road belongs to your teacher's question.")

    # The open lesson

    @property
    def player(self) -> Player | None:
        return None if self.opened is None else self.players[self.opened]

    @property
    def controls(self) -> tuple[str, ...]:
        return self.player.step.controls if self.player else CONTROLS

    @property
    def hidden(self) -> tuple[str, ...]:
        """The parts of the screen that would give an answer away."""
        return self.player.hidden if self.player else ()

    @property
    def question(self) -> Question | None:
        """The one that an answer would go to."""
        return self.player.step.question if self.player else None

    @property
    def span(self) -> float:
        """The time that the diagram must hold, or 0."""
        return self._shown_step.span if self._shown_step else 0.0

    @property
    def _shown_step(self) -> LessonStep | None:
        """The one whose road is on show."""
        return self.player.step if self.player else None

    @property
    def goal_speed(self) -> float:
        return self.player.goal_speed if self.player else 0.0

    @property
    def asked(self) -> Asked | None:
        """The number that the step on show asks for."""
        question = self._shown_step.question if self._shown_step else None
        if isinstance(question, NumberQuestion) and question.right is not None:
            return Asked(question.right, question.tolerance)
        return None

    @property
    def card_id(self) -> object:
        """A value that tells the card on show from every other."""
        return self.opened, self.player and self.player.index, self._outcome is not None

    @property
    def choice(self) -> Answer | None:
        """The choice that has been made on this card, and has yet to be confirmed."""
        is_open = self.player is not None and not self.player.is_done
        card, choice = self._choice or (None, None)
        return choice if is_open and card == self.card_id else None

    def choose(self, choice: Answer) -> None:
        """Mark a choice. Only `answer` makes it count."""
        self._choice = (self.card_id, self.require_player().checked(choice))

    def answer(self, answer: Answer) -> None:
        self.require_player().choose(answer)

    def observe(self) -> bool:
        """Call this as the road runs. It is True where the step wants the road to wait."""
        player = self.player
        return player is not None and player.observe() and player.step.pauses

    def player_of(self, number: int) -> Player:
        if number not in self.players:
            self.players[number] = Player(self.lessons[number], self.simulation)
        return self.players[number]

    def open(self, number: int, step: int | None = None) -> None:
        """At the step where it was left, unless one is given. A scenario only sets the scene."""
        lesson = self.lessons[number]
        lesson.check(self.simulation.limits)
        self.close()
        self.simulation.controls.drop()
        if not lesson.steps:
            self.simulation.apply(lesson.scene, restart=True)
            return
        self.opened = number
        player = self.player_of(number)
        player.go_to(player.index if step is None else step)

    def close(self) -> None:
        if self.player is not None:
            self.player.leave()
        self.opened = None
        self._outcome = None
        self._choice = None

    def leave(self) -> Notice | None:
        """Leave the lesson. It returns what there is to say about that."""
        was_open = self.player is not None
        self.close()
        if not was_open:
            return None
        return Notice("You have left the lesson.", cue=Cue("lessons", "takes you back"))

    def turn(self, direction: int, skips: bool = False) -> None:
        """Go a step on or back."""
        player = self.require_player()
        if direction > 0:
            self._go_on(player, skips)
        elif player.index > 0:
            player.leave()
            player.go_to(player.index - 1)

    def _go_on(self, player: Player, skips: bool) -> None:
        if not (player.is_done or skips):
            if player.step.question:
                raise InputError("First answer the question.")
            raise InputError("The goal is not met yet.")
        if player.is_last:
            self.opened = None
            player.index = 0
            way_out = Cue("leave_lesson", "closes")
            self._outcome = Card(player.closing_words, title=player.lesson.title, way_out=way_out)
        elif player.is_done or not player.step.goal:
            player.go_on()
        else:  # the road of a skipped goal is no start for the next step
            player.leave()
            player.go_to(player.index + 1)

    def require_player(self) -> Player:
        if self.player is None:
            raise InputError("No lesson is open.")
        return self.player

    def card(self) -> Card | None:
        """The present step with what may be done next, or after a lesson its score."""
        player = self.player
        if player is None:
            return self._outcome
        card = step_card(player.step, player.answers.get(player.index), player.shows_outcome)
        card = card._replace(
            title=f"{player.lesson.title} {player.index + 1}/{len(player.lesson.steps)}",
            way_out=Cue("leave_lesson", "leaves"),
        )
        if player.shows_outcome:
            onward = GO_ON._replace(outcome="ends the lesson") if player.is_last else GO_ON
            ways = () if player.step.is_task else tuple(_ways_to_steer(player.step))
            return card._replace(cues=(onward, *ways))
        if player.index in player.sealed:
            return card._replace(status="you have voted", cues=(GO_ON,))
        if self.choice is not None:
            cues = (Cue(CONFIRM, "confirms it"), Cue(ANSWER, "to change it"))
            return card._replace(chosen=self.choice, cues=cues)
        if player.step.question:
            return card._replace(cues=(Cue(ANSWER, ""),))
        ways = tuple(_ways_to_steer(player.step))
        return card._replace(status=f"goal: {player.progress()}", cues=ways)

    def offers(self) -> Iterator[Offer]:
        """The ways through the lessons that are open just now."""
        yield Offer("lessons", "Lessons")
        player = self.player
        if self._outcome is not None:
            yield Offer("leave_lesson", "Close")
        if player is None:
            return
        if player.step.question and not player.is_done:
            yield Offer(ANSWER, "Your answer")
            if player.step.question.choices:
                yield Offer(CONFIRM, "Confirm")
        if player.index > 0:
            yield Offer("previous_step", "Back")
        yield Offer("next_step", "Next")
        yield Offer("reset_step", "Reset the step")
        yield Offer("skip_step", "Skip the step")
        yield Offer("leave_lesson", "Leave the lesson")


def _ways_to_steer(step: LessonStep) -> Iterator[Cue]:
    """How to do what a step asks for, if it leaves only a few controls free."""
    if step.controls == CONTROLS:
        return
    wanted_strength = step.goal.ranges.get("bottleneck") if step.goal else None
    symbols = [SETTABLE[name].symbol for name in step.controls if name in SETTABLE]
    if FEEDBACK_SWITCH in step.controls:
        yield Cue("feedback", "switches the feedback")
    if wanted_strength in ((0, 0), (1, 1)):
        yield Cue("light", "switches the light")
    elif symbols:
        yield Cue("lower", f"changes {symbols[0] if len(symbols) == 1 else 'a value'}")
    if RESTART in step.controls:
        yield Cue("restart_empty", "starts again")
