from dfc_tui.classroom import reports
from dfc_tui.classroom.console.class_map import draw_class_map
from tests.support.room import Seat, classroom, lines_drawn


def test_the_map_of_a_lesson_without_control_is_the_plane_of_its_two_rates():
    room = classroom()
    seat = Seat(room, "ada")
    for alpha in (0.1, 0.8):
        seat.report(reports.SetRoad({"alpha_minus": alpha, "beta": 0.9, "rho_star": 1}))
        seat.report(reports.Measured(min(alpha, 0.5)))
    lines = lines_drawn(draw_class_map, room)
    assert lines[1].index("5") - lines[1].index("1") > 30
    assert "α" in lines[-1]
