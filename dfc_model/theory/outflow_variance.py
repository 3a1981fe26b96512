"""Var(exits)/t of a plain endless road in LD or HD (Derrida, Evans and Mallick, 1995)."""

from typing import NamedTuple

from dfc_model.model.parameters import Parameters
from dfc_model.theory.coverage import ENDLESS, PAPERS_ROAD, Scope, Theory


class OutflowVariance(NamedTuple):
    value: float
    scope: Scope = ENDLESS


class _OutflowVarianceTheory(Theory[OutflowVariance]):
    name = "outflow's variance"
    refusal = "no formula gives the variance of the outflow of {}"
    supports = PAPERS_ROAD

    def _beyond_its_limits(self, parameters: Parameters) -> str | None:
        alpha = parameters.alpha
        if alpha is None:
            return "a road with feedback"
        if alpha == parameters.beta or min(alpha, parameters.beta) > 0.5:
            return "a road that is in neither LD nor HD"
        return None

    def _solve(self, parameters: Parameters) -> OutflowVariance:
        slower = min(parameters.law.top_rate, parameters.beta)
        return OutflowVariance(slower * (1 - slower) * (1 - 2 * slower))


OUTFLOW_VARIANCE = _OutflowVarianceTheory()
