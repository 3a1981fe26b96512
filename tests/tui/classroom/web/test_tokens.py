from dfc_tui.classroom.record import events
from dfc_tui.classroom.web.tokens import Tokens
from tests.support.room import Seat, classroom


def test_a_token_belongs_to_one_class():
    room = classroom()
    room.write(events.Opened("", 0, "x", {events.CLASS_ID: "this week"}))
    ada = Seat(room, "ada").student
    this_week, next_week = (Tokens(room, b"secret", id) for id in ("this week", "next week"))
    assert this_week.owner_of(this_week.of(ada)) is ada
    assert next_week.owner_of(this_week.of(ada)) is None
    token = this_week.of(ada)
    room.write(events.SignedOut(ada.number))
    assert this_week.owner_of(token) is None
