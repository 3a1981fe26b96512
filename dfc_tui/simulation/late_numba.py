"""Loading Numba beside a running app, once NumPy proves too slow for its road."""

import sys
import threading

from dfc_model.kernels.engines import has_numba
from dfc_model.live.kernels import NUMPY_KERNELS
from dfc_tui.simulation.simulation import Simulation

_QUICK_TURNS = 2e-5  # each NumPy call gives up the GIL, and would wait 5 ms to get it back


class LateNumba:
    """A thread compiles the kernels. The app hands them to its roads between two ticks."""

    def __init__(self) -> None:
        self._thread: threading.Thread | None = None
        self._kernels = NUMPY_KERNELS
        self._problem = ""

    def attend_to(self, simulation: Simulation) -> str:
        """Load the kernels when it wants them, and hand them over. Returns any bad news, once."""
        if self._thread is None and simulation.wants_numba:
            self._thread = threading.Thread(target=self._load, daemon=True)
            self._thread.start()
        if self._thread is None or self._thread.is_alive():
            return ""
        simulation.kernels = self._kernels
        problem = self._problem
        self._problem = ""
        return f"Going on without Numba, since {problem}." if problem else ""

    def _load(self) -> None:
        usual = sys.getswitchinterval()
        sys.setswitchinterval(_QUICK_TURNS)
        try:
            if has_numba():
                from dfc_model.live import acceleration

                self._kernels = acceleration.compile_kernels()
        except Exception as error:  # a thread's traceback would be printed over the screen
            self._problem = f"it failed to load ({type(error).__name__}: {str(error)[:100]})"
        finally:
            sys.setswitchinterval(usual)
