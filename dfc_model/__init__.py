"""The TASEP with density-feedback control: simulation and theory, with no user interface."""

from dfc_model.basics.errors import (
    ConvergenceError,
    ConvergenceWarning,
    DfcError,
    InputError,
    Interrupted,
    NoTheoryError,
)
from dfc_model.basics.estimate import Estimate
from dfc_model.basics.version import __version__
from dfc_model.live.road import Kind, Road
from dfc_model.loading.load import load
from dfc_model.measuring.result import Measurement
from dfc_model.measuring.run import measure
from dfc_model.model.parameters import Parameters
from dfc_model.model.presets import preset
from dfc_model.paper.reproduce import reproduce_paper
from dfc_model.studies.fluctuations.result import Fluctuations
from dfc_model.studies.fluctuations.run import fluctuations
from dfc_model.studies.optimize import optimize
from dfc_model.studies.optimum import Optimum
from dfc_model.studies.rings.result import Ring
from dfc_model.studies.rings.run import ring
from dfc_model.studies.spacetime import spacetime
from dfc_model.studies.spacetime_record import SpaceTime
from dfc_model.studies.sweeps.result import Sweep
from dfc_model.studies.sweeps.sweep import sweep
from dfc_model.theory.exact import Exact, exact
from dfc_model.theory.mean_field import MeanField, meanfield
from dfc_model.theory.phase_diagram import PhaseDiagram, phases
from dfc_model.theory.prediction import Prediction, predict

__all__ = [
    "ConvergenceError",
    "ConvergenceWarning",
    "DfcError",
    "Estimate",
    "Exact",
    "Fluctuations",
    "InputError",
    "Interrupted",
    "Kind",
    "MeanField",
    "Measurement",
    "NoTheoryError",
    "Optimum",
    "Parameters",
    "PhaseDiagram",
    "Prediction",
    "Ring",
    "Road",
    "SpaceTime",
    "Sweep",
    "__version__",
    "exact",
    "fluctuations",
    "load",
    "meanfield",
    "measure",
    "optimize",
    "phases",
    "predict",
    "preset",
    "reproduce_paper",
    "ring",
    "spacetime",
    "sweep",
]
