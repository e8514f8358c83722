"""Long work in short calls, so that it can be stopped between them, and followed."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError

_this_thread = threading.local()


def watch(signal: threading.Event, on_frames: Callable[[int], None]) -> None:
    """Make the calling thread give up its work once `signal` is set, and tell of its frames."""
    _this_thread.signal, _this_thread.on_frames = signal, on_frames


def frame_pieces(frames: range, size: int) -> Iterator[range]:
    """As `pieces`. A single batch may take minutes, so each counts as progress once it is done."""
    for piece in pieces(frames, size):
        yield piece
        if hasattr(_this_thread, "on_frames"):
            _this_thread.on_frames(len(piece))


def pieces(whole: range, size: int) -> Iterator[range]:
    """Cut a range into pieces of at most `size`, and at least 1."""
    for start in range(0, len(whole), max(1, size)):
        signal = getattr(_this_thread, "signal", None)
        if signal is not None and signal.is_set():
            raise CancelledError
        yield whole[start : start + max(1, size)]
