from rich.cells import cell_len

from dfc_tui.classroom import reports
from dfc_tui.classroom.console.roster import draw_roster
from dfc_tui.classroom.names import Login
from tests.support.room import Seat, classroom, lines_drawn


def test_names_that_look_alike_are_told_apart_and_wide_ones_keep_their_column():
    room = classroom()
    names = ["ada", "\u0430d\u0430", "車" * 20, "車" * 19 + "人", "bob"]
    seats = [Seat(room, name) for name in names]
    notice = seats[1].state.notice.text
    assert "your code gets you" in notice
    assert seats[0].student.code not in notice
    seats[4].report(reports.MovedHand(is_up=True))
    _heading, *lines = lines_drawn(draw_roster, room, first_line=0, with_scores=False)[:6]
    assert len({cell_len(line[: line.index("phases")]) for line in lines}) == 1
    assert "hand" in lines[0]
    assert len([line for line in lines if "twice" in line]) == 2
    assert len([line for line in lines if "#" in line]) == 2


def test_long_names_are_whole_where_there_is_room_and_else_keep_their_ends():
    room = classroom()
    for number in (1, 2):
        Seat(room, Login.of(f"christopher.anderson{number}").name)
    assert "christopher.anderson2" in lines_drawn(draw_roster, room, 0, False)[2]
    for number in range(30):
        Seat(room, f"zed{number}")
    assert "…son2" in lines_drawn(draw_roster, room, 0, False)[2]
