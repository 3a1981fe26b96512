"""The Guide of a student, who obeys the teacher and reports to the server."""

import dataclasses
from collections.abc import Callable, Iterator, Sequence

from dfc_model import InputError
from dfc_model.model.keywords import read_fields
from dfc_model.model.parameters import RING
from dfc_tui.classroom import reports
from dfc_tui.classroom.limits import LONGEST_NAME, style_of
from dfc_tui.classroom.messages import Ballot, Notice, Place, SeatState, Slide, StepId
from dfc_tui.classroom.student.ballot_card import ballot_card, with_what_counts
from dfc_tui.classroom.student.reporter import Reporter, road_for_the_server
from dfc_tui.control.cockpit import Cockpit
from dfc_tui.control.guide import Guide
from dfc_tui.control.prompt import Prompt
from dfc_tui.control.settings import AppSettings
from dfc_tui.drawing.theme import COLOR_DEPTHS
from dfc_tui.frame import parts
from dfc_tui.frame.acts import ANSWER, Offer
from dfc_tui.frame.card import Card
from dfc_tui.frame.frame import Frame, with_changes
from dfc_tui.lessons.card import step_card
from dfc_tui.lessons.lesson import Lesson, LessonStep
from dfc_tui.lessons.question import Answer, Question
from dfc_tui.lessons.solving import opening_scenes
from dfc_tui.simulation.simulation import Simulation


