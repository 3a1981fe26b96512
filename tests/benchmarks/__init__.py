"""Benchmarks, which run by hand. Most of their runs are short on purpose, so doubts are silent."""

import warnings

from dfc_model import ConvergenceWarning

warnings.simplefilter("ignore", ConvergenceWarning)
