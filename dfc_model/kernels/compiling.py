"""Compiling kernels with Numba, which is imported only when the first of them is called."""

import hashlib
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, partial, wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np

from dfc_model.basics.errors import DfcError
from dfc_model.kernels.background import is_ready

F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS = {"nogil": True, "error_model": "numpy"}
_unregistered_helpers: list[Callable[..., Any]] = []
_compile_listeners: list[Callable[[bool], None]] = []
_loading = threading.Lock()


def compiled(function: F) -> F:
    """Make a function a kernel, which runs without the GIL and is cached on disk."""
    return cast(F, _Kernel(function))


def compiled_when_ready(function: F) -> F:
    """Make a function in plain loops a kernel that runs uncompiled while a thread compiles it.

    Without a background compiler, it waits for its compiled form as any other kernel does.
    """
    kernel = _Kernel(function)

    @wraps(function)
    def run(*arguments: Any) -> Any:
        if is_ready(kernel, partial(kernel.compile_for, arguments)):
            return kernel(*arguments)
        with np.errstate(over="ignore"):  # Hashes overflow on purpose.
            return function(*arguments)

    return cast(F, run)


def inlined(function: F) -> F:
    """Let kernels call a plain function. It is inlined there, so vectors stay in registers."""
    _unregistered_helpers.append(function)
    return function


@contextmanager
def watching_the_compiler(listener: Callable[[bool], None]) -> Iterator[None]:
    """Call `listener` with True when a kernel that is not cached begins to compile, then False."""
    _compile_listeners.append(listener)
    try:
        yield
    finally:
        _compile_listeners.remove(listener)


class _Kernel:
    """A function that is compiled, or read from Numba's cache, on its first call."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self._dispatcher: Any = None
        self._argument_types: set[tuple[type, ...]] = set()

    def __call__(self, *arguments: Any) -> Any:
        if tuple(map(type, arguments)) not in self._argument_types:
            self.compile_for(arguments)
        return self._dispatcher(*arguments)

    def compile_for(self, arguments: tuple[Any, ...]) -> None:
        """Prepare the code for the types of these arguments, without running it."""
        numba = load_numba()
        with _loading:
            while _unregistered_helpers:
                register = numba.extending.register_jitable(error_model="numpy", forceinline=True)
                register(_unregistered_helpers.pop())
            self._dispatcher = self._dispatcher or self._cached_dispatcher(numba)

        types = tuple(map(numba.typeof, arguments))
        try:
            self._dispatcher.compile(types)
        except Exception:  # The cache is damaged, or its disk is full.
            with suppress(Exception):
                self._dispatcher.recompile()  # This empties the cache for the next run.
            self._dispatcher = numba.njit(**_OPTIONS)(self._function)
            self._dispatcher.compile(types)
        self._argument_types.add(tuple(map(type, arguments)))

    def _cached_dispatcher(self, numba: Any) -> Any:
        function = self._function
        # Numba names its cache after the function, and notices changes to that one file alone.
        function.__qualname__ += f"_{_source_digest(Path(function.__code__.co_filename))}"
        try:
            return numba.njit(cache=True, **_OPTIONS)(function)
        except RuntimeError:  # Neither the install nor the user's cache folder is writable.
            return numba.njit(**_OPTIONS)(function)


def load_numba() -> Any:
    """Return the module, or raise a DfcError that says why it cannot be used."""
    with _loading:
        return _imported_numba()


@cache
def _imported_numba() -> Any:
    try:
        import numba
        from numba.core import event
    except Exception as error:  # It does not know this NumPy, or a library will not load.
        reason = str(error).strip()[:150] or type(error).__name__
        raise DfcError(f"Numba cannot be imported ({reason}): install dfc-tui again") from None
    if numba.config.DISABLE_JIT:
        raise DfcError("NUMBA_DISABLE_JIT is set, and the simulation needs Numba: unset it")

    class Relay(event.Listener):  # type: ignore[misc]
        """Passes on the outermost of Numba's events, which nest as it compiles the helpers."""

        depth = 0

        def on_start(self, _: object) -> None:
            self.depth += 1
            if self.depth == 1:
                _tell_listeners(True)

        def on_end(self, _: object) -> None:
            self.depth -= 1
            if self.depth == 0:
                _tell_listeners(False)

    event.register("numba:compile", Relay())
    return numba


def _tell_listeners(is_compiling: bool) -> None:
    for listener in list(_compile_listeners):
        listener(is_compiling)


@cache
def _source_digest(own_file: Path) -> str:
    """Hash every file from which a kernel may inline a function or take a constant."""
    package = Path(__file__).parents[1]
    folders = ("basics", "dynamics", "kernels", "model")
    shared = [path for folder in folders for path in sorted((package / folder).rglob("*.py"))]
    return hashlib.sha256(b"".join(map(Path.read_bytes, [own_file, *shared]))).hexdigest()[:12]
