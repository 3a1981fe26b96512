"""The engines that simulate for averages, and the choice between them."""

import platform
import warnings
from collections.abc import Callable
from enum import StrEnum
from functools import cache
from typing import Any, TypeVar, cast

from dfc_model.basics.errors import InputError, check_choice
from dfc_model.basics.extras import install_hint, is_installed, require_extra
from dfc_model.basics.message import Message
from dfc_model.basics.ranges import AUTO

F = TypeVar("F", bound=Callable[..., Any])


class _Name(StrEnum):
    """An engine's name, which prints as plain text, in a signature too."""

    def __repr__(self) -> str:
        return repr(self.value)


class Engine(_Name):
    """What advances a batch of replicas."""

    NUMPY = "numpy"
    NUMBA = "numba"


class LiveEngine(_Name):
    """The random stream of one live road in continuous time."""

    CLOCKS = "clocks"
    PASSAGE = "passage"


ENGINES = (AUTO, *Engine)
LIVE_ENGINES = (AUTO, *LiveEngine)


def resolve_engine(engine: str, needs_fma: bool) -> Engine:
    """The engine to use. On a CPU without FMA, NumPy beats the kernels that need it."""
    engine = check_choice("engine", engine, ENGINES)
    if engine == Engine.NUMBA:
        require_extra("numba", "fast", Message("`engine` numba"))
        if problem := _numba_problem():
            raise InputError(
                Message("`engine` numba cannot run, as {}: {}", problem, install_hint("fast"))
            )
    if engine != AUTO:
        return Engine(engine)
    if is_installed("numba") and (problem := _numba_problem()):
        warnings.warn(f"Using NumPy, as {problem}.", stacklevel=2)
    if not has_numba():
        return Engine.NUMPY
    return Engine.NUMPY if needs_fma and not _has_fma() else Engine.NUMBA


def on_engine(engine: Engine, function: F, calls: tuple[Callable[..., Any], ...] = ()) -> F:
    """A function of NumPy arrays, compiled if the engine is Numba. It `calls` only those given."""
    return cast(F, _compiled_once(function, calls)) if engine == Engine.NUMBA else function


@cache
def _compiled_once(function: Callable[..., Any], calls: tuple[Callable[..., Any], ...]) -> Any:
    from dfc_model.kernels.compiling import compiled, share

    share(calls)
    return compiled(function)


def has_numba() -> bool:
    return is_installed("numba") and not _numba_problem()


@cache
def _numba_problem() -> str:
    """Why an installed Numba cannot be used, or "" if it can."""
    try:
        import numba
    except Exception as error:  # a NumPy that it does not know, or a library that will not load
        reason = str(error).strip()[:150] or type(error).__name__
        return f"Numba cannot be imported ({reason})"
    return "NUMBA_DISABLE_JIT is set" if numba.config.DISABLE_JIT else ""


@cache
def _has_fma() -> bool:
    """Whether the CPU that Numba compiles for has fused multiply-add."""
    import numba
    from llvmlite.binding import get_host_cpu_features

    if platform.machine().lower() not in ("x86_64", "amd64"):
        return True
    features = numba.config.CPU_FEATURES
    if features is None:
        features = get_host_cpu_features().flatten() if numba.config.ENABLE_AVX else ""
    return "+fma" in features
