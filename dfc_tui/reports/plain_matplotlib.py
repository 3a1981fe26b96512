"""Matplotlib with its own defaults. It reads the user's settings as it is first imported."""

import logging
import os
import tempfile
from contextlib import chdir

logging.getLogger("matplotlib").setLevel(logging.ERROR)  # of caches that it has to build
os.environ.update(MATPLOTLIBRC=os.devnull, MPLBACKEND="agg")
# A matplotlibrc in the working folder would come first.
with tempfile.TemporaryDirectory() as _empty, chdir(_empty):
    import matplotlib

DEFAULTS = {name: value for name, value in matplotlib.rcParamsDefault.items() if name != "backend"}
