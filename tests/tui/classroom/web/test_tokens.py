import shutil

from dfc_tui.classroom.record import events
from dfc_tui.classroom.web.tokens import Tokens
from tests.support.class_lists import LISTS
from tests.support.room import Seat, classroom, recorded

ADAS_OF_0_4_0 = "1.b5afc5c42181638731998c41f3b6493a5b42a5df8eaec54fd1e83257d2cd8e05"


def test_a_token_belongs_to_one_class():
    room = classroom()
    room.write(events.Opened("", 0, "x", {events.CLASS_ID: "this week"}))
    ada = Seat(room, "ada").student
    this_week, next_week = (Tokens(room, b"secret", id) for id in ("this week", "next week"))
    assert this_week.owner_of(this_week.of(ada)) is ada
    assert next_week.owner_of(this_week.of(ada)) is None
    assert this_week.owner_of(this_week._signed(ada, in_class="")) is None


def test_one_of_0_4_0_keeps_its_seat_in_the_class_that_it_is_from(tmp_path):
    for path in (LISTS.parent / "stored").glob("class-removal-0.4.0.*"):
        shutil.copy(path, tmp_path)
    room = recorded(tmp_path / "class-removal-0.4.0.csv")
    room.write(events.Opened("", 0, "x", {events.CLASS_ID: "resumed"}))
    assert Tokens(room, b"secret", "resumed").owner_of(ADAS_OF_0_4_0).name == "ada"
