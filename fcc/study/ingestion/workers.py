"""Run tasks on threads or a cluster, and take their results in the order of the tasks.

That order is what makes counts independent of who computed them.
"""

import threading
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from fcc.compiling.pacing import watch

_TASKS_PER_THREAD = 3
_POLL_SECONDS = 0.2


class Task(NamedTuple):
    compute: Callable[[], Any]  # runs on a worker, so it must pickle
    accept: Callable[[Any], None]  # runs here
    is_needed: Callable[[], bool] = lambda: True


class Pending(Protocol):
    """What the futures of threads and of Dask have in common."""

    def cancel(self) -> object: ...
    def exception(self, timeout: float) -> object: ...
    def result(self) -> Any: ...


@dataclass(frozen=True)
class Workers:
    submit: Callable[[Callable[[], Any]], Pending]
    count_threads: Callable[[], int]  # raises if there is no hope of any
    take: Callable[[Pending], Any] = lambda pending: pending.result()
    frames_seen: Callable[[], int] = lambda: 0  # so far, those of unfinished tasks too

    def run(self, tasks: Iterable[Task], between: Callable[[], None]) -> None:
        """Draw tasks only as there is room for them, and call `between` every so often."""
        waiting = iter(tasks)
        in_flight: deque[tuple[Task, Pending]] = deque()
        while True:
            room = _TASKS_PER_THREAD * max(1, self.count_threads())
            while len(in_flight) < room and (task := next(waiting, None)):
                in_flight.append((task, self.submit(task.compute)))
            if not in_flight:
                return
            task, future = in_flight[0]
            if not task.is_needed():
                in_flight.popleft()
                future.cancel()
            elif _has_ended(future):
                in_flight.popleft()
                task.accept(self.take(future))
            between()


def _has_ended(future: Pending) -> bool:
    try:
        future.exception(_POLL_SECONDS)
    except TimeoutError:
        return False
    return True


@contextmanager
def local_threads(jobs: int) -> Iterator[Workers]:
    stop, frames = threading.Event(), Counter[int]()

    def on_frames(count: int) -> None:
        frames[threading.get_ident()] += count

    executor = ThreadPoolExecutor(jobs, "fcc", initializer=watch, initargs=(stop, on_frames))
    try:
        yield Workers(executor.submit, lambda: jobs, frames_seen=lambda: sum([*frames.values()]))
    finally:
        stop.set()
        executor.shutdown(wait=False, cancel_futures=True)
