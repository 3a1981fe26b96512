"""Which task a row of an old record is about. Its lesson may have changed since."""

from collections import defaultdict
from collections.abc import Sequence

from dfc_tui.classroom.record.export import Row
from dfc_tui.classroom.record.tasks import Task, id_of, tasks_of
from dfc_tui.lessons.lesson import Lesson
from dfc_tui.lessons.question import ChoiceQuestion

_NO_CHOICE = 0  # the right answer of a question that nobody got right


class OldTasks:
    """A task that its lesson no longer has is made again from its rows, so its verdicts stand."""

    def __init__(self, rows: Sequence[Row], lessons: Sequence[Lesson]) -> None:
        self._lessons = {lesson.name: lesson for lesson in lessons}
        self._rows: dict[tuple[str, int | None, str], list[Row]] = defaultdict(list)
        self._found: dict[tuple[str, int | None, str], Task] = {}
        for row in rows:
            if row.question:
                self._rows[row.lesson, row.step, row.question].append(row)

    def goal(self, lesson: str, step: int | None) -> Task:
        task = self._at(lesson, step)
        is_a_goal = task is not None and task.question is None
        return task if task and is_a_goal else Task(id_of(lesson, step), lesson, step, None)

    def question(self, lesson: str, step: int | None, text: str = "") -> Task | None:
        """Without its `text`, the one that was last asked at that step."""
        if not text:
            texts = [words for *place, words in self._rows if place == [lesson, step]]
            if not texts:
                task = self._at(lesson, step)
                return task if task and task.question else None
            text = texts[-1]
        key = (lesson, step, text)
        if key not in self._found:
            rows = self._rows[key]
            self._found[key] = self._surviving(*key, rows) or _made_again(*key, rows)
        return self._found[key]

    def _at(self, lesson: str, step: int | None) -> Task | None:
        if lesson not in self._lessons or step is None:
            return None
        return tasks_of(self._lessons[lesson]).get(step - 1)

    def _surviving(self, name: str, step: int | None, text: str, rows: list[Row]) -> Task | None:
        """A teacher's question is known by its words. Ours keep their step, and may be reworded."""
        if name not in self._lessons:
            return None
        is_ours = not self._lessons[name].source
        tasks = tasks_of(self._lessons[name]).values()
        for task in sorted(tasks, key=lambda task: task.step != step):
            question = task.question
            if not isinstance(question, ChoiceQuestion):
                continue
            is_the_same = task.step == step if is_ours else question.text == text
            if is_the_same and all(_fits(row, question, is_ours) for row in rows):
                return task
        return None


def _fits(row: Row, question: ChoiceQuestion, may_be_reworded: bool) -> bool:
    if row.event != "answer" or row.choice is None:
        return True
    if not 1 <= row.choice <= len(question.choices):
        return False
    has_its_words = may_be_reworded or row.words in ("", question.words(row.choice))
    return has_its_words and row.correct in (None, question.judge(row.choice))


def _made_again(lesson: str, step: int | None, text: str, rows: list[Row]) -> Task:
    words: dict[float, str] = {}
    right: float | None = None
    for row in rows:
        if row.event == "poll" and row.words:
            words |= dict(enumerate(row.words.split(" | "), 1))
        elif row.choice:
            words[row.choice] = row.words or words.get(row.choice, "")
        if row.correct or (row.event == "reveal" and row.choice):
            right = row.choice
        elif row.correct is False and right is None:
            right = _NO_CHOICE
    count = int(min(max(words, default=2), 99))
    choices = tuple(words.get(number) or f"choice {number}" for number in range(1, count + 1))
    return Task(id_of(lesson, step, text), lesson, step, ChoiceQuestion(text, right, choices))
