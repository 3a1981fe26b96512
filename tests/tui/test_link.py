"""Pacing, replies and bytes, without a terminal."""

from itertools import pairwise

import pyte
from hypothesis import given
from hypothesis import strategies as st

from dfc_tui.app.terminal.input_filter import InputFilter
from dfc_tui.app.terminal.output import compacted
from dfc_tui.app.terminal.pacing import Pacer


class Clock:
    now = 0.0

    def __call__(self):
        return self.now


def test_frames_wait_while_two_replies_are_outstanding_but_not_for_ever():
    pacer = Pacer(clock=(clock := Clock()))
    pacer.should_ask()
    pacer.replied()
    assert [pacer.should_ask() and pacer.is_ready() for _ in range(2)] == [True, False]
    pacer.replied()
    assert pacer.is_ready()
    pacer.should_ask()
    clock.now += 11
    assert pacer.is_ready()


def test_a_silent_terminal_is_asked_twice_and_never_waited_for():
    pacer = Pacer()
    assert [(pacer.should_ask(), pacer.is_ready()) for _ in range(3)][1:] == [
        (True, True),
        (False, True),
    ]


def test_a_byte_budget_is_kept():
    pacer, sent = Pacer(13_000, clock := Clock()), 0
    for tick in range(200):
        clock.now = tick / 10
        if pacer.is_ready():
            pacer.wrote(5000)
            sent += 5000
    assert 12_000 < sent / 20 < 13_500


@given(st.lists(st.integers(0, 60), max_size=6))
def test_replies_are_removed_however_the_link_splits_them(cuts):
    stream = "b\x1b[24;80R\x1b[A\x1b]11;rgb:ffff/fafa/f0f0\x1b\\R\x1b[1;1Rq"
    heard = []
    replies = InputFilter(lambda: heard.append("cursor"), heard.append)
    edges = [0, *sorted(cuts), len(stream)]
    keys = [replies.keys(stream[a:b], 0) for a, b in zip(edges, edges[1:], strict=False)]  # noqa: RUF007
    assert ("".join(keys), heard) == ("b\x1b[ARq", ["cursor", "light", "cursor"])


def test_a_lone_escape_gets_through():
    replies = InputFilter(print, print)
    assert [replies.keys("\x1b", 0), replies.keys("", 0.01), replies.keys("", 0.2)] == [
        "",
        "",
        "\x1b",
    ]


STYLES = ["38;5;1;48;5;200", "38;5;1;48;5;7", "1;31;104", "7;38;5;9", "3;97;40", "38;2;1;0;3", "4"]


@given(
    st.lists(st.tuples(st.sampled_from(STYLES), st.sampled_from(["▀", "  ", "ab"])), max_size=20)
)
def test_compacted_output_draws_the_same_picture(runs):
    def picture(text):
        screen = pyte.Screen(50, 1)
        pyte.Stream(screen).feed(text + "end")
        cells = (screen.buffer[0][x] for x in range(50))
        return [
            c._replace(fg="") if c.data == " " and not (c.reverse or c.underscore) else c
            for c in cells
        ]

    text = "".join(f"\x1b[{style}m{run}\x1b[0m" for style, run in runs)
    assert picture(compacted(text)) == picture(text)


UNKNOWN = [
    "\x1b[27;2;13~", "\x1bOE", "\x1b[E", "\x1b[1;2R", "\x1bO2R", "\x1b[[A", "\x1b[2$",
    "\x1b[?62;4c",
    "\x1b[57399u", "\x1bP>|XTerm(379)\x1b\\", "\x1b]10;rgb:00/00/00\x07", "\x1be", "\x1b[M 1e",
]  # fmt: skip


@given(st.lists(st.sampled_from(UNKNOWN), max_size=4), st.lists(st.integers(0, 50), max_size=6))
def test_unknown_sequences_are_dropped_whole(sequences, cuts):
    stream, heard = "a" + "\x1b[C".join(sequences) + "q", []
    keys = InputFilter(lambda: heard.append("cursor"), heard.append)
    typed = "".join(keys.keys(stream[a:b], 0) for a, b in pairwise([0, *sorted(cuts), None]))
    assert (typed, heard) == ("a" + "\x1b[C" * (len(sequences) - 1) + "q", [])


def test_a_paste_that_never_ends_does_not_hold_the_keys():
    keys = InputFilter(print, print)
    assert [keys.keys("\x1b[200~0.", 0), keys.keys("q", 5)] == ["", "q"]
    assert [keys.keys("\x1b[200~0.", 6), keys.keys("\x03", 6)] == ["", "\x03"]
