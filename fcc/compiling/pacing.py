"""Long work in short calls, so that it can be stopped between them."""

import threading
from collections.abc import Iterator
from concurrent.futures import CancelledError

_this_thread = threading.local()


def stop_when(signal: threading.Event) -> None:
    """Make the calling thread give up its work once `signal` is set."""
    _this_thread.signal = signal


def pieces(whole: range, size: int) -> Iterator[range]:
    """Cut a range into pieces of at most `size`, and at least 1."""
    for start in range(0, len(whole), max(1, size)):
        signal = getattr(_this_thread, "signal", None)
        if signal is not None and signal.is_set():
            raise CancelledError
        yield whole[start : start + max(1, size)]
