import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dfc_model import InputError
from dfc_tui.lessons.question import ChoiceQuestion, NumberQuestion, question_of

CURRENT = NumberQuestion("J?", 0.16, tolerance=0.01)
WHICH = ChoiceQuestion("Which?", 2, ("a", "b"))
NUMBERS = st.lists(st.floats(-1e9, 1e9) | st.sampled_from([0, 0.16, 0.2]), max_size=30)


def test_the_edges_of_a_tolerance_are_within_it():
    assert [CURRENT.judge(x) for x in (0.15, 0.17, 0.1499, 0.1701)] == [True, True, False, False]


@pytest.mark.parametrize(("question", "answer"), [(CURRENT, math.nan), (WHICH, 1.5), (WHICH, 3)])
def test_what_is_no_answer_is_refused(question, answer):
    with pytest.raises(InputError):
        question.checked(answer)


@given(NUMBERS, NUMBERS)
def test_a_histogram_holds_every_vote_in_a_few_bins_whatever_the_answer(votes, earlier):
    bars = CURRENT.tally(votes, earlier)
    assert sum(bar.votes for bar in bars) == len(votes)
    assert sum(bar.earlier for bar in bars) == len(earlier)
    assert len(bars) <= 10
    assert bars == CURRENT.without_answer().tally(votes, earlier)


def test_wrong_numbers_are_alike_to_the_digit_of_the_tolerance():
    assert CURRENT.most_common([0.251, 0.249, 0.3]) == ("0.25", 2)


@pytest.mark.parametrize("question", [CURRENT, WHICH])
def test_it_reads_back_equal(question):
    assert question_of(question.to_dict()) == question
