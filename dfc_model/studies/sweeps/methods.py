"""The ways in which a sweep can find a point: what each takes, refuses and gives."""

from abc import ABC, abstractmethod
from typing import NamedTuple

from dfc_model.basics.arrays import Bools, Floats
from dfc_model.basics.estimate import Estimate
from dfc_model.measuring.result import Measurement
from dfc_model.measuring.run import run_measurement
from dfc_model.measuring.settings import SETTING_NAMES, Settings
from dfc_model.model.parameters import Parameters
from dfc_model.public import Progress, without_warning
from dfc_model.storage.documents import Row, values_of
from dfc_model.storage.sweep_file import SCATTER_COLUMNS
from dfc_model.studies.fluctuations.run import require_open_ends, run_fluctuations
from dfc_model.theory.exact import EXACT, exact
from dfc_model.theory.mean_field import PAPER_START, mean_field_at, meanfield
from dfc_model.theory.prediction import FLOW, PHASE_THEORY, predict
from dfc_model.theory.starts import check_start, start_label


class Resources(NamedTuple):
    """What a point has to work with, in the order that `run_measurement` takes it."""

    cores: int = 1
    progress: Progress | None = None
    stop: Bools | None = None


class Found(NamedTuple):
    """A point's columns and its profile. Only a simulated profile has errors."""

    columns: Row
    profile: Floats | None = None
    profile_stderr: Floats | None = None


class Method(ABC):
    options: tuple[str, ...] = ()
    """The settings of a run that mean something to it."""
    simulates = False
    has_profiles = True

    @abstractmethod
    def check(self, parameters: Parameters, settings: Settings) -> None:
        """Refuse now what would fail when its turn came."""

    @abstractmethod
    def find(self, parameters: Parameters, settings: Settings, resources: Resources) -> Found: ...


class _Simulating(Method):
    options = SETTING_NAMES
    simulates = True

    def check(self, parameters: Parameters, settings: Settings) -> None:
        settings.check_for(parameters)

    def find(self, parameters: Parameters, settings: Settings, resources: Resources) -> Found:
        run = run_measurement(parameters, settings, *resources)
        return Found(_columns_of(run, run.warnings), *run.profile)


class _Fluctuations(_Simulating):
    def check(self, parameters: Parameters, settings: Settings) -> None:
        require_open_ends(parameters)
        super().check(parameters, settings)

    def find(self, parameters: Parameters, settings: Settings, resources: Resources) -> Found:
        result = run_fluctuations(parameters, settings, *resources)
        columns = _columns_of(result.measurement, result.warnings)
        figures = result.figures()
        for name in SCATTER_COLUMNS:
            columns[name], columns[f"{name}_stderr"] = figures.get(name, Estimate())
        return Found(columns, *result.measurement.profile)


class _MeanField(Method):
    options = ("time", "start")

    def check(self, parameters: Parameters, settings: Settings) -> None:
        mean_field_at(settings.time).check(parameters)
        check_start(parameters, settings.start or PAPER_START)

    def find(self, parameters: Parameters, settings: Settings, resources: Resources) -> Found:
        start = settings.start or PAPER_START
        solution = without_warning(meanfield)(parameters, time=settings.time, start=start)
        columns = values_of(solution, *FLOW, "alpha_eff", "time")
        columns["start"] = start_label(solution.start)
        columns["warnings"] = " ".join(solution.warnings) or None
        return Found(columns, solution.profile)


class _Exact(Method):
    def check(self, parameters: Parameters, settings: Settings) -> None:
        EXACT.check(parameters)

    def find(self, parameters: Parameters, settings: Settings, resources: Resources) -> Found:
        solution = exact(parameters)
        return Found(values_of(solution, *FLOW, "plus_fraction"), solution.profile)


class _Predict(Method):
    has_profiles = False  # a bistable road has two

    def check(self, parameters: Parameters, settings: Settings) -> None:
        PHASE_THEORY.check(parameters)

    def find(self, parameters: Parameters, settings: Settings, resources: Resources) -> Found:
        return Found(predict(parameters).state())


METHODS = {
    "simulate": _Simulating(),
    "meanfield": _MeanField(),
    "predict": _Predict(),
    "exact": _Exact(),
    "fluctuations": _Fluctuations(),
}
DEFAULT_METHOD = "simulate"


def _columns_of(run: Measurement, warnings: tuple[str, ...]) -> Row:
    columns = run.observables() | values_of(run.run, "time", "warmup", "replicas", "seed")
    return columns | {
        "start": start_label(run.run.start),
        "status": str(run.status),
        "warnings": " ".join(warnings + run.remarks) or None,
    }
