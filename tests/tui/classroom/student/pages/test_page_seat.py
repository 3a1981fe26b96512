import random

import pytest

from dfc_tui.classroom.messages import StepId
from dfc_tui.classroom.server import leading
from dfc_tui.classroom.student.pages.keys import NAMED_KEYS, help_on_keys
from dfc_tui.control.keys import BY_ID, BY_KEY
from dfc_tui.frame import acts
from dfc_tui.lessons.catalog import shipped_lessons, with_shipped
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


def at_a_question(name="benefit", step=0):
    room = classroom(with_shipped([shipped_lessons()[name]]))
    page = Page(room)
    leading.send_everyone_to(room, StepId(0, step))
    room.update_seats()
    return room, page


def answers_in(room):
    return list(room.work_of(room.students[1]).answers.values())


def test_a_choice_counts_only_once_it_is_confirmed():
    room, page = at_a_question()
    page.press("1")
    page.press("2")
    assert (answers_in(room), page.frame["card"]["chosen"]) == ([], 2)
    page.press("Enter")
    assert answers_in(room) == [2]


def test_a_value_that_was_being_typed_does_not_answer_the_teachers_question():
    room = classroom(with_shipped([Lesson(), shipped_lessons()["pinning"]]))
    page = Page(room)
    for key in ("Enter", "0", "."):
        page.press(key)
    leading.send_everyone_to(room, StepId(1, 5))
    room.update_seats()
    for key in ("2", "Enter"):
        page.press(key)
    assert answers_in(room) == []
    assert "earlier step" in page.frame["notice"]["text"]


def test_a_pause_keeps_what_is_half_typed():
    room, page = at_a_question("pinning", 5)
    for key in ("0", ".", "1", "pause", "6", "Enter", "pause", "Enter"):
        if key == "pause":
            room.is_paused = not room.is_paused
            room.update_seats()
        else:
            page.press(key)
    assert answers_in(room) == [0.16]


def test_a_followed_car_tells_no_time_that_the_step_withholds():
    _, page = at_a_question()
    page.do("follow")
    told = set()
    for _ in range(40):
        page.run(1)
        told.add(page.frame["followed"])
    assert any("on site" in words or "has left" in words for words in told)
    assert not any("after" in words for words in told)


def test_a_dragged_detector_keeps_its_length_and_a_laptop_has_a_key_for_next():
    page = Page(classroom([Lesson()]))
    page.do("detector")
    page.run(0)
    assert list(page.frame["diagram"]["handles"]) == ["detector_from"]
    page.do("place", control="detector_from", x=1)
    road = page.seat.guide.simulation.parameters
    assert (road.detector_from, road.detector_to) == (0.8, 1)
    _, page = at_a_question("phases")
    page.press(">")
    assert " 2/" in page.frame["card"]["title"]
