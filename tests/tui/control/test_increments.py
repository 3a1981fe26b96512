from dfc_model import Parameters
from dfc_tui.control import steering
from dfc_tui.control.increments import stops_of
from tests.support.simulations import controlled


def test_repeated_steps_land_on_exact_decimals_and_stop_at_the_ends():
    cockpit = controlled()
    for expected in range(51, 101):
        steering.nudge(cockpit, 1, "rho_star")
        assert cockpit.parameters.rho_star == expected / 100
    steering.nudge(cockpit, 1, "rho_star")
    assert (cockpit.parameters.rho_star, cockpit.notice.text) == (1, "ρ* goes no higher.")


def test_a_slider_covers_what_matters_and_reaches_the_value_that_is_set():
    def stops(name, **values):
        parameters = Parameters(**values)
        return stops_of(parameters, name, parameters.range_of(name))

    assert stops("beta") == tuple(number / 100 for number in range(101))
    assert stops("beta", beta=50)[-1] == 50
    assert stops("delay")[::100] == (0, 1000, 2000)
    assert stops("length")[-3:] == (200, 500, 1000)
