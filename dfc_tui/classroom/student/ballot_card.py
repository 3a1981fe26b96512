"""A poll as a student's card: open for votes, with its tally, or with their verdict."""

from dfc_tui.classroom.messages import Ballot, Work
from dfc_tui.control.guide import GO_ON
from dfc_tui.frame.acts import ANSWER, Cue
from dfc_tui.frame.card import Card
from dfc_tui.lessons.lesson import LessonStep


def ballot_card(ballot: Ballot, step: LessonStep | None, work: Work) -> Card:
    """`step` is the one that the question comes from, unless the teacher typed it."""
    question = ballot.question
    title = "Your teacher asks"
    if ballot.round > 1:
        title += f", vote {ballot.round}"
    card = Card(question.text, question.choices, chosen=ballot.vote, title=title)
    if ballot.tally is None:
        if ballot.vote is None:
            return card._replace(cues=(Cue(ANSWER, "vote"),))
        vote = "" if question.choices else f" {question.words(ballot.vote)}"
        return card._replace(status=f"voted{vote}", cues=(Cue(ANSWER, "to change it"),))

    if not ballot.is_revealed:
        card = card._replace(status="the votes are in")
    else:
        card = card._replace(explanation=step.explanation if step else "", cues=(GO_ON,))
        if ballot.source is not None and question.right is not None:
            counted = work.answers.get(ballot.source)
            return card._replace(choices=(), verdict=question.verdict(counted))
    bars = tuple(f"{bar.label}  (votes: {bar.votes})" for bar in ballot.tally)
    if question.choices:
        return card._replace(choices=bars)
    return card._replace(verdict="\n".join(bars))
