import pytest

from dfc_model import InputError, Parameters, measure, preset
from dfc_model.measuring.plan import plan_for
from dfc_model.measuring.settings import Settings


def test_maximal_current_gets_a_warm_up_that_grows_as_l_to_the_three_halves():
    plans = (
        plan_for(preset(name).replace(length=10_000), Settings()) for name in ("mc-plus", "cd")
    )
    assert [plan.warmup for plan in plans] == [2e6, 5e5]


@pytest.mark.parametrize(
    "options",
    [{"time": 1e11, "replicas": 60}, {"replicas": 10_000}, {"seed": -1}, {"max_time": 99}],
)
def test_absurd_runs_are_refused(options):
    with pytest.raises(InputError):
        measure(Parameters(length=10**6), **options)
