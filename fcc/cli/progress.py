"""Progress on stderr: a bar on a terminal, and plain lines elsewhere."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

from fcc.cli.printing import tell

_SECONDS_BETWEEN_LINES = 5
_CLEAR_LINE = "\r\x1b[K"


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


@contextmanager
def showing_bounds(case: str) -> Iterator[Callable[[int, int | None], None]]:
    """Quiet for the first two seconds. On a terminal, each line takes the place of the last."""
    started, is_terminal = time.monotonic(), sys.stderr.isatty()
    due = started + 2

    def show(low: int, high: int | None) -> None:
        nonlocal due
        if (now := time.monotonic()) >= due:
            due = now + (0.25 if is_terminal else _SECONDS_BETWEEN_LINES)
            found = "no code yet" if high is None else f"found {high}"
            line = f"{case}: redundancy at least {low}, {found} ({now - started:.0f} s)"
            print(
                _CLEAR_LINE * is_terminal + line,
                end="" if is_terminal else "\n",
                file=sys.stderr,
                flush=True,
            )

    try:
        yield show
    finally:
        print(_CLEAR_LINE * is_terminal, end="", file=sys.stderr, flush=True)
