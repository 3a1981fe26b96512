"""What is on the wire."""

import re

import pytest

from dfc_tui.classroom.messages import StepId
from dfc_tui.classroom.server import leading
from dfc_tui.lessons.catalog import shipped_lessons
from tests.support.pages import Page
from tests.support.room import classroom

KEYS = re.compile(r"\b([Pp]ress|keys?|Enter|Tab|[Ee]sc|[Cc]trl|[Cc]lick)\b|[←→↑↓]")


def sent(page, part):
    return [message[part] for message in page.messages if message.get(part)]


def assert_nothing_hidden_was_sent(page, step):
    hidden = step.all_hidden
    lines = [line for readings in sent(page, "readings") for line in readings["lines"]]
    lanes = [lane for profile in sent(page, "profile") for lane in profile["lanes"]]
    assert lines
    assert all(
        line["measured"] == "?" for line in lines if line["label"].replace(" ", "_") in hidden
    )
    if "theory" in hidden:
        assert not any(lane["meanField"] or lane["exact"] for lane in lanes)
        assert not any(each["label"] for each in sent(page, "summary"))
        assert not any(each.get("curve") for each in sent(page, "map"))
        assert {r["lines"][0]["beside"] for r in sent(page, "readings") if r["scope"]} <= {"?"}
        assert "predicted shock" not in str(sent(page, "diagram"))
        assert sent(page, "regions") == []
    if "readings" in hidden:
        assert {line["measured"] for line in lines} == {"?"}
        assert not any(lane["measured"] for lane in lanes)
        assert not any(trace["curves"] for trace in sent(page, "trace"))
    if "diagram" in hidden:
        assert not any(row for rows in sent(page, "rows") for lane in rows["lanes"] for row in lane)
    if step.is_task:
        assert not any(card["verdict"] or card["explanation"] for card in sent(page, "card"))


@pytest.mark.parametrize("name", shipped_lessons())
def test_what_a_lesson_hides_is_in_no_message_and_no_text_names_a_key(name):
    lesson = shipped_lessons()[name]
    for index, step in enumerate(lesson.steps):
        room = classroom([lesson])
        leading.send_everyone_to(room, StepId(0, index))
        page = Page(room)
        page.run()
        assert_nothing_hidden_was_sent(page, step)
        texts = f"{step.text} {step.explanation} {page.frame['card']['status']}"
        assert not KEYS.search(texts), texts


def test_a_row_is_sent_once_and_a_still_road_not_at_all():
    page = Page(classroom())
    page.run(10)
    first, *later = sent(page, "rows")
    assert [rows["begins"] for rows in (first, *later)] == [True] + [False] * len(later)
    assert sum(len(rows["times"]) for rows in (first, *later)) == later[-1]["end"]
    history = page.seat.guide.simulation.history
    assert later[-1]["lanes"][0][-1] == "".join(map(str, history.rows[-1].kinds))
    page.do("pause")
    page.run()
    count = len(page.messages)
    page.run()
    assert len(page.messages) == count
