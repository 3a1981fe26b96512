"""Tests of whether a run's error bars can be believed.

Replicas are independent, so their scatter gives the right error once each has forgotten its
start. They share that start, however, so they can agree and all be wrong. Hence the extreme starts.
"""

import math

import numpy as np

from dfc_model.basics.arrays import Floats
from dfc_model.basics.estimate import stderr
from dfc_model.basics.message import Message
from dfc_model.measuring.block_sums import BlockSums
from dfc_model.measuring.plan import Plan
from dfc_model.measuring.resolution import is_blocked
from dfc_model.measuring.settings import BLOCKS
from dfc_model.model.parameters import Parameters
from dfc_model.theory.prediction import PHASE_THEORY
from dfc_model.theory.steady_states import BISTABLE
from dfc_model.theory.time_scales import delay_period

_SIGNIFICANCE = 4.5  # a chance of 7e-6 that noise alone trips one test
_FEW_REPLICAS = 10
_FEW_EXITS = 10
_FEW_PERIODS = 10


def start_warning(
    parameters: Parameters, plan: Plan, sums: BlockSums, extremes: BlockSums
) -> str | None:
    """A warning if, in the first block, the replicas differ from roads started empty or full."""
    first = slice(1)
    groups = [sums.densities(first), *np.split(extremes.densities(first), 2)]
    freedom = sum(len(group) - 1 for group in groups)
    spread = np.sqrt(sum(group.var() * len(group) for group in groups) / freedom)
    replicas, empty, full = groups

    def differ(one: Floats, other: Floats) -> bool:
        error = spread * np.sqrt(1 / len(one) + 1 / len(other))
        return is_significant(one.mean() - other.mean(), error, freedom, extremes.block_time[0])

    if not (differ(replicas, empty) or differ(replicas, full) or differ(empty, full)):
        return None
    found = (
        f"after the warm-up the density is {replicas.mean():.3f}, while test roads started empty "
        f"and full are at {empty.mean():.3f} and {full.mean():.3f}"
    )
    prediction = PHASE_THEORY.answer_if_any(parameters)
    if is_blocked(parameters) or (prediction is not None and prediction.phase == BISTABLE):
        return Message(
            "Not equilibrated: {}. This road keeps to the state it starts near, so measure "
            "each by itself with `start` empty and `start` full.",
            found,
        )
    warning = Message("Not equilibrated: {}. {}", found, _longer_warmup(parameters, plan, sums))
    if prediction is None and parameters.law.rises:
        warning += " If that changes nothing, the road has several states."
    return warning


def ring_start_warning(
    parameters: Parameters, plan: Plan, sums: BlockSums, others: BlockSums
) -> str | None:
    """A warning if, in the first block, the replicas differ from rings with the other start.

    All have the same density, so the current is compared, and how the cars are spread.
    """
    half = max(parameters.length // 2, 1)
    time = others.block_time[0]
    observables = {
        "current": [each.currents(slice(1)) for each in (sums, others)],
        "density of the first half": [
            each.occupied_time[:, :half].mean(axis=1) / time for each in (sums, others)
        ],
    }
    for name, (ours, theirs) in observables.items():
        error = math.hypot(stderr(ours), stderr(theirs))
        freedom = min(len(ours), len(theirs)) - 1
        if is_significant(ours.mean() - theirs.mean(), error, freedom, time):
            return Message(
                "Not equilibrated: after the warm-up the {} is {:.4f}, while test rings from "
                "the other start have {:.4f}. {} If that changes nothing, a jam stays on this "
                "ring.",
                name,
                ours.mean(),
                theirs.mean(),
                _longer_warmup(parameters, plan, sums),
            )
    return None


def few_replicas(plan: Plan) -> list[str]:
    if plan.replicas >= _FEW_REPLICAS:
        return []
    return [
        Message(
            "Too few replicas: with {}, the error bars are themselves uncertain. Use `replicas` "
            "{} or more.",
            plan.replicas,
            _FEW_REPLICAS,
        )
    ]


def run_warnings(parameters: Parameters, plan: Plan, sums: BlockSums) -> list[str]:
    """What is doubtful in the run as a whole: its replicas, a drift, or its length."""
    warnings = few_replicas(plan)
    if sums.block_time.all() and _drifts(sums):
        name, observable = "density", sums.densities
        if parameters.is_ring:
            name, observable = "current", sums.currents
        early = observable(slice(1)).mean()
        late = observable(slice(-1, None)).mean()
        warnings.append(
            Message(
                "Not equilibrated: the road was still changing during the run ({} {:.4f} at "
                "first, {:.4f} at the end). {}",
                name,
                early,
                late,
                _longer_warmup(parameters, plan, sums),
            )
        )
    period = delay_period(parameters)
    if sums.time < _FEW_PERIODS * period:
        warnings.append(
            Message(
                "Too short for control that acts late: it saw about {:.1f} periods of the "
                "oscillation. Use `time` {:.0f} or more.",
                sums.time / period,
                2 * _FEW_PERIODS * period,
            )
        )
    elif reason := _too_short(parameters, sums):
        warnings.append(
            Message(
                "Too short for its error bars: {}. Use `time` {:.0f} or more.",
                reason,
                10 * sums.time,
            )
        )
    return warnings


def _drifts(sums: BlockSums) -> bool:
    """Whether the first block, or the first half, differs from the rest of the run."""
    for observable in (sums.densities, sums.currents):
        for split in (1, BLOCKS // 2):
            change = observable(slice(split, None)) - observable(slice(split))
            if is_significant(change.mean(), stderr(change), len(change) - 1, sums.block_time[0]):
                return True
    return False


def _too_short(parameters: Parameters, sums: BlockSums) -> str | None:
    """Why the run is too short for its error bars, if it is."""
    if parameters.is_ring:  # no car leaves it, and its density is fixed
        return None
    exits = sums.block_exits.sum(axis=0).mean()
    rates = parameters.law.rates(parameters)
    if exits < _FEW_EXITS and not is_blocked(parameters) and rates[0] > 0:
        return f"only {exits:.1f} cars left each replica"
    if sums.block_time.all():
        blocks = [sums.densities(slice(block, block + 1)) for block in range(BLOCKS)]
        block_variance = float(np.var(blocks, axis=1).mean())
        # The ratio is 1/BLOCKS for independent blocks, and 1 if each replica stays put.
        stays_put = sums.densities().var() > 0.5 * block_variance + 1e-18
        if stays_put and len(blocks[0]) >= _FEW_REPLICAS:
            return "the density keeps its memory for a quarter of the run or longer"
    return None


def is_significant(difference: float, error: float, freedom: int, time: float) -> bool:
    """Whether a difference of two averages over `time` is beyond noise, by Student's t.

    Wallace's approximation maps t, with `freedom` degrees of freedom, to a normal deviate.
    """
    graininess = 2 / time  # a deterministic road still gains or loses one car
    if abs(difference) <= min(graininess, 0.01):
        return False
    t_value = abs(difference) / max(error, 1e-15)
    correction = (8 * freedom + 1) / (8 * freedom + 3)
    deviate = correction * np.sqrt(freedom * np.log1p(t_value**2 / freedom))
    return bool(deviate > _SIGNIFICANCE)


def _longer_warmup(parameters: Parameters, plan: Plan, sums: BlockSums) -> str:
    longer = max(10 * plan.warmup, 2 * sums.time, 50 * parameters.length)
    return Message("Use `warmup` {:.0f} or more.", longer)
