"""A time limit on the middleware's teardown. Fast DDS can spin there for ever, holding the GIL."""

import ctypes
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager

PATIENCE = 3  # s; the launch system waits 5 before it reports a node
_CLOCK_MONOTONIC, _SIGEV_THREAD = 1, 2


class _SigEvent(ctypes.Structure):
    _fields_ = (
        ("argument", ctypes.c_void_p),
        ("signal", ctypes.c_int),
        ("notify", ctypes.c_int),
        ("function", ctypes.c_void_p),
        ("unused", ctypes.c_byte * 48),
    )


@contextmanager
def exit_if_stuck(status: int) -> Iterator[None]:
    """No Python code could run then, so a timer of the C library calls _exit(status) itself.

    Where there is no such timer, SIGALRM ends the process, which is reported as a death.
    """
    sys.stdout.flush()
    libc, timer = ctypes.CDLL(None), ctypes.c_void_p()
    event = _SigEvent(status, 0, _SIGEV_THREAD, ctypes.cast(libc._exit, ctypes.c_void_p))
    has_timer = hasattr(libc, "timer_create") and not libc.timer_create(
        _CLOCK_MONOTONIC, ctypes.byref(event), ctypes.byref(timer)
    )
    if has_timer:
        libc.timer_settime(timer, 0, (ctypes.c_long * 4)(0, 0, PATIENCE, 0), None)
    signal.alarm(PATIENCE + 1)
    try:
        yield
    finally:
        signal.alarm(0)
        if has_timer:
            libc.timer_delete(timer)
