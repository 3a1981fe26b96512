import re
from collections import deque
from typing import NamedTuple

import pytest

from dfc_tui.app.terminal.pacing import Pacer


class Clock:
    now = 0.0

    def __call__(self):
        return self.now


def column_of(question):
    return int(re.search(r";(\d+)H", question)[1])


def replying_pacer():
    clock = Clock()
    pacer = Pacer(clock=clock)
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


class Reply(NamedTuple):
    arrives: float
    column: int
    follows_a_frame: bool


def test_frames_do_not_queue_on_a_slow_link_even_while_a_key_is_held():
    pacer, clock = replying_pacer()
    on_the_way = deque()
    frames = 0
    for tick in range(600):
        clock.now = tick / 10
        while on_the_way and on_the_way[0].arrives <= clock.now:
            pacer.replied(on_the_way.popleft().column)

        is_frame = pacer.is_ready()
        if question := pacer.question_after_frame():
            link_free_at = on_the_way[-1].arrives if on_the_way else clock.now
            sending = 3 if is_frame else 0.01
            on_the_way.append(Reply(link_free_at + sending, column_of(question), is_frame))
            if is_frame:
                frames += 1
        assert len([reply for reply in on_the_way if reply.follows_a_frame]) <= 2
    assert frames >= 18


def test_a_terminal_that_falls_silent_still_gets_a_frame_now_and_then():
    pacer, clock = replying_pacer()
    frames = 0
    for second in range(60):
        clock.now = second
        if pacer.is_ready():
            frames += 1
        pacer.question_after_frame()
    assert 6 <= frames <= 8


def test_a_terminal_that_never_replied_is_not_waited_for_and_is_asked_only_behind_a_frame():
    clock = Clock()
    pacer = Pacer(clock=clock)
    asked = [bool(pacer.question_after_frame()) for _ in range(3)]
    assert asked == [True, True, False]
    assert pacer.is_ready()
    clock.now += 5
    assert not pacer.question_if_overdue()
    assert pacer.question_after_frame()


def test_a_byte_budget_is_kept():
    clock = Clock()
    pacer = Pacer(bytes_per_second=13_000, clock=clock)
    sent = 0
    for tick in range(200):
        clock.now = tick / 10
        if pacer.is_ready():
            pacer.wrote(5000)
            sent += 5000
    assert 12_000 < sent / 20 < 13_500
