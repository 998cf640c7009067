"""Settings for a process that runs one short analysis and ends. None of them changes a result."""

import gc
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3
_MEGABYTE = 1 << 20
# An analysis makes a few objects per PVS, and keeps nearly all of them.
_OBJECTS_PER_COLLECTION = 100_000


@contextmanager
def short_run() -> Iterator[None]:
    """Tune this process for good. The block is to import NumPy and the command."""
    # Idle BLAS threads would spin for a tenth of a second, beside the one that works.
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "16")
    _keep_freed_memory()
    # Modules are never garbage, yet every full collection and the exit would go through them.
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.set_threshold(_OBJECTS_PER_COLLECTION)
        gc.enable()


def _keep_freed_memory() -> None:
    """Have glibc reuse the memory of NumPy's temporary arrays, instead of faulting it in anew."""
    if sys.platform == "linux":
        import ctypes

        with suppress(AttributeError):  # another C library
            mallopt = ctypes.CDLL(None).mallopt
            mallopt(_M_MMAP_THRESHOLD, 32 * _MEGABYTE)
            mallopt(_M_TRIM_THRESHOLD, 64 * _MEGABYTE)
