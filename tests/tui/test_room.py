"""The server's side of a class, with seats that report whatever they like."""

import asyncio
import socket

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dfc_tui.classroom.caps import LIMITS, LONGEST_NAME, Caps
from dfc_tui.classroom.credentials import Credentials
from dfc_tui.classroom.hearing import hear
from dfc_tui.classroom.link import Link
from dfc_tui.classroom.logins import Logins
from dfc_tui.classroom.orders import Orders, receive
from dfc_tui.classroom.poll import Poll
from dfc_tui.classroom.record import Record
from dfc_tui.classroom.room import Classroom
from dfc_tui.classroom.students import Login, clean_name
from dfc_tui.control.settings import AppSettings
from dfc_tui.lessons.catalog import with_shipped


class Seat:
    farewell = orders = None

    def __init__(self, room, name):
        self.link, self.student = self, room.enrol(name)
        room.seat(self.student, self, is_back=False)

    def order(self, orders):
        self.orders = orders

    def dismiss(self, farewell):
        self.farewell = farewell


def classroom(**more):
    return Classroom(
        with_shipped([]), AppSettings(limits=LIMITS), {}, Caps(), Logins(Credentials("x")), **more
    )


@pytest.mark.parametrize(
    ("user", "name", "code"),
    [
        ("light-Zoë-ascii", "Zoë", None),
        ("ann_marie", "ann_marie", None),
        ("7KQ4M-dark", "", "7kq4m"),
        ("@SUM(A1)\x1b[2J", "SUMA12J", None),
    ],
)
def test_a_user_name_gives_a_name_a_code_and_a_style(user, name, code):
    assert Login.of(user)[:2] == (name, code)


@given(st.text(max_size=300))
def test_any_name_is_short_plain_text(text):
    name = clean_name(text)
    assert len(name) <= LONGEST_NAME and name.isprintable() and not set(name) & set("[]=+@<\\")
    assert not name or name[0].isalnum()


ANYTHING = st.recursive(
    st.none() | st.booleans() | st.integers(-2, 6) | st.floats() | st.text(max_size=3),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["length", "x"]), inner)
    ),
)
SOUND = {"lesson": 0, "step": 1, "answers": [[1, 2]], "met": [2], "parameters": {}, "density": 0.5}
SOUND |= {"choice": 1, "name": "a", "code": "b"}


@given(
    st.sampled_from(["place", "point", "vote", "name", "code"]),
    st.sampled_from(list(SOUND)),
    ANYTHING,
)
def test_no_report_upsets_the_room(kind, key, value):
    room = classroom(poll=Poll.typed("Well?"))
    seat = Seat(room, "ada")
    for report in (value, SOUND | {"kind": kind, "serial": room.poll.serial, key: value}):
        hear(room, seat, report)
    place = seat.student.place
    assert place.lesson is None or 0 <= place.step < len(room.lessons[place.lesson].steps)
    assert sum(room.poll.tally) == len(room.poll.votes)
    assert all(0 <= density <= 1 for density in seat.student.points.values())


def test_a_seat_is_not_told_the_answer_or_the_tally_before_the_teacher_shows_them():
    room = classroom()
    room.poll = Poll(room.lessons[0].steps[1])
    seat = Seat(room, "ada")
    hear(room, seat, {"kind": "vote", "serial": room.poll.serial, "choice": 3})
    question = seat.orders.question
    assert (question.vote, question.tally, question.step.answer, question.step.explanation) == (
        3,
        None,
        None,
        "",
    )
    room.poll.vote_again()
    hear(room, seat, {"kind": "vote", "serial": question.serial, "choice": 1})
    assert room.poll.tally == (0, 0, 0)


def test_a_place_is_taken_by_its_code_and_never_by_its_name():
    room = classroom()
    first, namesake, returning = (Seat(room, "ada") for _ in range(3))
    hear(room, first, SOUND | {"kind": "place"})
    assert namesake.student.place.answers == {}
    for code in ("2aaaa", first.student.code):
        hear(room, namesake, {"kind": "code", "code": code})
    assert "Wait a moment" in namesake.orders.notice[1]
    hear(room, returning, {"kind": "code", "code": first.student.code.upper()})
    assert first.farewell and returning.orders.move[1].answers == {0: {1: 2}}


def test_the_record_holds_no_formula(tmp_path):
    room = classroom(record=Record(tmp_path / "r.csv"), poll=Poll.typed("=1+1 | a | b"))
    hear(room, Seat(room, "ada"), {"kind": "vote", "serial": room.poll.serial, "choice": 2})
    row = pd.read_csv(tmp_path / "r.csv").iloc[1]
    assert (row.question, row.choice) == ("'=1+1", 2) and pd.isna(row.correct)


def test_a_link_neither_waits_for_a_stalled_seat_nor_hears_a_flood():
    async def play():
        heard, (ours, theirs) = [], socket.socketpair()
        link = Link(ours, heard.append)
        await asyncio.sleep(0.05)
        link.data_received(b"x" * 10**6 + b"\n" + b"1\n" * 10**5)
        for n in range(2000):
            link.order(Orders("x" * 10_000, str(n), False, False, None, None, None))
        reader, writer = await asyncio.open_connection(sock=theirs)
        codes = [None]
        while codes[-1] != "1999":
            codes.append((await receive(reader)).code)
        writer.close()
        return len(heard), len(codes)

    assert max(asyncio.run(play())) < 200
