"""A stored road with the options of its run, from a result's JSON or a scenario."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from dfc_model.basics.errors import InputError
from dfc_model.basics.message import Message
from dfc_model.loading.load import load
from dfc_model.measuring.settings import SETTING_NAMES
from dfc_model.model.parameters import Parameters
from dfc_model.storage.documents import ResultKind
from dfc_model.studies.sweeps.result import Sweep
from dfc_model.studies.sweeps.resuming import is_sweep_of

_MEASURING = (ResultKind.MEASURE, ResultKind.FLUCTUATIONS, ResultKind.SWEEP, ResultKind.OPTIMIZE)


class StoredResult(NamedTuple):
    """The function that makes its `kind` repeats it, given `parameters` and `options`.

    A scenario counts as a space-time diagram, which runs the same live road.
    """

    kind: ResultKind
    parameters: Parameters
    options: Mapping[str, Any]

    def parameters_for(self, kind: ResultKind) -> Parameters:
        """To any other function, a study of rings at one density is that ring."""
        densities = self.options.get("density") or []
        if kind != self.kind and len(densities) == 1:
            return self.parameters.replace(ring=densities[0])
        return self.parameters

    def options_for(self, kind: ResultKind) -> dict[str, Any]:
        """Another function takes only what means the same to it: a mean field's time does not."""
        if kind == self.kind:
            return dict(self.options)
        names: tuple[str, ...] = ("seed", "start")
        if kind in _MEASURING and self.kind in (*_MEASURING, ResultKind.RING):
            names = SETTING_NAMES
        return {name: self.options[name] for name in names if name in self.options}


def how_to_repeat(path: Path) -> StoredResult:
    """Return the road and the options of a result's JSON, or of a sweep's CSV."""
    result = load(path)
    if isinstance(result, Sweep) and path.suffix.lower() == ".csv":
        if result.parameters.entry_rates:
            raise InputError(f"{path} cannot be repeated, as a CSV does not keep its entry rates")
        if result.points[0].get("start") != "given" and not is_sweep_of(result, result.points[0]):
            raise InputError(
                Message("{} does not tell its whole sweep: repeat its command with `resume`", path)
            )
    options = {name: value for name, value in result.options().items() if value is not None}
    return StoredResult(result.kind, getattr(result, "parameters", Parameters()), options)
