"""Loading Matplotlib only when a picture is to be written."""

import logging
import os
import sys
import tempfile
from collections.abc import Sequence
from contextlib import chdir
from pathlib import Path

from dfc_tui.drawing.figures import Figure

PICTURE_FORMATS = ("png", "svg", "pdf")
PAPER_PALETTE = "paper"


def write_picture(figures: Sequence[Figure], path: Path, palette: str = PAPER_PALETTE) -> None:
    """The ending of `path` is one of PICTURE_FORMATS."""
    if "matplotlib" not in sys.modules:
        _load_plain_matplotlib()
    from dfc_tui.reports.pictures import save_picture

    save_picture(figures, path, palette)


def _load_plain_matplotlib() -> None:
    """With its own defaults, as it reads the user's settings when it is first imported."""
    logging.getLogger("matplotlib").setLevel(logging.ERROR)  # of caches that it has to build
    os.environ.update(MATPLOTLIBRC=os.devnull, MPLBACKEND="agg")
    # A matplotlibrc in the working folder would come first.
    with tempfile.TemporaryDirectory() as empty, chdir(empty):
        import matplotlib  # noqa: F401
