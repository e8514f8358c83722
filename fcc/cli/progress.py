"""Progress on stderr: a bar on a terminal, and plain lines elsewhere."""

import math
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from fcc.cli.printing import tell

_SECONDS_BETWEEN_LINES = 5
_STEADY_SECONDS, _STEADY_WITHIN = 3, 0.2
_LEAST_SHARE = 0.01  # of the work, before a forecast
_CLEAR_LINE = "\r\x1b[K"


class _Clock:
    """Times the current stage. The work in all is often a guess, which may be far off at first."""

    def __init__(self, now: Callable[[], float] = time.monotonic) -> None:
        self.now, self.stage, self.done = now, "", 0.0
        self.started = self.steady_since = self.expected = 0.0

    def times(self, stage: str, done: float, total: float) -> str:
        """The time left if the forecast has held for a while, or else the time so far."""
        now = self.now()
        if stage != self.stage or done < self.done:
            self.stage, self.started, self.steady_since, self.expected = stage, now, now, 0.0
        self.done, elapsed = done, now - self.started
        expected = elapsed * total / done if done > _LEAST_SHARE * total else 0.0
        if not expected or abs(expected - self.expected) > _STEADY_WITHIN * expected:
            self.steady_since, self.expected = now, expected
        if now - self.steady_since >= _STEADY_SECONDS:
            return f"{_on_a_clock(expected - elapsed)} left"
        return f"{_on_a_clock(elapsed)} so far" if elapsed >= _STEADY_SECONDS else ""


def _on_a_clock(time_in_seconds: float) -> str:
    minutes, seconds = divmod(math.ceil(time_in_seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"


@contextmanager
def showing_progress() -> Iterator[Callable[[str, float, float], None]]:
    clock, printed_at = _Clock(), 0.0

    def print_line(stage: str, done: float, total: float) -> None:
        nonlocal printed_at
        is_new, times = stage != clock.stage, clock.times(stage, done, total)
        if is_new or (times and time.monotonic() - printed_at >= _SECONDS_BETWEEN_LINES):
            printed_at = time.monotonic()
            tell(f"{stage}: {int(100 * done / (total or 1))}%, {times}" if times else f"{stage}...")

    if not sys.stderr.isatty():
        yield print_line
        return

    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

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
            left = clock.times(stage, done, total)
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
            line = _CLEAR_LINE + line if is_terminal else line + "\n"
            print(line, end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        print(_CLEAR_LINE * is_terminal, end="", file=sys.stderr, flush=True)