class StudentGuide(Guide):
    """The guide of a seat. It goes by the server's answers, and those on their way there."""

    def __init__(
        self,
        lessons: Sequence[Lesson],
        settings: AppSettings,
        send: Callable[[reports.Report], None],
    ) -> None:
        super().__init__(lessons, settings)
        self._reporter = Reporter(send)
        self._state = SeatState()
        self._has_rejoined = False
        self._is_naming = False  # whether a name is on its way to the server
        self._put_away: int | None = None  # the serial of a revealed poll that has been read
        self._aside: Simulation | None = None
        self._aside_for: StepId | None = None
        self._slide: Frame | None = None
        self._teachers_zoom: object = None
        self.cockpit = Cockpit(self)
        self._own_viewport = self.cockpit.view.chosen

    # What is on show

    @property
    def banner(self) -> str:
        state = self._state
        code = f" · code {state.code}" if state.code else ""
        return state.name + code + " · hand up" * state.has_hand_up

    @property
    def why_locked(self) -> str:
        if self._state.is_presenting:
            return "The teacher is presenting."
        return "The teacher has paused the class." if self._state.is_paused else ""

    @property
    def aside(self) -> Simulation | None:
        return self._aside

    @property
    def slide(self) -> Frame | None:
        return self._slide if self._state.is_presenting else None

    @property
    def ballot(self) -> Ballot | None:
        """The poll that is on the screen. Once revealed, it stays until the student moves on."""
        ballot = self._state.ballot
        return None if ballot and ballot.serial == self._put_away else ballot

    @property
    def card_id(self) -> object:
        return super().card_id if self.ballot is None else self.ballot.serial

    @property
    def is_voting(self) -> bool:
        return self.ballot is not None and not self.ballot.is_revealed

    @property
    def hidden(self) -> tuple[str, ...]:
        """What would give away a closed question or a poll stays hidden, wherever they are."""
        hidden = () if self._aside is not None else super().hidden
        if (closed := self._state.closed_step) is not None:
            hidden += self._step(closed).all_hidden
        if (ballot := self.ballot) is not None and ballot.source is not None:
            step = self._step(ballot.source)
            hidden += step.withhold if ballot.is_revealed else step.all_hidden
        return hidden

    @property
    def question(self) -> Question | None:
        return self.ballot.question if self.ballot else super().question

    @property
    def _shown_step(self) -> LessonStep | None:
        return super()._shown_step if self._aside_for is None else self._step(self._aside_for)

    @property
    def goal_speed(self) -> float:
        return super().goal_speed if self._aside is None else 0.0

    @property
    def at(self) -> StepId | None:
        if self.opened is None or self.player is None:
            return None
        return StepId(self.opened, self.player.index)

    @property
    def _waits_for_the_vote(self) -> bool:
        return self.at is not None and self.at == self._state.closed_step

    def _step(self, at: StepId) -> LessonStep:
        return self.lessons[at.lesson].steps[at.step]

    def card(self) -> Card | None:
        """A poll's ballot comes first. A closed question shows no choices until its vote."""
        if (ballot := self.ballot) is not None:
            step = self._step(ballot.source) if ballot.source else None
            return ballot_card(ballot, step, self._state.work)
        if self._state.is_presenting:
            return None
        card = super().card()
        if card and self.player and self._waits_for_the_vote:
            unanswered = step_card(self.player.step, None, is_done=False)
            return unanswered._replace(
                title=card.title, status="think about it: the vote comes soon"
            )
        read = self._state.ballot
        if card and card.verdict and read and read.source == self.at:
            return card._replace(verdict=with_what_counts(card.verdict, read, self._state.work))
        return card

    def offers(self) -> Iterator[Offer]:
        ballot = self.ballot
        if ballot is not None and ballot.tally is None:
            yield Offer(ANSWER, "Your answer")
        elif ballot is not None and ballot.is_revealed:
            yield Offer("next_step", "Next")
        elif not (ballot or self.why_locked or self._waits_for_the_vote):
            yield from super().offers()
        yield Offer("hand", "Hand", self._state.has_hand_up)
        if not (self._state.is_listed or self.is_voting or self.why_locked):
            yield Offer("name", "Change your name")
            yield Offer("code", "Resume by a code")

    # What the student does

    def choose(self, choice: Answer) -> None:
        """A vote can be changed, so it counts at once."""
        if self.ballot is not None:
            self.answer(choice)
        else:
            self._require_an_open_question()
            super().choose(choice)

    def answer(self, answer: Answer) -> None:
        if (ballot := self.ballot) is not None:
            if ballot.tally is not None:
                raise InputError("This vote is closed.")
            self._reporter.send(reports.Voted(ballot.serial, ballot.question.checked(answer)))
            return
        self._require_an_open_question()
        was_done = self.require_player().is_done
        super().answer(answer)
        if not was_done and self.at is not None:
            self._reporter.send_work(reports.Answered(*self.at, answer))

    def _require_an_open_question(self) -> None:
        if self._waits_for_the_vote:
            raise InputError("This question is closed until your teacher opens the vote.")
        self.require_unlocked()

    def observe(self) -> bool:
        if self._aside is not None:
            return False
        player = self.player
        was_done = player is None or player.is_done
        waits = super().observe()
        if player and player.is_done and not was_done and self.at is not None:
            self._reporter.send_work(reports.MetGoal(*self.at))
        return waits

    def turn(self, direction: int, skips: bool = False) -> None:
        if not self._puts_a_result_away():
            self._require_freedom_to_move()
            super().turn(direction, skips)

    def open(self, number: int, step: int | None = None) -> None:
        self._puts_a_result_away()
        self._require_freedom_to_move()
        super().open(number, step)

    def leave(self) -> parts.Notice | None:
        if self._puts_a_result_away():
            return None
        self._require_freedom_to_move()
        return super().leave()

    def _puts_a_result_away(self) -> bool:
        """The first move after a poll only clears the screen of its outcome."""
        ballot = self.ballot
        if ballot is None or not ballot.is_revealed:
            return False
        self._put_away = ballot.serial
        self._show_the_polls_scene()
        return True

    def require_no_poll(self) -> None:
        if self.is_voting:
            raise InputError("That has to wait until after the teacher's question.")

    def _require_freedom_to_move(self) -> None:
        self.require_no_poll()
        if self._waits_for_the_vote:
            raise InputError("The class stays at this question until your teacher opens the vote.")
        self.require_unlocked()

    def act_in_class(self, action: str) -> None:
        if action == "hand":
            self._reporter.send(reports.MovedHand(is_up=not self._state.has_hand_up))
        elif action == "name":
            self._ask_for_name("Your name:")
        else:
            self.cockpit.ask(Prompt("The code from your earlier screen:", self._send_code))

    def _ask_for_name(self, question: str) -> None:
        def accept(name: str) -> None:
            self._is_naming = True
            self._reporter.send(reports.Renamed(name))

        self.cockpit.ask(Prompt(question, accept, longest=2 * LONGEST_NAME))

    def _send_code(self, code: str) -> None:
        self._reporter.send(reports.GaveCode(code))

    # What the server says

    def rejoin(self, send: Callable[[reports.Report], None]) -> None:
        """On a new line to the server. If the student's place is still this one, all stays."""
        self._reporter = Reporter(send)
        self._has_rejoined = True
        self._is_naming = False
        self._slide = None

    @property
    def _place(self) -> Place:
        return Place(self.at, road_for_the_server(self.simulation))

    @property
    def teachers_word(self) -> object:
        """A value that changes whenever the teacher does something that a student must see."""
        ballot = self._state.ballot
        return (ballot and (ballot.serial, ballot.is_revealed), self.why_locked, self._state.move)

    def follow(self, state: SeatState) -> None:
        """Bring this seat into line with what the server now says of the class."""
        before = self._state
        was_locked_by = self.why_locked
        self._state = state
        self._take_over_work()
        self._follow_presentation(before)
        if state.style != before.style:
            self._use_style()
        if state.move is not None and state.move != before.move:
            if not (self._has_rejoined and state.move.place == self._place):
                self._go_to(state.move.place)
            self._has_rejoined = False
        if self.why_locked != was_locked_by:
            self.cockpit.say("")
        self._follow_poll(before.ballot)
        self._show_the_polls_scene()
        if state.notice is not None and state.notice != before.notice:
            self._show_notice(state.notice)
        self.insist_on_a_name()

    def _interrupt(self) -> None:
        """Close a prompt that was left open, which would take the digit of a vote.

        One that is being typed into stays, or the rest of its keys would go to the new card.
        """
        if not self.cockpit.is_typing:
            self.cockpit.ask(None)
        self.cockpit.say("")

    def _take_over_work(self) -> None:
        work = self._reporter.with_unheard(self._state.work, self._state.work_heard)
        lessons = {at.lesson for at in (*work.answers, *work.met)} | self.players.keys()
        for number in lessons:
            player = self.player_of(number)
            player.answers = {at.step: c for at, c in work.answers.items() if at.lesson == number}
            player.met = {at.step for at in work.met if at.lesson == number}
            player.sealed = {at.step for at in work.sealed if at.lesson == number}

    def _follow_presentation(self, before: SeatState) -> None:
        """The student's own zoom is put aside while the teacher presents."""
        if self._state.is_presenting and not before.is_presenting:
            self._own_viewport = self.cockpit.view.chosen
            self.cockpit.view.show_all()
            self._teachers_zoom = None
        elif before.is_presenting and not self._state.is_presenting:
            self.cockpit.view.chosen = self._own_viewport

    def _use_style(self) -> None:
        style = style_of(self._state.style)
        if "colors" in style:
            style["colors"] = COLOR_DEPTHS[style["colors"]]
        self.cockpit.view.theme = dataclasses.replace(self.cockpit.view.theme, **style)

    def _go_to(self, place: Place) -> None:
        """The teacher's word passes every lock."""
        self._interrupt()
        self.cockpit.pause(False)
        if place.at is None:
            self.close()
        else:
            super().open(*place.at)
        self.cockpit.view.show_all()
        self._reporter.forget_place()
        if place.parameters:
            self._restore_road(place)

    def _restore_road(self, place: Place) -> None:
        is_ring = place.parameters.get(RING) is not None
        table = None if is_ring else self.simulation.parameters.entry_rates
        try:
            self.simulation.update(
                parameters=read_fields({**place.parameters, "entry_rates": table})
            )
        except InputError:
            self.cockpit.say("Your earlier road does not fit this step, which begins afresh.")

    def _follow_poll(self, earlier: Ballot | None) -> None:
        ballot = self._state.ballot
        if ballot is None:
            return
        is_new = earlier is None or earlier.serial != ballot.serial
        if is_new:
            self._interrupt()
        was_revealed = earlier is not None and earlier.is_revealed and not is_new
        is_at_its_step = ballot.source is not None and ballot.source == self.at
        if ballot.is_revealed and not was_revealed and is_at_its_step:
            self._put_away = ballot.serial  # the step's own card has the outcome, and leads on

    def _show_the_polls_scene(self) -> None:
        """A question is about its own road. The student's waits meanwhile, as they left it."""
        source = self.ballot.source if self.ballot else None
        wanted = None if source == self.at else source
        if wanted == self._aside_for:
            return
        self._aside_for = wanted
        self._aside = None
        if wanted is not None:
            scene = list(opening_scenes(self.lessons[wanted.lesson]))[wanted.step]
            self._aside = Simulation(scene, self.settings.limits, self.simulation.share)

    def _show_notice(self, notice: Notice) -> None:
        def reply(owns_the_work: bool) -> None:
            assert notice.pending is not None
            self._reporter.send(dataclasses.replace(notice.pending, owns_the_work=owns_the_work))

        self._is_naming = False
        if notice.asks_for_name:
            self._ask_for_name(notice.text)
        elif notice.pending is not None:
            self.cockpit.ask(Prompt.yes_or_no(notice.text, reply))
        else:
            self.cockpit.say(notice.text, cue=notice.cue, stays=True)

    def insist_on_a_name(self) -> None:
        """Call this after anything that may have closed the prompt. Work needs an owner."""
        if self._state.needs_a_name and self.cockpit.prompt is None and not self._is_naming:
            self._ask_for_name("Your name:")

    def watch(self, slide: Slide) -> None:
        """The teacher's zoom is followed when it changes, and may be left in between."""
        self._slide = with_changes(self._slide, slide.changes, self.settings.limits.rows)
        diagram = self._slide.diagram
        zoom = (diagram.length, diagram.sites)
        if self._state.is_presenting and self._teachers_zoom != zoom:
            self._teachers_zoom = zoom
            self.cockpit.view.viewport.show(diagram.first_site, diagram.site_count)

    # What the server is told as time passes

    def report_place(self, with_road: bool = False) -> None:
        """Nothing is sent until the server has said where this seat belongs."""
        if not self._state.name:
            return
        self._reporter.send_place(self.at, self.simulation, with_road)
        if with_road and not self.cockpit.is_still:
            self._reporter.send_density(self.simulation)

    def send_glimpse(self) -> None:
        if self._state.is_watched:
            self._reporter.send_glimpse(self.cockpit)
