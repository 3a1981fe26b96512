import pytest

from dfc_model import InputError, predict
from dfc_tui.control import steering
from tests.support.lessons import playing

pytestmark = pytest.mark.usefixtures("seeded_lessons")


def test_a_step_can_be_reset_and_skipped_and_locks_what_it_does_not_use():
    cockpit = playing("phases", 3)
    for stray in (
        lambda: steering.press_digit(cockpit, 4),
        lambda: steering.nudge(cockpit, -1, "rho_star"),
    ):
        with pytest.raises(InputError, match="uses only β"):
            stray()
    cockpit.change(beta=0)
    cockpit.reset_step()
    assert cockpit.parameters.beta == 0.8
    cockpit.turn_page(1, skips=True)
    assert cockpit.guide.player.index == 3
    assert predict(cockpit.parameters).density > 0.75


def test_a_lesson_that_was_skipped_is_not_called_complete():
    cockpit = playing("benefit")
    for _ in range(5):
        cockpit.turn_page(1, skips=True)
    assert "5 of its 5 tasks skipped" in cockpit.guide.card().text
    assert "complete" not in cockpit.guide.card().text
    cockpit.change(beta=0.1)
    assert "skipped" in cockpit.guide.card().text
    cockpit.leave_lesson()
    assert cockpit.guide.card() is None
