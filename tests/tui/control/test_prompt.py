import pytest

from dfc_model import InputError
from dfc_tui.control.prompt import Prompt


def test_a_paste_keeps_no_control_character_and_still_parts_what_they_parted():
    prompt = Prompt("β =", accept=print, longest=7)
    prompt.edit("paste", "0.\x1b\n1\u200b23456")
    prompt.edit("backspace", "")
    assert prompt.text == "0.\ufffd 12"


def test_only_yes_or_no_answers_a_question_of_that_kind():
    replies = []
    prompt = Prompt.yes_or_no("Sure?", replies.append)
    for text in ("Y", "no ", "yes"):
        prompt.accept(text)
    with pytest.raises(InputError, match="nothing was changed"):
        prompt.accept("1")
    assert replies == [True, False, True]
