"""Pacing, replies and bytes, without a terminal."""

import re
from collections import deque
from itertools import pairwise

import pyte
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dfc_tui.app.terminal.input_filter import InputFilter
from dfc_tui.app.terminal.output import compacted
from dfc_tui.app.terminal.pacing import Pacer


class Clock:
    now = 0.0

    def __call__(self):
        return self.now


def column_of(question):
    return int(re.search(r";(\d+)H", question)[1])


def replying_pacer():
    pacer = Pacer(clock=(clock := Clock()))
    pacer.replied(column_of(pacer.question_after_frame()))
    return pacer, clock


def test_frames_wait_while_two_replies_are_outstanding():
    pacer, _ = replying_pacer()
    first = pacer.question_after_frame()
    assert pacer.is_ready()
    pacer.question_after_frame()
    assert not pacer.is_ready()
    pacer.replied(column_of(first))
    assert pacer.is_ready()


@pytest.mark.parametrize("columns", [80, 4, 1])
@pytest.mark.parametrize("keys_are_pressed", [False, True])
@pytest.mark.parametrize("lost", [2, 3, 40])
def test_lost_replies_are_made_up_for_whatever_is_pressed(lost, keys_are_pressed, columns):
    pacer, clock = replying_pacer()
    ready = []
    for tick in range(800):
        clock.now = tick / 10
        ready.append(pacer.is_ready())
        has_drawn = ready[-1] or keys_are_pressed
        question = pacer.question_after_frame() if has_drawn else pacer.question_if_overdue()
        if question and lost:
            lost -= 1
            last_loss = tick
        elif question:
            pacer.replied(min(column_of(question), columns))
    assert any(ready[last_loss + 1 : last_loss + 35])
    assert all(ready[-50:])


def test_frames_do_not_queue_on_a_slow_link_even_while_a_key_is_held():
    pacer, clock = replying_pacer()
    on_the_way = deque()  # the time of each reply, its column, and whether a frame went with it
    frames = 0
    for tick in range(600):
        clock.now = tick / 10
        while on_the_way and on_the_way[0][0] <= clock.now:
            pacer.replied(on_the_way.popleft()[1])
        is_frame = pacer.is_ready()
        if question := pacer.question_after_frame():
            link_free_at = on_the_way[-1][0] if on_the_way else clock.now
            on_the_way.append(
                (link_free_at + (3 if is_frame else 0.01), column_of(question), is_frame)
            )
            frames += 1 if is_frame else 0
        assert len([entry for entry in on_the_way if entry[2]]) <= 2
    assert frames >= 18


def test_a_terminal_that_falls_silent_still_gets_a_frame_now_and_then():
    pacer, clock = replying_pacer()
    frames = 0
    for clock.now in range(60):
        frames += 1 if pacer.is_ready() else 0
        pacer.question_after_frame()
    assert 6 <= frames <= 8


def test_a_terminal_that_never_replied_is_not_waited_for_and_is_asked_only_behind_a_frame():
    pacer = Pacer(clock=(clock := Clock()))
    asked = [bool(pacer.question_after_frame()) for _ in range(3)]
    assert asked == [True, True, False] and pacer.is_ready()
    clock.now += 5
    assert not pacer.question_if_overdue() and pacer.question_after_frame()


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
    replies = InputFilter(lambda _: heard.append("cursor"), heard.append)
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
    keys = InputFilter(lambda _: heard.append("cursor"), heard.append)
    typed = "".join(keys.keys(stream[a:b], 0) for a, b in pairwise([0, *sorted(cuts), None]))
    assert (typed, heard) == ("a" + "\x1b[C" * (len(sequences) - 1) + "q", [])


def test_a_paste_that_never_ends_does_not_hold_the_keys():
    keys = InputFilter(print, print)
    assert [keys.keys("\x1b[200~0.", 0), keys.keys("q", 5)] == ["", "q"]
    assert [keys.keys("\x1b[200~0.", 6), keys.keys("\x03", 6)] == ["", "\x03"]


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
    assert keys.keys("\x1b[3;1", 0, True) + keys.keys("\x1b[3;2Rb", 1, True) == "b"
    assert heard == [2]


def test_an_escape_that_is_held_back_for_a_reply_is_still_a_key_of_its_own():
    keys = InputFilter(print, print)
    assert keys.keys("\x1b", 0, True) + keys.keys("m", 0.3, True) == "\x1bm"
