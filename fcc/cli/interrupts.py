"""Ctrl-C ends any command within seconds, with one line and no traceback."""

import os
import signal
import socket
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import typer

from fcc.cli.printing import tell

INTERRUPTED = 130
_SHOW_CURSOR = "\x1b[?25h"


@contextmanager
def ending_on_interrupt(notice: str, grace_seconds: float) -> Iterator[None]:
    """Let the block clean up, but not for long: the store is safe against a sudden end."""
    handler = signal.getsignal(signal.SIGINT)
    if not callable(handler) or threading.current_thread() is not threading.main_thread():
        yield
        return
    interrupted, finished = threading.Event(), threading.Event()
    listener, speaker = socket.socketpair()
    speaker.setblocking(False)

    def interrupt(*_: object) -> None:
        if interrupted.is_set():  # A second one would cut the cleaning up short.
            return
        interrupted.set()
        sys.unraisablehook = lambda _: None  # LLVM's callbacks would print the exception.
        raise KeyboardInterrupt

    def watch() -> None:
        # The socket hears of the signal even while compiled code keeps Python from handling it.
        with listener:
            if listener.recv(1) == bytes([signal.SIGINT]) and not finished.wait(grace_seconds):
                print(_SHOW_CURSOR * sys.stderr.isatty() + notice, file=sys.stderr, flush=True)
                os._exit(INTERRUPTED)

    threading.Thread(target=watch, daemon=True).start()
    earlier = signal.set_wakeup_fd(speaker.fileno())
    signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    except BaseException:
        if not interrupted.is_set():
            raise
        tell(notice)  # Libraries turn an interrupt into errors of all kinds.
        raise typer.Exit(INTERRUPTED) from None
    finally:
        finished.set()
        if handler is signal.default_int_handler or not interrupted.is_set():
            signal.signal(signal.SIGINT, handler)
        signal.set_wakeup_fd(earlier)
        speaker.close()
