import pytest

from dfc_tui.lessons.lesson import LessonStep
from dfc_tui.lessons.question import ChoiceQuestion


@pytest.mark.parametrize(
    ("answer", "chosen", "verdict"),
    [
        (2, 2, "✓ You chose the right answer, “No.”"),
        (2, 1, "✗ You chose “Yes.” The answer is “No.”"),
        (2, None, "The answer is “No.”"),
        (None, 1, "You chose “Yes.”"),
    ],
)
def test_the_verdict_follows_from_the_choice_and_the_answer(answer, chosen, verdict):
    step = LessonStep("Well?", question=ChoiceQuestion("Well?", answer, ("Yes.", "No.")))
    assert step.question.verdict(chosen) == verdict
