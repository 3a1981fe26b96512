"""What a teacher does to the whole class: sending it to a step, and its polls."""

from dfc_model.basics.errors import InputError
from dfc_tui.classroom.messages import Place, StepId
from dfc_tui.classroom.record import events
from dfc_tui.classroom.record.ledger import Poll, assigning
from dfc_tui.classroom.record.tasks import Task, id_of
from dfc_tui.classroom.server.room import Classroom
from dfc_tui.lessons.question import MAX_CHOICES, ChoiceQuestion
from dfc_tui.text.prose import one_line


def send_everyone_to(room: Classroom, at: StepId, is_closed: bool = False) -> None:
    """Send all to a step, also those who are gone. Its lesson then counts for the marks."""
    if room.poll is not None:
        room.write(events.PollClosed())
    room.write(*assigning(room.lessons[at.lesson], room.ledger))
    room.write(events.Sent(*room.course.name_of(at), is_closed))
    for student in room.students.values():
        room.move(student, Place(at, parameters={}))


def ask(room: Classroom, at: StepId) -> None:
    room.write(events.Asked(room.task_at(at), round=1))


def ask_typed(room: Classroom, line: str) -> None:
    """From "question | first | second", or from a question to answer with yes or no."""
    text, *choices = (one_line(part) for part in line.split("|"))
    choices = list(filter(None, choices)) or ["Yes", "No"]
    if not 2 <= len(choices) <= MAX_CHOICES:
        raise InputError(f"A question needs 2 to {MAX_CHOICES} choices, each after a |.")
    task = Task(id_of(text, choices), "", None, ChoiceQuestion(text, None, tuple(choices)))
    room.write(task.event, events.Asked(task.id, round=1))


def open_poll(room: Classroom) -> Poll:
    if room.poll is None:
        raise InputError("No question is open.")
    return room.poll


def ask_again(room: Classroom) -> None:
    poll = open_poll(room)
    room.write(events.Asked(poll.task.id, poll.round + 1))


def show_tally(room: Classroom) -> None:
    if not open_poll(room).shows_tally:
        room.write(events.TallyShown(with_answer=False))


def reveal(room: Classroom) -> None:
    """Show the answer. That completes the question's step for the whole class."""
    poll = open_poll(room)
    if not poll.is_revealed:
        room.write(events.TallyShown(with_answer=True), events.Revealed(poll.task.id))
        _open_the_polled_step(room)


def close_poll(room: Classroom) -> None:
    if room.poll is not None:
        _open_the_polled_step(room)
        room.write(events.PollClosed())


def _open_the_polled_step(room: Classroom) -> None:
    if room.closed_step is not None and room.polled_step == room.closed_step:
        room.write(events.StepOpened())
