from dfc_model import (
    preset,
)
from dfc_model.measuring.settings import Settings


def test_maximal_current_gets_a_warm_up_that_grows_as_l_to_the_three_halves():
    plans = (Settings().planned(preset(name).replace(length=10_000)) for name in ("mc-plus", "cd"))
    assert [plan.warmup for plan in plans] == [2e6, 5e5]
