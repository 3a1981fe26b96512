"""Loading Numba beside a running app, once NumPy proves too slow for its road."""

import sys
import threading
from collections.abc import Callable

from dfc_model.kernels.engines import has_numba

_QUICK_TURNS = 2e-5  # each NumPy call gives up the GIL, and would wait 5 ms to get it back


class LateNumba:
    """A thread compiles the kernels. The roads are switched over between two ticks, by the app."""

    def __init__(self) -> None:
        self._thread: threading.Thread | None = None
        self._switch_over: Callable[[], None] | None = None
        self._problem = ""

    def start_loading(self) -> None:
        if self._thread is None:
            self._thread = threading.Thread(target=self._load, daemon=True)
            self._thread.start()

    def use_if_loaded(self) -> str:
        """Never waits. Returns, once, what has gone wrong."""
        if self._thread is None or self._thread.is_alive():
            return ""
        if self._switch_over is not None:
            self._switch_over()
            self._switch_over = None
        problem = self._problem
        self._problem = ""
        return problem

    def _load(self) -> None:
        usual = sys.getswitchinterval()
        sys.setswitchinterval(_QUICK_TURNS)
        try:
            if has_numba():
                from dfc_model.live import acceleration

                acceleration.compile_kernels()
                self._switch_over = acceleration.use_kernels
        except Exception as error:  # a thread's traceback would be printed over the screen
            self._problem = f"it failed to load ({type(error).__name__}: {str(error)[:100]})"
        finally:
            sys.setswitchinterval(usual)
