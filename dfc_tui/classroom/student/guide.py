"""The Guide of a student, who obeys the teacher and reports to the server."""

import dataclasses
import time
from collections import deque
from collections.abc import Callable

from dfc_model import InputError
from dfc_model.model.keywords import read_fields
from dfc_model.model.parameters import RING
from dfc_tui.classroom import reports
from dfc_tui.classroom.limits import LONGEST_NAME, style_of
from dfc_tui.classroom.messages import Ballot, Notice, Place, SeatState, Slide, StepId
from dfc_tui.classroom.student.reporter import Reporter
from dfc_tui.control.controller import Controller
from dfc_tui.control.prompt import Prompt
from dfc_tui.drawing.theme import COLOR_DEPTHS
from dfc_tui.lessons.card import Card, step_card
from dfc_tui.lessons.lesson import LessonStep
from dfc_tui.lessons.question import Answer, Question
from dfc_tui.lessons.solving import opening_scenes
from dfc_tui.simulation.history import Snapshot

_KEPT_ROWS = 300
_RESULT_SECONDS = 20.0  # for which the outcome of a poll stays, if no key takes it away


class StudentGuide:
    """Its answers and goals are the server's, with those that are still on their way there."""

    def __init__(self, controller: Controller, send: Callable[[reports.Report], None]) -> None:
        self.controller = controller
        self._shelf = controller.shelf
        self._reporter = Reporter(send)
        self._state = SeatState()
        self._result_until = 0.0
        self._aside_for: StepId | None = None
        self._slide: Snapshot | None = None
        self._teachers_zoom: object = None
        self._own_viewport = controller.view.chosen
        controller.guide = self

    # What is on show

    @property
    def ballot(self) -> Ballot | None:
        """The poll that is on the screen. Once revealed, it gives way to the lesson."""
        ballot = self._state.ballot
        if ballot and ballot.is_revealed and time.monotonic() > self._result_until:
            return None
        return ballot

    @property
    def is_voting(self) -> bool:
        return self.ballot is not None and not self.ballot.is_revealed

    @property
    def hidden(self) -> tuple[str, ...]:
        """What would give away a closed question or a poll stays hidden, wherever they are."""
        is_elsewhere = self._state.is_presenting or self.controller.aside is not None
        hidden = () if is_elsewhere else self._shelf.hidden
        if (closed := self._state.closed_step) is not None:
            hidden += self._step(closed).all_hidden
        if (ballot := self.ballot) is not None and ballot.source is not None:
            step = self._step(ballot.source)
            hidden += step.withhold if ballot.is_revealed else step.all_hidden
        return hidden

    @property
    def question(self) -> Question | None:
        return self.ballot.question if self.ballot else self._shelf.question

    @property
    def awaits_an_answer(self) -> bool:
        if self.ballot is not None:
            return self.ballot.tally is None
        player = self._shelf.player
        return bool(player and not (player.is_done or self._waits_for_the_vote))

    @property
    def has_hand_up(self) -> bool:
        return self._state.has_hand_up

    @property
    def has_own_name(self) -> bool:
        """Otherwise it comes from the class list."""
        return bool(self._state.code)

    def _step(self, at: StepId) -> LessonStep:
        return self._shelf.lessons[at.lesson].steps[at.step]

    @property
    def at(self) -> StepId | None:
        if self._shelf.opened is None or self._shelf.player is None:
            return None
        return StepId(self._shelf.opened, self._shelf.player.index)

    @property
    def _waits_for_the_vote(self) -> bool:
        return self.at is not None and self.at == self._state.closed_step

    def card(self, next_key: str, corner: str) -> Card | None:
        if self.ballot is not None:
            return self._card_of(self.ballot, next_key)
        if self._state.is_presenting:
            return None
        card = self._shelf.card(next_key, corner)
        if card and self._shelf.player and self._waits_for_the_vote:
            unanswered = step_card(self._shelf.player.step, None, is_done=False)
            return unanswered._replace(
                title=card.title, footer="think about it: the vote comes soon"
            )
        return card

    def _card_of(self, ballot: Ballot, next_key: str) -> Card:
        """A poll's card: open for votes, with its tally, or with this student's verdict."""
        question = ballot.question
        title = "Your teacher asks"
        if ballot.round > 1:
            title += f", vote {ballot.round}"
        card = Card(question.text, question.choices, chosen=ballot.vote, title=title)
        if ballot.tally is None:
            if ballot.vote is None:
                return card._replace(footer=f"vote: {question.instruction}")
            vote = "" if question.choices else f" {question.words(ballot.vote)}"
            return card._replace(footer=f"voted{vote}; a digit changes it")

        card = card._replace(
            footer=f"{next_key} goes on" if ballot.is_revealed else "the votes are in"
        )
        if ballot.is_revealed and ballot.source is not None:
            card = card._replace(explanation=self._step(ballot.source).explanation)
            if question.right is not None:
                counted = self._state.work.answers.get(ballot.source)
                return card._replace(choices=(), verdict=question.verdict(counted))
        bars = tuple(f"{bar.label}  (votes: {bar.votes})" for bar in ballot.tally)
        return (
            card._replace(choices=bars)
            if question.choices
            else card._replace(verdict="\n".join(bars))
        )

    # What the student does

    def answer(self, answer: Answer) -> None:
        if (ballot := self.ballot) is not None:
            if ballot.tally is not None:
                raise InputError("This vote is closed.")
            self._reporter.send(reports.Voted(ballot.serial, ballot.question.checked(answer)))
            return
        if self._waits_for_the_vote:
            raise InputError("This question is closed until your teacher opens the vote.")
        self.controller.require_free()
        was_done = self._shelf.require_player().is_done
        self._shelf.answer(answer)
        if not was_done and self.at is not None:
            self._reporter.send_work(reports.Answered(*self.at, answer))

    def observe(self) -> bool:
        if self.controller.aside is not None:
            self._show_the_polls_scene()
            return False
        player = self._shelf.player
        was_done = player is None or player.is_done
        waits = self._shelf.observe()
        if player and player.is_done and not was_done and self.at is not None:
            self._reporter.send_work(reports.MetGoal(*self.at))
        return waits

    def turn(self, direction: int, skips: bool = False) -> str:
        if self._puts_a_result_away():
            return ""
        self._require_freedom_to_move()
        return self._shelf.turn(direction, skips)

    def open(self, number: int, step: int | None = None) -> None:
        self._require_freedom_to_move()
        self._shelf.open(number, step)

    def leave(self) -> str:
        if self._puts_a_result_away():
            return ""
        self._require_freedom_to_move()
        return self._shelf.leave()

    def _puts_a_result_away(self) -> bool:
        """The first move after a poll only clears the screen of its outcome."""
        is_shown = self.ballot is not None and self.ballot.is_revealed
        self._result_until = 0.0
        self._show_the_polls_scene()
        return is_shown

    def require_no_poll(self) -> None:
        if self.is_voting:
            raise InputError("That has to wait until after the teacher's question.")

    def _require_freedom_to_move(self) -> None:
        self.require_no_poll()
        if self._waits_for_the_vote:
            raise InputError("The class stays at this question until your teacher opens the vote.")
        self.controller.require_free()

    def toggle_hand(self) -> None:
        self._reporter.send(reports.MovedHand(is_up=not self._state.has_hand_up))

    def ask_for_name(self, question: str = "Your name:") -> None:
        def accept(name: str) -> None:
            self._reporter.send(reports.Renamed(name))

        self.controller.prompt = Prompt(question, accept, longest=2 * LONGEST_NAME)

    def ask_for_code(self) -> None:
        def accept(code: str) -> None:
            self._reporter.send(reports.GaveCode(code))

        self.controller.prompt = Prompt("The code from your earlier screen:", accept)

    # What the server says

    def follow(self, state: SeatState) -> None:
        """Bring this seat into line with what the server now says of the class."""
        before = self._state
        self._state = state
        self._show_banner()
        self._take_over_work()
        self._follow_presentation(before)
        if state.style != before.style:
            self._use_style()
        if state.move is not None and state.move != before.move:
            self._go_to(state.move.place)
        self._follow_lock()
        self._follow_poll(before.ballot)
        self._show_the_polls_scene()
        if state.notice is not None and state.notice != before.notice:
            self._show_notice(state.notice)

    def _show_banner(self) -> None:
        self.controller.banner = self._state.name
        if self._state.code:
            self.controller.banner += f" · code {self._state.code}"
        if self._state.has_hand_up:
            self.controller.banner += " · hand up"

    def _take_over_work(self) -> None:
        work = self._reporter.with_unheard(self._state.work, self._state.work_heard)
        lessons = {at.lesson for at in (*work.answers, *work.met)} | self._shelf.players.keys()
        for number in lessons:
            player = self._shelf.player_of(number)
            player.answers = {at.step: c for at, c in work.answers.items() if at.lesson == number}
            player.met = {at.step for at in work.met if at.lesson == number}
            player.sealed = {at.step for at in work.sealed if at.lesson == number}

    def _follow_presentation(self, before: SeatState) -> None:
        """The student's own zoom is put aside while the teacher presents."""
        self.controller.slide = self._slide if self._state.is_presenting else None
        if self._state.is_presenting and not before.is_presenting:
            self._own_viewport = self.controller.view.chosen
            self._teachers_zoom = None
        elif before.is_presenting and not self._state.is_presenting:
            self.controller.view.chosen = self._own_viewport

    def _use_style(self) -> None:
        style = style_of(self._state.style)
        if "colors" in style:
            style["colors"] = COLOR_DEPTHS[style["colors"]]
        self.controller.view.theme = dataclasses.replace(self.controller.view.theme, **style)

    def _go_to(self, place: Place) -> None:
        """The teacher's word passes every lock."""
        self.controller.prompt = None
        self.controller.is_paused = False
        if place.at is None:
            self._shelf.close()
        else:
            self._shelf.open(*place.at)
        self.controller.view.show_all()
        self.controller.say(self.controller.why_locked, stays=True)
        self._reporter.forget_place()
        if place.parameters:
            self._restore_road(place)

    def _restore_road(self, place: Place) -> None:
        table = (
            None
            if place.parameters.get(RING) is not None
            else self.controller.simulation.parameters.entry_rates
        )
        try:
            self.controller.simulation.update(
                parameters=read_fields({**place.parameters, "entry_rates": table})
            )
        except InputError:
            self.controller.say("Your earlier road does not fit this step, which begins afresh.")

    def _follow_lock(self) -> None:
        why_locked = ""
        if self._state.is_presenting:
            why_locked = "The teacher is presenting."
        elif self._state.is_paused:
            why_locked = "The teacher has paused the class."
        if why_locked != self.controller.why_locked:
            self.controller.why_locked = why_locked
            self.controller.prompt = None
            self.controller.say(why_locked, stays=True)

    def _follow_poll(self, earlier: Ballot | None) -> None:
        ballot = self._state.ballot
        if ballot is None:
            return
        is_new = earlier is None or earlier.serial != ballot.serial
        if is_new:
            self.controller.prompt = None  # or it would take the digit of a vote
            self.controller.say(self.controller.why_locked, stays=True)
        was_revealed = earlier is not None and earlier.is_revealed and not is_new
        if ballot.is_revealed and not was_revealed:
            # A student who is at the question's own step sees the outcome there, and can go on.
            is_there = ballot.source is not None and ballot.source == self.at
            self._result_until = 0.0 if is_there else time.monotonic() + _RESULT_SECONDS

    def _show_the_polls_scene(self) -> None:
        """A question is about its own road. The student's waits meanwhile, as they left it."""
        source = self.ballot.source if self.ballot else None
        wanted = None if source == self.at else source
        if wanted == self._aside_for:
            return
        self._aside_for = wanted
        self.controller.aside = None
        if wanted is not None:
            scene = list(opening_scenes(self._shelf.lessons[wanted.lesson]))[wanted.step]
            self.controller.set_aside(scene, self._step(wanted).span)

    def _show_notice(self, notice: Notice) -> None:
        if notice.asks_for_name:
            self.ask_for_name(notice.text)
        else:
            self.controller.say(notice.text, stays=True)

    def watch(self, slide: Slide) -> None:
        """The teacher's zoom is followed when it changes, and may be left in between."""
        self._slide = _continued(self._slide, slide.snapshot)
        self.controller.slide = self._slide if self._state.is_presenting else None
        viewport = slide.viewport
        zoom = (viewport.length, viewport.sites)
        if self._state.is_presenting and self._teachers_zoom != zoom:
            self._teachers_zoom = zoom
            viewport.rows_back = 0
            self.controller.view.chosen = viewport

    # What the server is told as time passes

    def report_place(self, with_road: bool = False) -> None:
        """Nothing is sent until the server has said where this seat belongs."""
        if not self._state.name:
            return
        self._reporter.send_place(self.at, self.controller.simulation, with_road)
        if with_road and not self.controller.is_still:
            self._reporter.send_density(self.controller.simulation)

    def send_glimpse(self) -> None:
        if self._state.is_watched:
            self._reporter.send_glimpse(self.controller.simulation, self._shelf.player)


def _continued(last: Snapshot | None, new: Snapshot) -> Snapshot:
    """The new slide, with the rows from earlier ones that lead up to its own."""
    earlier = last.histories if last is not None and last.run == new.run else []
    for before, history in zip(earlier, new.histories, strict=False):
        if before.row_count == history.row_count - len(history.rows):
            history.rows = deque([*before.rows, *history.rows], _KEPT_ROWS)
    return new
