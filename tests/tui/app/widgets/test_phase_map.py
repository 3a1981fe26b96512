import pytest

from dfc_model import Parameters
from tests.support.app import asynchronous, opened, screen

pytestmark = pytest.mark.usefixtures("seldom_ticking")


@asynchronous
async def test_the_mouse_moves_the_marker_and_the_controls():
    async with opened() as pilot:
        await pilot.click("#phase_map", offset=(10, 1))
        assert "controlled density" in await screen(pilot)
        await pilot.click("#controls", offset=(1, 0))
        assert pilot.app.cockpit.parameters.alpha_minus == 0.59


@pytest.mark.slow
@pytest.mark.parametrize(("presses", "units"), [(2, "steps/s"), (3, "km/h")])
@asynchronous
async def test_a_model_without_theory_shows_its_ring_and_what_is_measured(presses, units):
    async with opened() as pilot:
        await pilot.press(*"d" * presses)
        for _ in range(40):
            pilot.app.cockpit.simulation.run(0.5)
        pilot.app.show_changes()  # or the plots would wait for their turn
        text = await screen(pilot)
        assert [w for w in ("ring", "measured: ", "end", units) if w not in text] == []
        assert [word for word in ("mean field", "predicted", "HD+") if word in text] == []


@pytest.mark.slow
@pytest.mark.parametrize("dynamics", ["continuous", "parallel", "nasch", "krauss"])
@asynchronous
async def test_a_ring_has_a_density_in_place_of_its_ends_and_collects_points(dynamics):
    async with opened(parameters=Parameters(dynamics=dynamics), replicas=2) as pilot:
        simulation = pilot.app.cockpit.simulation
        await pilot.press("space", "O")
        for typed in ("0.2", "0.6"):
            await pilot.press("enter", *typed, "enter")
            simulation.run(5.1, max_rows=4)  # a point takes 4 L, and replicas may lag by L
        await pilot.press("n")
        assert simulation.road.density == 0.6
        assert list(simulation.ring_points) == [0.2, 0.6]
        text = await screen(pilot)
        assert "ρ 0.60" in text
        assert "β" not in text
        assert "yours" in text
        await pilot.press("b")
        assert "β has no meaning on a ring" in await screen(pilot)
        await pilot.press("O")
        assert "β 0.30" in await screen(pilot)
