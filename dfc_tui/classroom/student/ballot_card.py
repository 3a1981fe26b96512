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
    if not ballot.is_revealed:
        card = card._replace(verdict=_why_it_does_not_count(ballot, work))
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
            verdict = question.verdict(work.answers.get(ballot.source))
            return card._replace(choices=(), verdict=with_what_counts(verdict, ballot, work))
    bars = tuple(f"{bar.label}  (votes: {bar.votes})" for bar in ballot.tally)
    if question.choices:
        return card._replace(choices=bars)
    return card._replace(verdict="\n".join(filter(None, (card.verdict, *bars))))


def with_what_counts(verdict: str, ballot: Ballot, work: Work) -> str:
    """The verdict is on the answer that counts. A vote that differs from it is named as such."""
    counted = work.answers.get(ballot.source) if ballot.source else None
    if ballot.vote is None or ballot.vote == counted:
        return verdict
    vote = ballot.question.words(ballot.vote)
    if counted is None:
        return f"Your vote “{vote}” came after the answer was shown, and does not count.\n{verdict}"
    return f"Your earlier answer counts, and not your vote “{vote}”:\n{verdict}"


def _why_it_does_not_count(ballot: Ballot, work: Work) -> str:
    if ballot.source is None or ballot.source not in work.answers or ballot.source in work.sealed:
        return ""
    if work.answers[ballot.source] is None:
        return "You have been shown the answer, so this vote does not count for your marks."
    return "Your earlier answer counts for your marks, and not this vote."
