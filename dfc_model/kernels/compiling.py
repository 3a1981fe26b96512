"""The one way in which kernels are compiled."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache, wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

F = TypeVar("F", bound=Callable[..., Any])
# No fast-math: results must not depend on the CPU that a cluster's worker happens to have.
_OPTIONS = {"nogil": True, "error_model": "numpy"}


def compiled(function: F) -> F:
    """A kernel for Python to call: without the GIL, and cached wherever Numba can write."""
    # Numba names its cache after the function, and would notice changes to that one file alone.
    function.__qualname__ += f"_{_digest(Path(function.__code__.co_filename))}"
    uncached = numba.njit(**_OPTIONS)(function)
    kernel = uncached
    with suppress(RuntimeError):  # neither the install nor the user's cache folder is writable
        kernel = numba.njit(cache=True, **_OPTIONS)(function)

    @wraps(function)
    def run(*arguments: Any) -> Any:
        nonlocal kernel
        tried = kernel
        try:
            return tried(*arguments)
        except Exception as error:
            # A kernel that has begun may have changed its arrays, and must not run again.
            if tried is uncached or _has_begun(tried, arguments, error):
                raise
        with suppress(Exception):
            tried.recompile()  # empties the damaged cache, so that the next run starts a sound one
        kernel = uncached
        return uncached(*arguments)

    return cast(F, run)


def _has_begun(kernel: Any, arguments: tuple[Any, ...], error: Exception) -> bool:
    """A cache that cannot be read leaves no code for these types. A full disk is an OSError."""
    types = tuple(numba.typeof(argument) for argument in arguments)
    return types in kernel.signatures and not isinstance(error, OSError)


def inlined(function: F) -> F:
    """A helper that dissolves into the kernel that calls it, keeping vectors in registers."""
    # LLVM's inlining compiles sooner than Numba's own, which types each call site afresh.
    return cast(F, numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function))


@cache
def share(functions: tuple[Callable[..., Any], ...]) -> None:
    """Let kernels call plain functions, so that one rule serves both engines."""
    for function in functions:
        register_jitable(error_model="numpy", forceinline=True)(function)


@cache
def shared_sources() -> list[Path]:
    """Every file from which a kernel may inline a function or take a constant."""
    package = Path(__file__).parents[1]
    folders = ("basics", "dynamics", "kernels", "model")
    return [path for folder in folders for path in sorted((package / folder).rglob("*.py"))]


@cache
def _digest(own_file: Path) -> str:
    sources = [own_file, *shared_sources()]
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:12]
