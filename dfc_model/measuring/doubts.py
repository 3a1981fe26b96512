"""The warnings of a run: for one that the user cut short, and for one that the budget ended."""

from dfc_model.basics.message import Message
from dfc_model.measuring.block_sums import CURRENT, DENSITY, PLUS_FRACTION, BlockSums
from dfc_model.measuring.ensemble import Ensemble
from dfc_model.measuring.settings import Settings
from dfc_model.measuring.steadiness import Findings, examined
from dfc_model.model.parameters import Parameters
from dfc_model.theory.time_scales import delay_period

_MARGIN = 0.75  # errors more than the rule asks for, since a false alarm here is final
_STAYS_PUT = 0.8  # Blocks that are more alike keep their memory for a quarter of the run.
_FEW_REPLICAS = 10
_FEW_EXITS = 10
_FEW_PERIODS = 10
_COLUMN_NAMES = {DENSITY: "density", CURRENT: "current", PLUS_FRACTION: "time under α+"}


def few_replicas(replicas: int) -> list[str]:
    if replicas >= _FEW_REPLICAS:
        return []
    return [
        Message(
            "Too few replicas: with {}, the error bars are themselves uncertain. Use `replicas` "
            "{} or more.",
            replicas,
            _FEW_REPLICAS,
        )
    ]


def doubts_of_a_cut_run(
    parameters: Parameters, asked: Settings, ensemble: Ensemble, sums: BlockSums
) -> list[str]:
    """Return what is doubtful in a run whose times were not left to the rule."""
    findings = examined(parameters, sums, ensemble.groups, _MARGIN)
    doubts: list[str] = []
    if found := _memory_of_the_start(findings, ensemble, sums):
        advice = Message("Leave out `warmup`, and the run finds its own.")
        if asked.warmup is None:
            advice = Message("Leave out `time`, or let the run finish.")
        doubts.append(Message("Not equilibrated: {}. {}", found, advice))

    period = delay_period(parameters)
    if asked.time and sums.time < _FEW_PERIODS * period:
        doubts.append(
            Message(
                "Too short for control that acts late: it saw about {:.1f} periods of the "
                "oscillation. Use `time` {:.0f} or more.",
                sums.time / period,
                2 * _FEW_PERIODS * period,
            )
        )
    elif reason := _too_short(parameters, findings, sums):
        option = "time" if asked.time else "max_time"
        doubts.append(
            Message(
                "Too short for its error bars: {}. Use `{}` {:.0f} or more.",
                reason,
                option,
                10 * sums.time,
            )
        )
    return doubts


def target_missed(error: float, target: float, time: float) -> str:
    return Message(
        "Target error not reached: the density's is {:.2g} after {:,.0f}. Use `max_time` {:.2g} or "
        "more `replicas`.",
        error,
        time,
        1.5 * time * (error / target) ** 2,
    )


def _memory_of_the_start(findings: Findings, ensemble: Ensemble, sums: BlockSums) -> str:
    """Return in words how the run shows where it began, or "" if it does not."""
    if not findings.remembers_the_start:
        return ""
    series = sums.series()
    column = int(
        (findings.starts_differ if findings.starts_differ.any() else findings.drifts).argmax()
    )
    name = _COLUMN_NAMES.get(column, "density of a quarter of the road")
    first, last = series[0, :, column], series[-1, :, column]
    if not findings.starts_differ.any():
        change = f"{first.mean():.4f} at first, {last.mean():.4f} at the end"
        return f"the road was still changing ({name} {change})"
    one, other = (
        f"{first[group].mean():.3f} from the {start} start"
        for start, group in zip(ensemble.starts, ensemble.groups, strict=True)
    )
    return f"after the warm-up the {name} is {one}, and {other}"


def _too_short(parameters: Parameters, findings: Findings, sums: BlockSums) -> str:
    """Return why the run is too short for its error bars, or "" if it is not."""
    exits = sums.blocks[:, :, CURRENT].sum(axis=0).mean()
    if findings.lacks_cars and exits < _FEW_EXITS and not parameters.is_ring:
        return f"only {exits:.1f} cars left each replica"
    if findings.correlation[[DENSITY, CURRENT]].max() > _STAYS_PUT:
        return "the road keeps its memory for a quarter of the run or longer"
    return ""
