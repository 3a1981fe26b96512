"""Quicker imports. This file stands alone, since it is needed before anything else is loaded."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_off() -> Iterator[None]:
    """Imports make many objects and no garbage, and looking for it would delay the first frame."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
