import pytest

from dfc_model.paper import reproduce
from dfc_model.paper.findings import FULL, QUICK
from dfc_model.paper.simulated_panels import figure_5b


def test_the_time_left_counts_the_effort_of_the_full_protocol():
    def seconds(protocol):
        return next(p.seconds for p in reproduce._parts(protocol) if p.compute is figure_5b)

    assert seconds(FULL) / seconds(QUICK) == pytest.approx(100 * 7e6 / (32 * 60_000))
