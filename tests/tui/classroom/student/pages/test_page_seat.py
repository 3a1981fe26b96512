import random

import pytest

from dfc_tui.classroom.server import leading
from dfc_tui.classroom.student.pages.keys import NAMED_KEYS, help_on_keys
from dfc_tui.control.keys import BY_ID, BY_KEY
from dfc_tui.frame import acts
from dfc_tui.lessons.catalog import with_shipped
from dfc_tui.lessons.lesson import Lesson
from tests.support.pages import Page
from tests.support.room import classroom, votes_in


def test_an_answer_to_a_question_that_has_gone_is_not_taken_for_the_next():
    room = classroom(typed_poll="First?")
    page = Page(room)
    first = page.frame["cardNumber"]
    leading.ask_typed(room, "Second?")
    room.update_seats()
    page.do("answer", card=first, x=1)
    assert (votes_in(room), "not taken" in page.frame["notice"]["text"]) == ((0, 0), True)
    page.press("2")
    assert votes_in(room) == (0, 1)


def test_a_hidden_page_rests_and_one_that_lags_gets_no_more_frames():
    page = Page(classroom())
    simulation = page.seat.guide.simulation
    page.look(is_hidden=True)
    before = simulation.time
    page.run()
    assert simulation.time == before
    page.look()
    page.run(60, confirms=False)
    assert simulation.time > before
    assert len(page.messages) < 35


def test_the_teachers_hold_stays_whatever_is_tapped():
    room = classroom()
    page = Page(room)
    teacher = page.frame["teacher"]
    room.is_paused = True
    room.update_seats()
    page.do("zoom_in")
    assert (page.frame["hold"], page.frame["teacher"]) == (
        "The teacher has paused the class.",
        teacher + 1,
    )


@pytest.mark.parametrize("key", ["q", "v", "u", "w"])
def test_a_key_of_a_terminal_has_no_meaning_and_no_line_in_the_help(key):
    page = Page(classroom())
    page.press(key)
    assert "no meaning" in page.frame["notice"]["text"]
    assert not {key, "tab"} & {word for label, _ in help_on_keys() for word in label.split()}
    page.press("?")
    assert page.frame["opens"] == "help"


@pytest.mark.slow
def test_no_act_and_no_key_is_a_fault():
    rng = random.Random(1)
    page = Page(classroom(with_shipped([Lesson()])))
    with_values = [value for name, value in vars(acts).items() if name.isupper()]
    numbers = [0, 1, -1, 0.37, 3, 1e8, -1e300, float("nan"), float("inf")]
    for count in range(600):
        page.press(rng.choice([*NAMED_KEYS, *(key for key in BY_KEY if len(key) == 1), "Dead", ""]))
        page.do(
            rng.choice([*BY_ID, *with_values * 8, "nothing"]),
            control=rng.choice(["beta", "length", "bottleneck_at", "detector_to", "vmax", "?"]),
            x=rng.choice(numbers),
            y=rng.choice(numbers),
            text=rng.choice(["", "0.4", "x", "no"]),
        )
        if count % 4 == 0:
            page.look(sites=rng.choice([-5, 30, 640, 10**9]), rows=rng.choice([0, 260, 10**9]))
            page.run(0)
    assert len(page.messages) > 600
