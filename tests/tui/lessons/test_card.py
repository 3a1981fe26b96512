import pytest

from dfc_tui.lessons.card import verdict_on
from dfc_tui.lessons.lesson import LessonStep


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
    step = LessonStep("Well?", choices=("Yes.", "No."), answer=answer)
    assert verdict_on(step, chosen) == verdict
