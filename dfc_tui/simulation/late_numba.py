"""Loading Numba beside a running app, once NumPy proves too slow for its road."""

import sys
import threading
from functools import cache

from dfc_model.kernels.engines import has_numba

_QUICK_TURNS = 2e-5  # each NumPy call gives up the GIL, and would wait 5 ms to get it back


@cache
def load_numba_once() -> None:
    threading.Thread(target=_load, daemon=True).start()


def _load() -> None:
    usual = sys.getswitchinterval()
    sys.setswitchinterval(_QUICK_TURNS)
    try:
        if has_numba():
            from dfc_model.live.acceleration import accelerate

            accelerate()
    finally:
        sys.setswitchinterval(usual)
