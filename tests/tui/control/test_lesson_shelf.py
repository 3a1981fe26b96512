import pytest

from dfc_model import InputError, predict
from dfc_tui.control import steering
from tests.support.lessons import playing

pytestmark = pytest.mark.usefixtures("seeded_lessons")


def test_a_step_can_be_reset_and_skipped_and_locks_what_it_does_not_use():
    controller = playing("phases", 3)
    for stray in (
        lambda: steering.press_digit(controller, 4),
        lambda: steering.nudge(controller, -1, "rho_star"),
    ):
        with pytest.raises(InputError, match="uses only β"):
            stray()
    controller.change(beta=0)
    controller.reset_step()
    assert controller.parameters.beta == 0.8
    controller.turn_page(1, skips=True)
    assert controller.shelf.player.index == 3
    assert predict(controller.parameters).density > 0.75


def test_a_lesson_that_was_skipped_is_not_called_complete():
    controller = playing("benefit")
    for _ in range(5):
        controller.turn_page(1, skips=True)
    assert "5 of its 5 tasks skipped" in controller.message
    assert "complete" not in controller.message
