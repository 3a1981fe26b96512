import pytest

from dfc_model import Parameters
from tests.support.app import asynchronous, opened, screen

pytestmark = pytest.mark.usefixtures("seldom_ticking")


@pytest.mark.slow
@asynchronous
async def test_a_table_has_no_keys_for_its_rates():
    async with opened(parameters=Parameters(entry_rates=lambda rho: 1 - rho)) as pilot:
        for key in "a1kl":
            await pilot.press(key)
            text = await screen(pilot)
            assert "does not apply" in text
    assert "coexistence" in text
    assert "α− 0.60" not in text


@asynchronous
async def test_a_wandering_shock_is_named_so_and_its_mean_field_is_said_to_fail():
    async with opened(parameters=Parameters(alpha=0.3)) as pilot:
        text = await screen(pilot)
    assert all(words in text for words in ("LD/HD", "exact", "mean field (fails here)"))
