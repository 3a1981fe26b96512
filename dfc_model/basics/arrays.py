"""Names for the array types that cross module boundaries."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]
Values = TypeVar("Values", float, Floats)
"""One number, or an array of them."""
