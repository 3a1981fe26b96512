"""The one way in which kernels are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., Any])


def compiled(function: F) -> F:
    """Compile without the GIL, cached on disk wherever Numba finds a writable place.

    No fast-math: results must not depend on the CPU that a cluster's worker happens to have.
    """
    options = {"nogil": True, "error_model": "numpy"}
    try:
        return cast(F, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # neither the install nor the user's cache folder is writable
        return cast(F, numba.njit(**options)(function))


def inlined(function: F) -> F:
    """A helper that dissolves into the kernel that calls it, keeping vectors in registers."""
    return cast(F, numba.njit(inline="always", error_model="numpy")(function))
