import pytest

from dfc_model import InputError
from dfc_tui.classroom.server.poll import Poll


def test_a_typed_question_has_its_own_choices_or_else_yes_and_no():
    assert Poll.typed("Which? | LD |  HD | ").step.choices == ("LD", "HD")
    assert Poll.typed("Is it?").step.choices == ("Yes", "No")


@pytest.mark.parametrize("line", ["Which? | a", "Which? | a | b | c | d | e | f"])
def test_too_few_or_too_many_choices_are_refused(line):
    with pytest.raises(InputError, match="2 to 5 choices"):
        Poll.typed(line)
