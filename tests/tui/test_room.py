"""The server's side of a class, with seats that report whatever they like."""

import asyncio
import shutil
import socket
from pathlib import Path
from types import SimpleNamespace

import asyncssh
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len

from dfc_model import InputError
from dfc_tui.classroom.console.class_map import draw_class_map
from dfc_tui.classroom.console.roster import draw_roster
from dfc_tui.classroom.hosting import invitation
from dfc_tui.classroom.limits import LIMITS, LONGEST_NAME, ClassLimits
from dfc_tui.classroom.messages import SeatState, receive
from dfc_tui.classroom.server import listening
from dfc_tui.classroom.server.credentials import Credentials
from dfc_tui.classroom.server.link import Link
from dfc_tui.classroom.server.logins import Logins
from dfc_tui.classroom.server.names import Login, clean_name, draw_code, likeness
from dfc_tui.classroom.server.poll import Poll
from dfc_tui.classroom.server.record import Record
from dfc_tui.classroom.server.resuming import StateWriter, read_state, restore, secrets_path
from dfc_tui.classroom.server.room import Classroom
from dfc_tui.classroom.server.seat_reports import handle_report
from dfc_tui.control.settings import AppSettings
from dfc_tui.drawing.canvas import Canvas
from dfc_tui.drawing.theme import Theme
from dfc_tui.lessons.catalog import with_shipped


class Seat:
    farewell = seat_state = None

    def __init__(self, room, name):
        self.link, self.student = self, room.enrol(name)
        room.seat(self.student, self, is_back=False)

    def send_state(self, seat_state):
        self.seat_state = seat_state

    def dismiss(self, farewell):
        self.farewell = farewell


def classroom(**more):
    return Classroom(
        with_shipped([]),
        AppSettings(limits=LIMITS),
        {},
        ClassLimits(),
        Logins(Credentials("x")),
        **more,
    )


