from dataclasses import dataclass

import pytest

import dfc_model as dfc
from dfc_model.model.parameters import Parameters
from dfc_model.model.parts import Part, declared
from dfc_model.theory.catalog import THEORIES


@dataclass(frozen=True, kw_only=True, repr=False)
class WithAnOnRamp(Parameters):
    on_ramp: float = declared(0.0, Part.DYNAMICS)


ROADS = [{}, {"length": 8}, {"alpha": 0.2}, {"delay": 50}, {"bottleneck": 0.5}, {"ring": 0.3}]


@pytest.mark.parametrize("theory", THEORIES, ids=lambda theory: theory.name)
def test_a_theory_refuses_a_parameter_that_it_has_never_heard_of(theory):
    covered = [road for road in ROADS if theory.covers(WithAnOnRamp(**road))]
    assert covered
    for road in covered:
        with pytest.raises(dfc.NoTheoryError) as refusal:
            theory.solve(WithAnOnRamp(**road, on_ramp=0.1))
        assert "on_ramp" in refusal.value.arguments


@pytest.mark.parametrize("function", [dfc.predict, dfc.exact, dfc.meanfield, dfc.phases])
def test_so_do_the_public_functions(function):
    with pytest.raises(dfc.NoTheoryError, match="on_ramp"):
        function(WithAnOnRamp(length=8, on_ramp=0.1))


def test_a_ring_that_was_measured_has_no_predicted_phase():
    found = dfc.measure(Parameters(length=10, ring=0.3), time=100, seed=1)
    assert found.prediction is None
    with pytest.raises(dfc.NoTheoryError, match="ring"):
        dfc.predict(found.parameters)
