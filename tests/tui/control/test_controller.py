import pytest

from dfc_model import InputError, Parameters
from dfc_tui.control import steering
from tests.support.simulations import controlled


def test_a_refused_change_changes_nothing():
    controller = controlled(parameters=Parameters(beta=2))
    before = controller.simulation.scene
    for attempt in (
        lambda: steering.next_dynamics(controller),
        lambda: controller.change(length=20_000),
    ):
        with pytest.raises(InputError):
            attempt()
    assert controller.simulation.scene == before
    assert controller.simulation.road.parameters.beta == 2


def test_the_notice_of_fewer_replicas_leaves_another_message_standing():
    controller = controlled()
    controller.say("The light is red.")
    for _ in range(4):
        controller.run(0.3, 100, work=0)
    assert controller.simulation.replicas < 32
    assert controller.message == "The light is red."
