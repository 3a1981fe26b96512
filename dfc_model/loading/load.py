"""From a file to the result that was saved in it."""

from os import PathLike
from pathlib import Path

from dfc_model.basics.errors import InputError, located_in
from dfc_model.loading.documents import AnyResult, result_of
from dfc_model.loading.sweep_table import sweep_in
from dfc_model.measuring.stored_run import StoredResult, load_result, read_document, stored_result
from dfc_model.storage.sweep_file import read_rows


def load(path: str | PathLike[str]) -> AnyResult:
    """Open a saved result of any release. Nothing is simulated.

    Args:
        path: Any command's JSON, a file that holds a result's `to_dict()`, or a sweep's CSV.

    Returns:
        The result, such as a Measurement or a Sweep. It equals the one that was saved, but for
        what an earlier release did not store, which is empty.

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
    if _is_csv(path):
        return sweep_in(path)
    content = read_document(path)
    stored_result(content, path)  # which checks the road and the run
    try:
        with located_in(str(path)):
            return result_of(content)
    except InputError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError):
        kind = content["kind"]
        raise InputError(f"{path} is damaged: it is not laid out as a result of {kind}") from None


def how_to_repeat(path: Path) -> StoredResult:
    """The road and the options of a result's JSON, or of a sweep's CSV."""
    if not _is_csv(path):
        return load_result(path)
    if any(row.get("entry_rates") for row in read_rows(path).rows):
        raise InputError(f"{path} cannot be repeated, since a CSV does not keep its entry rates")
    return stored_result(sweep_in(path).to_dict(), path)


def _is_csv(path: Path) -> bool:
    return path.suffix.lower() == ".csv"
