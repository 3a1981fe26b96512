"""The environment of the tests, which must be set before NumPy or the project is imported."""

import os
import sys

# The tests start over a hundred programs, each of which would compile its imports afresh.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # its idle threads spin, on cores that other tests need
