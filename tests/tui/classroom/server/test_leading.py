import pytest

from dfc_model import InputError
from tests.support.room import classroom


def test_a_typed_question_has_its_own_choices_or_else_yes_and_no():
    assert classroom(typed_poll="Which? | LD |  HD | ").poll.question.choices == ("LD", "HD")
    assert classroom(typed_poll="Is it?").poll.question.choices == ("Yes", "No")


@pytest.mark.parametrize("line", ["Which? | a", "Which? | a | b | c | d | e | f"])
def test_too_few_or_too_many_choices_are_refused(line):
    with pytest.raises(InputError, match="2 to 5 choices"):
        classroom(typed_poll=line)
