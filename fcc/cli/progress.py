"""Progress on stderr: a bar on a terminal, and plain lines elsewhere."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

from fcc.cli.printing import tell

_SECONDS_BETWEEN_LINES = 5


class _Clock:
    """Times the current stage."""

    def __init__(self) -> None:
        self.stage, self.started = "", 0.0

    def time_left(self, stage: str, done: float, total: float) -> str:
        if stage != self.stage:
            self.stage, self.started = stage, time.monotonic()
        elapsed = time.monotonic() - self.started
        if not done or elapsed < 0.5:
            return ""
        minutes, seconds = divmod(round(elapsed * (total - done) / done), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02} left"


@contextmanager
def showing_progress() -> Iterator[Callable[[str, float, float], None]]:
    clock, printed_at = _Clock(), 0.0

    def print_line(stage: str, done: float, total: float) -> None:
        nonlocal printed_at
        is_new, left = stage != clock.stage, clock.time_left(stage, done, total)
        if is_new or (left and time.monotonic() - printed_at >= _SECONDS_BETWEEN_LINES):
            printed_at = time.monotonic()
            tell(f"{stage}: {done / total:.0%}, {left}" if left else f"{stage}...")

    if not sys.stderr.isatty():
        yield print_line
        return

    columns = (
        TextColumn("{task.description}"),
        BarColumn(),
        TaskProgressColumn(),
        TextColumn("{task.fields[left]}"),
    )
    with Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
    ) as bar:
        task = bar.add_task("Starting", total=None, left="")

        def move_bar(stage: str, done: float, total: float) -> None:
            left = clock.time_left(stage, done, total)
            bar.update(task, description=stage, completed=done, total=total or None, left=left)

        yield move_bar
