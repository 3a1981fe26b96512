import pickle

from dfc_tui.classroom.console.presenter import Presenter
from dfc_tui.classroom.messages import SeatState
from dfc_tui.classroom.student.guide import StudentGuide
from dfc_tui.control.cockpit import Cockpit
from dfc_tui.control.guide import Guide
from dfc_tui.control.settings import AppSettings
from dfc_tui.framing.framer import Framer
from dfc_tui.lessons.lesson import Lesson
from dfc_tui.simulation.scene import Scene

LESSONS = [Lesson(scene=Scene(speed=20, replicas=1, seed=1))]


class StallingLink:
    is_stalled = False

    def __init__(self):
        self.seat = StudentGuide(LESSONS, AppSettings(), print).cockpit
        self.seat.guide.follow(SeatState(is_presenting=True))

    def offer(self, data):
        if not self.is_stalled:
            self.seat.guide.watch(pickle.loads(data[4:]))
        return not self.is_stalled


def test_a_seat_that_stalls_gets_the_rows_that_it_missed_and_holds_no_other_up():
    teacher = Cockpit(Guide(LESSONS, AppSettings()))
    presenter = Presenter(teacher)
    steady = StallingLink()
    stalling = StallingLink()
    for is_stalled in (False, True, True, False, True, False):
        stalling.is_stalled = is_stalled
        teacher.simulation.run(0.5)
        presenter.show([steady, stalling])
        assert Framer(steady.seat).frame().rows.by_lane[0][-1].time == teacher.shown.time
    frame = Framer(stalling.seat).frame()
    times = [row.time for row in teacher.shown.history.rows]
    assert [row.time for row in frame.rows.by_lane[0]] == times
    assert frame.notice.text == "The teacher is presenting."
    assert not any(control.is_free for control in frame.controls)