@pytest.mark.parametrize(
    ("user", "name", "code"),
    [
        ("light-Zoë-ascii", "Zoë", None),
        ("ann_marie", "ann_marie", None),
        ("7KQ4M-dark", "", "7kq4m"),
        ("23456", "no. 23456", None),
        ("\u3164\u200b\ufe0f", "", None),
        ("x" + "\u0301" * 30, "x\u0301\u0301", None),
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
SOUND |= {"choice": 1, "name": "a", "code": "b", "is_up": True, "ring": None}
SOUND |= {"rows": "AAAA", "width": 3, "has_cars": True, "status": "x"}


@given(
    st.sampled_from(["place", "point", "vote", "name", "code", "hand", "glimpse"]),
    st.sampled_from(list(SOUND)),
    ANYTHING,
)
def test_no_report_upsets_the_room(kind, key, value):
    room = classroom(poll=Poll.typed("Well?"))
    room.watched = (seat := Seat(room, "ada")).student
    for report in (value, SOUND | {"kind": kind, "serial": room.poll.serial, key: value}):
        handle_report(room, seat, report)
    place = seat.student.place
    assert place.lesson is None or 0 <= place.step < len(room.lessons[place.lesson].steps)
    assert sum(room.poll.tally) == len(room.poll.votes)
    assert all(0 <= density <= 1 for density in seat.student.points.values())


def test_a_seat_is_not_told_the_answer_or_the_tally_before_the_teacher_shows_them():
    room = classroom()
    room.poll = Poll(room.lessons[0].steps[1])
    seat = Seat(room, "ada")
    handle_report(room, seat, {"kind": "vote", "serial": room.poll.serial, "choice": 3})
    question = seat.seat_state.question
    assert (question.vote, question.tally, question.step.answer, question.step.explanation) == (
        3,
        None,
        None,
        "",
    )
    room.poll.vote_again()
    handle_report(room, seat, {"kind": "vote", "serial": question.serial, "choice": 1})
    assert room.poll.tally == (0, 0, 0)


def test_a_place_is_taken_by_its_code_and_never_by_its_name():
    room = classroom()
    first, namesake, returning = (Seat(room, "ada") for _ in range(3))
    handle_report(room, first, SOUND | {"kind": "place"})
    assert namesake.student.place.answers == {}
    for code in ("2aaaa", first.student.code):
        handle_report(room, namesake, {"kind": "code", "code": code})
    assert "Wait a moment" in namesake.seat_state.notice[1]
    handle_report(room, returning, {"kind": "code", "code": first.student.code.upper()})
    assert first.farewell and returning.seat_state.move[1].answers == {0: {1: 2}}


def test_the_record_holds_no_formula(tmp_path):
    room = classroom(record=Record(tmp_path / "r.csv"), poll=Poll.typed("=1+1 | a | b"))
    handle_report(
        room, Seat(room, "ada"), {"kind": "vote", "serial": room.poll.serial, "choice": 2}
    )
    row = pd.read_csv(tmp_path / "r.csv").iloc[1]
    assert (row.question, row.choice) == ("'=1+1", 2) and pd.isna(row.correct)


def test_a_link_neither_waits_for_a_stalled_seat_nor_hears_a_flood():
    async def play():
        heard, (ours, theirs) = [], socket.socketpair()
        link = Link(ours, heard.append)
        await asyncio.sleep(0.05)
        link.data_received(b"x" * 10**6 + b"\n" + b"1\n" * 10**5)
        for n in range(2000):
            link.send_state(SeatState("x" * 10_000, str(n), False, False, None, None, None))
        reader, writer = await asyncio.open_connection(sock=theirs)
        codes = [None]
        while codes[-1] != "1999":
            codes.append((await receive(reader)).code)
        writer.close()
        return len(heard), len(codes)

    assert max(asyncio.run(play())) < 200


def text_of(draw, *arguments):
    draw(canvas := Canvas(80, 20, Theme()), *arguments)
    return ["".join(row) for row in canvas.chars]


def test_a_vote_after_the_tally_does_not_count():
    room = classroom(poll=Poll.typed("Well?"))
    seat, room.poll.shows_tally = Seat(room, "ada"), True
    handle_report(room, seat, {"kind": "vote", "serial": room.poll.serial, "choice": 1})
    assert room.poll.tally == (0, 0)


def test_a_closed_question_takes_no_answer_and_the_reveal_completes_it():
    room = classroom()
    voter, silent = Seat(room, "ada"), Seat(room, "bob")
    room.send_everyone_to(0, 1, is_closed=True)
    handle_report(room, voter, SOUND | {"kind": "place", "met": []})
    assert voter.student.place.answers == {0: {}} and voter.seat_state.closed_step == (0, 1)
    room.ask(poll := Poll(room.lessons[0].steps[1], "phases", (0, 1)))
    handle_report(room, voter, {"kind": "vote", "serial": poll.serial, "choice": 2})
    room.reveal(poll)
    assert [seat.student.is_done(room.lessons) for seat in (voter, silent)] == [True, True]
    assert [seat.student.score(room.lessons) for seat in (voter, silent)] == [(1, 1), (0, 0)]
    assert room.closed_step is None


@pytest.mark.parametrize(
    "hold", [{"is_paused": True}, {"is_presenting": True}, {"poll": Poll.typed("?")}, {}]
)
def test_nobody_gets_stuck_while_the_class_is_held(hold, monkeypatch):
    clock = SimpleNamespace(monotonic=lambda: clock.now, strftime=lambda _: "", now=1.0)
    monkeypatch.setattr("dfc_tui.classroom.server.room.time", clock)
    room = classroom(opening=(0, 2))
    student = Seat(room, "ada").student
    for changes in (hold, dict.fromkeys(hold)):
        vars(room).update(changes)
        room.update_seats()
        clock.now += 170
    assert room.is_stuck(student) == (not hold)


def test_names_that_look_alike_are_told_apart_and_wide_ones_keep_their_column():
    room = classroom()
    names = ["ada", "\u0430d\u0430", "車" * 20, "車" * 19 + "人", "bob"]
    seats = [Seat(room, name) for name in names]
    assert (
        "press I" in seats[1].seat_state.notice[1]
        and seats[0].student.code not in seats[1].seat_state.notice[1]
    )
    handle_report(room, seats[4], {"kind": "hand", "is_up": True})
    lines = text_of(draw_roster, room, 0, False)[1:6]
    assert {cell_len(line[: line.index("phases")]) for line in lines} == {15}
    assert "hand" in lines[0] and sum("twice" in line for line in lines) == 2
    assert sum("#" in line for line in lines) == 4
    assert likeness("Ada L.") == likeness("adal") and not Login.of(draw_code()).name


def test_a_removed_seat_loses_its_code_and_its_vote():
    room = classroom(poll=Poll.typed("Well?"))
    seat = Seat(room, "ada")
    handle_report(room, seat, {"kind": "vote", "serial": room.poll.serial, "choice": 1})
    room.remove(seat.student)
    assert seat.farewell and not room.poll.votes and not room.returning("ada", seat.student.code)


def test_the_map_of_a_lesson_without_control_is_the_plane_of_its_two_rates():
    room = classroom()
    seat = Seat(room, "ada")
    for alpha in (0.1, 0.8):
        road = {"alpha_minus": alpha, "beta": 0.9, "rho_star": 1}
        handle_report(room, seat, SOUND | {"kind": "place", "parameters": road})
        handle_report(room, seat, {"kind": "point", "density": min(alpha, 0.5)})
    lines = text_of(draw_class_map, room)
    assert lines[1].index("5") - lines[1].index("1") > 30 and "α−" in lines[-1]


def test_a_record_of_the_last_release_resumes_as_far_as_it_goes(tmp_path):
    stored = Path(__file__).parents[1] / "data" / "stored" / "class.csv"
    path = Path(shutil.copy(stored, tmp_path))
    restore(room := classroom(), path, read_state(path))
    ada, bob = room.returning("ada", None), room.returning("Bob B", None)
    assert ada.place[:4] == (0, 2, {0: {1: 2}}, {0: {2}}) and bob.number == 2
    room.record = Record(path, resume=True)
    room.seat(ada, Seat(room, "cy"), is_back=True)
    assert room.returning("ada", None) is None and room.returning("", ada.code) is ada
    room.ask(Poll.typed("Well? | a | b"))
    assert path.read_bytes().startswith(stored.read_bytes())
    rows = pd.read_csv(path)
    assert rows.question.iloc[-1] == "Well? | a | b" and rows.student.max() == 3


def test_a_record_that_pandas_wrote_back_resumes_too(tmp_path):
    stored = pd.read_csv(Path(__file__).parents[1] / "data" / "stored" / "class.csv")
    stored.rename(columns=str.title).to_csv(path := tmp_path / "r.csv", index=False, sep=";")
    restore(room := classroom(), path, read_state(path))
    assert room.returning("ada", None).place[:4] == (0, 2, {0: {1: 2}}, {0: {2}})


def test_a_torn_or_foreign_record_and_damaged_secrets(tmp_path):
    room = classroom(record=Record(path := tmp_path / "r.csv"))
    Seat(room, "ada")
    StateWriter(room, path, {}).save()
    path.write_text(path.read_text() + '2026,answer,1,ada,phases,2,"cut sho')
    Record(path, resume=True).add(event="resume")
    assert pd.read_csv(path).event.tolist() == ["join", "answer", "resume"]
    secrets_path(path).write_text('{"format": 1, "server": {}}')
    with pytest.raises(InputError, match="damaged"):
        restore(classroom(), path, read_state(path))
    path.write_text("a,b\n1,2\n")
    with pytest.raises(InputError, match="no class record"):
        read_state(path)


def test_the_invitation_for_every_address_names_those_that_others_can_use(monkeypatch):
    found = {"lo": "127.0.0.1", "docker0": "172.17.0.1", "eth0": "192.0.2.7"}
    entries = {k: [SimpleNamespace(family=socket.AF_INET, address=v)] for k, v in found.items()}
    monkeypatch.setattr("psutil.net_if_addrs", lambda: entries)
    monkeypatch.setattr("psutil.net_if_stats", dict)
    assert invitation("0.0.0.0", 22, "me", "", "")[0].endswith("me@192.0.2.7  (or @172.17.0.1)")


def test_a_name_with_two_addresses_listens_on_one_port():
    async def ports():
        key = asyncssh.generate_private_key("ssh-ed25519")
        server = await listening.listen(classroom(), ["127.0.0.1", "127.0.0.2"], 0, key)
        found = [address[1] for address in server.get_addresses()]
        server.close()
        return found

    first, second = asyncio.run(ports())
    assert first == second
