import pytest

from dfc_model import InputError, Parameters, measure


@pytest.mark.parametrize(
    "options",
    [
        {"time": 1e11, "replicas": 60},
        {"replicas": 10_000},
        {"seed": -1},
        {"time": 100, "max_time": 99},
    ],
)
def test_absurd_runs_are_refused(options):
    with pytest.raises(InputError):
        measure(Parameters(length=10**6), **options)
