"""Keeps Python's garbage collector from walking models and runs, which are millions of objects with no cycles."""

import gc
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_something_is_frozen = threading.Event()


@contextmanager
def no_garbage_collection(lasting: bool = False) -> Iterator[None]:
    """Pause the collector while objects are built. If they are `lasting`, it never looks at them at all."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if lasting:
            _something_is_frozen.set()
            gc.freeze()
        elif enabled and not _something_is_frozen.is_set():
            gc.freeze()  # this and the next call count them all as old, without a scan
            gc.unfreeze()
        if enabled:
            gc.enable()
