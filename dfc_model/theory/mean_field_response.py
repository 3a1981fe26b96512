"""The mean field's response to a change of the road."""

import math
from itertools import pairwise

import numpy as np

from dfc_model.basics.arrays import Floats
from dfc_model.model.parameters import Parameters
from dfc_model.theory.mean_field_flow import DEFAULT_STEP, STEP_OVERHEAD, MeanFieldFlow
from dfc_model.theory.reservoirs import TASEP_DIFFUSION, TRANSIENT_MEAN_FIELD, Reservoirs
from dfc_model.theory.starts import start_profile, starts_in

_MOST_WORK = 2e9  # steps × (sites + overhead): some seconds


def mean_field_response(
    earlier: Parameters, parameters: Parameters, start: str, warmup: float, times: Floats
) -> dict[str, Floats] | None:
    """The density, inflow and outflow, as a Response defines them, to the accuracy of a figure.

    It is None where the mean field does not cover both roads, or would take too long.
    """
    length = parameters.length
    # The mean field has no noise to wait for, so it is at rest long before a slow road is.
    warmup = min(warmup, _MOST_WORK / 2 * DEFAULT_STEP / (length + STEP_OVERHEAD))
    work = (warmup + times[-1]) / DEFAULT_STEP * (length + STEP_OVERHEAD)
    if work > _MOST_WORK or not all(map(TRANSIENT_MEAN_FIELD.covers, (earlier, parameters))):
        return None
    first = start_profile(earlier, starts_in(earlier, start)[0])
    flow = MeanFieldFlow(Reservoirs(earlier, TASEP_DIFFUSION), first)
    flow.advance_unless_at_rest(warmup)
    flow.reservoirs = Reservoirs(parameters, TASEP_DIFFUSION)

    density = [float(flow.profile.mean())]
    outflow = [math.nan]
    for begin, end in pairwise(times.tolist()):
        pieces = max(math.ceil(end - begin), 1)
        last_site = [flow.profile[-1]]
        for _ in range(pieces):
            flow.advance((end - begin) / pieces)
            last_site.append(flow.profile[-1])
        density.append(float(flow.profile.mean()))
        outflow.append(parameters.beta * (sum(last_site[1:]) + sum(last_site[:-1])) / (2 * pieces))
    growth = length * np.diff(density, prepend=np.nan) / np.diff(times, prepend=np.nan).clip(1e-300)
    return {"density": np.array(density), "inflow": outflow + growth, "outflow": np.array(outflow)}
