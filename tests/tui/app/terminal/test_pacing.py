import re
from collections import deque

import pytest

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
    pacer = Pacer(13_000, clock := Clock())
    sent = 0
    for tick in range(200):
        clock.now = tick / 10
        if pacer.is_ready():
            pacer.wrote(5000)
            sent += 5000
    assert 12_000 < sent / 20 < 13_500
