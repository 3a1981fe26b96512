from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dfc_tui.app.terminal.input_filter import InputFilter


@given(st.lists(st.integers(0, 60), max_size=6))
def test_replies_are_removed_however_the_link_splits_them(cuts):
    stream = "b\x1b[24;80R\x1b[A\x1b]11;rgb:ffff/fafa/f0f0\x1b\\R\x1b[1;1Rq"
    heard = []
    replies = InputFilter(lambda _: heard.append("cursor"), heard.append)
    edges = [0, *sorted(cuts), len(stream)]
    keys = [replies.keys(stream[begin:end], now=0) for begin, end in pairwise(edges)]
    assert ("".join(keys), heard) == ("b\x1b[ARq", ["cursor", "light", "cursor"])


def test_a_lone_escape_gets_through():
    replies = InputFilter(print, print)
    assert replies.keys("\x1b", now=0) == ""
    assert replies.keys("", now=0.01) == ""
    assert replies.keys("", now=0.2) == "\x1b"


UNKNOWN = [
    "\x1b[27;2;13~", "\x1bOE", "\x1b[E", "\x1b[1;2R", "\x1bO2R", "\x1b[[A", "\x1b[2$",
    "\x1b[?62;4c",
    "\x1b[57399u", "\x1bP>|XTerm(379)\x1b\\", "\x1b]10;rgb:00/00/00\x07", "\x1be", "\x1b[M 1e",
]  # fmt: skip


@given(st.lists(st.sampled_from(UNKNOWN), max_size=4), st.lists(st.integers(0, 50), max_size=6))
def test_unknown_sequences_are_dropped_whole(sequences, cuts):
    stream = "a" + "\x1b[C".join(sequences) + "q"
    heard = []
    keys = InputFilter(lambda _: heard.append("cursor"), heard.append)
    typed = "".join(keys.keys(stream[a:b], 0) for a, b in pairwise([0, *sorted(cuts), None]))
    assert (typed, heard) == ("a" + "\x1b[C" * (len(sequences) - 1) + "q", [])


def test_a_paste_that_never_ends_does_not_hold_the_keys():
    keys = InputFilter(print, print)
    assert keys.keys("\x1b[200~0.", now=0) == ""
    assert keys.keys("q", now=5) == "q"
    assert keys.keys("\x1b[200~0.", now=6) == ""
    assert keys.keys("\x03", now=6) == "\x03"


@pytest.mark.parametrize("wait", [0.5, 60])
@pytest.mark.parametrize("cut", range(1, 7))
def test_a_reply_whose_second_half_comes_late_presses_no_key_that_steers(cut, wait):
    reply = "\x1b[3;12R"
    heard = []
    keys = InputFilter(heard.append, print)
    pieces = [(reply[:cut], 0), ("", wait), (reply[cut:] + "b", wait)]
    typed = "".join(keys.keys(text, now, awaits_reply=True) for text, now in pieces)
    assert heard == [12]
    assert typed == ("\x1bb" if (cut, wait) == (1, 60) else "b")


def test_a_reply_whose_second_half_is_lost_presses_no_key():
    heard = []
    keys = InputFilter(heard.append, print)
    assert keys.keys("\x1b[3;1", now=0, awaits_reply=True) == ""
    assert keys.keys("\x1b[3;2Rb", now=1, awaits_reply=True) == "b"
    assert heard == [2]


def test_an_escape_that_is_held_back_for_a_reply_is_still_a_key_of_its_own():
    keys = InputFilter(print, print)
    assert keys.keys("\x1b", now=0, awaits_reply=True) == ""
    assert keys.keys("m", now=0.3, awaits_reply=True) == "\x1bm"
