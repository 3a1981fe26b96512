import pytest

from dfc_tui.control.cockpit import Cockpit
from dfc_tui.drawing.canvas import wrap
from dfc_tui.drawing.theme import Theme
from dfc_tui.lessons.catalog import shipped_lessons
from dfc_tui.lessons.files import read_lesson
from tests.support.app import asynchronous, opened, screen

pytestmark = pytest.mark.usefixtures("seldom_ticking")


@pytest.mark.slow
@pytest.mark.parametrize("name", shipped_lessons())
@asynchronous
async def test_each_step_of_a_lesson_fits_beside_the_panels(name, monkeypatch):
    monkeypatch.setattr(Cockpit, "run", lambda *_: None)  # test_catalog.py plays them
    async with opened(lesson=shipped_lessons()[name]) as pilot:
        cockpit = pilot.app.cockpit
        for step in cockpit.guide.player.lesson.steps:
            texts = [await screen(pilot)]
            cockpit.guide.player.met.add(cockpit.guide.player.index)
            await pilot.press("1" if step.question else "0")
            if step.question:
                await pilot.press("enter")
            texts.append(await screen(pilot))
            for text, words in zip(texts, (step.text, step.explanation), strict=True):
                assert all(line in text for line in wrap(words, 78, Theme()))
                assert any(plot in text for plot in (" measured  ", "fails here", " N "))
                assert "current" in text
            await pilot.press("tab")
        assert cockpit.guide.player is None


@asynchronous
async def test_a_teachers_text_stays_text(tmp_path):
    (tmp_path / "l.toml").write_text(
        'format = 1\ntitle = "[red]a[/]"\n'
        '[[step]]\ntext = "[@click=app.quit]b\\u001b[2J 車 :smile:"',
        encoding="utf-8",
    )
    async with opened(lesson=read_lesson(tmp_path / "l.toml")) as pilot:
        text = await screen(pilot)
    assert "[red]a[/]" in text
    assert "[@click=app.quit]b?[2J 車 :smile:" in text


@pytest.mark.parametrize(("keys", "verdict"), [("0,16", "✓"), (".155", "✓"), ("0.2", "✗")])
@asynchronous
async def test_a_number_is_typed_as_an_answer_with_a_point_or_a_comma(keys, verdict):
    async with opened(lesson=shipped_lessons()["pinning"]) as pilot:
        pilot.app.cockpit.open_lesson(0, 5)
        await pilot.press("1", "x", "enter")
        assert "no plain number" in await screen(pilot)
        await pilot.press(*keys, "enter")
        assert f"{verdict} You gave" in await screen(pilot)
        await pilot.press("tab")
        assert f"Your score is {int(verdict == '✓')} of 5" in await screen(pilot)
