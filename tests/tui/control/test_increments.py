from dfc_tui.control import steering
from tests.support.simulations import controlled


def test_repeated_steps_land_on_exact_decimals_and_stop_at_the_ends():
    cockpit = controlled()
    for expected in range(51, 101):
        steering.nudge(cockpit, 1, "rho_star")
        assert cockpit.parameters.rho_star == expected / 100
    steering.nudge(cockpit, 1, "rho_star")
    assert (cockpit.parameters.rho_star, cockpit.notice.text) == (1, "ρ* goes no higher.")
