import pytest

from dfc_model import InputError, Parameters
from dfc_tui.control import steering
from tests.support.simulations import controlled


def test_a_refused_change_changes_nothing():
    cockpit = controlled(parameters=Parameters(beta=2))
    before = cockpit.simulation.scene
    for attempt in (
        lambda: steering.next_dynamics(cockpit),
        lambda: cockpit.change(length=20_000),
    ):
        with pytest.raises(InputError):
            attempt()
    assert cockpit.simulation.scene == before
    assert cockpit.simulation.road.parameters.beta == 2


def test_the_notice_of_fewer_replicas_leaves_another_message_standing():
    cockpit = controlled()
    cockpit.say("The light is red.")
    for _ in range(4):
        cockpit.run(0.3, 100, work=0)
    assert cockpit.simulation.replicas < 32
    assert cockpit.notice.text == "The light is red."
