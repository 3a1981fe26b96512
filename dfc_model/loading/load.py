"""From a file to the result that was saved in it."""

from os import PathLike
from pathlib import Path
from typing import get_args

from dfc_model.basics.errors import located_in
from dfc_model.loading.sweep_table import sweep_in
from dfc_model.measuring.result import Measurement
from dfc_model.paper.findings import Findings
from dfc_model.storage.conversion import from_plain
from dfc_model.storage.files import read_text
from dfc_model.storage.opening import opened_document
from dfc_model.studies.fluctuations.result import Fluctuations
from dfc_model.studies.optimum import Optimum
from dfc_model.studies.rings.result import Ring
from dfc_model.studies.spacetime_record import SpaceTime
from dfc_model.studies.sweeps.result import Sweep
from dfc_model.theory.exact import Exact
from dfc_model.theory.mean_field import MeanField
from dfc_model.theory.phase_diagram import PhaseDiagram
from dfc_model.theory.prediction import Prediction

AnyResult = (
    Measurement
    | Fluctuations
    | Sweep
    | Ring
    | SpaceTime
    | Optimum
    | Prediction
    | MeanField
    | Exact
    | PhaseDiagram
    | Findings
)
"""What a command may save."""
_CLASSES = {each.kind: each for each in get_args(AnyResult)}
_MAX_BYTES = 256 * 2**20


def load(path: str | PathLike[str]) -> AnyResult:
    """Open a saved result of any release. Nothing is simulated.

    Args:
        path: Any command's JSON, a file that holds a result's `to_dict()`, or a sweep's CSV.

    Returns:
        The result, such as a Measurement or a Sweep. It equals the one that was saved, but for
        what the file does not have, such as the data of the paper's panels.

    Raises:
        InputError: The file cannot be read, is damaged, or is no result of dfc-tui.

    Example:
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     file = pathlib.Path(folder, "curve.csv")
        ...     vary = {"beta": [0.1, 0.3]}
        ...     saved = dfc.sweep(dfc.Parameters(), vary, method="predict", output=file)
        ...     load(file) == saved
        True
    """
    path = Path(path)
    if path.suffix.lower() == ".csv":
        return sweep_in(path)
    content = opened_document(path, read_text(path, _MAX_BYTES))
    with located_in(str(path)):
        result: AnyResult = from_plain(content, _CLASSES[content["kind"]])
    return result
