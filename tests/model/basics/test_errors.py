import pytest

from dfc_model.basics.errors import InputError, check_choice, located_in, quoted, suggestion
from dfc_model.basics.message import Message


@pytest.mark.parametrize("typed", ["hd-plus", "HD_Plus", " hd−plus "])
def test_a_choice_ignores_case_and_the_kind_of_dash(typed):
    assert check_choice("preset", typed, ["cd", "hd-plus"]) == "hd-plus"


def test_what_is_no_text_is_refused_with_the_choices():
    with pytest.raises(InputError, match="one of cd, ce, not 3"):
        check_choice("preset", 3, ["cd", "ce"])


def test_a_near_miss_gets_a_suggestion_and_anything_else_the_list():
    assert suggestion("betta", ["beta", "length"]) == "did you mean beta?"
    assert suggestion("zzz", ["beta", "length"]) == "use one of beta, length"


def test_a_quoted_value_is_short_and_holds_no_escape():
    assert quoted("\x1b[2J").isprintable()
    assert len(quoted("x" * 1000)) < 50


def test_a_files_keys_are_not_marked_as_flags():
    with pytest.raises(InputError, match=r"^a\.toml: beta is wrong$"), located_in("a.toml"):
        raise InputError(Message("`beta` is wrong"))
