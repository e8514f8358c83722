"""Compute whatever the store lacks for the selected codes: exact, simulated or weighed."""

import logging
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import TypeAlias

import numpy as np

from fcc.channel.batches import frames_in_first
from fcc.channel.exact import MAX_BITS, ExactCounts, exact_counts
from fcc.channel.importance import WeightSums, weigh_batch
from fcc.channel.snr import Snr, snr_point
from fcc.codes.function import value_array
from fcc.store.code_rows import point_rows, snr_rows
from fcc.store.count_rows import exact_rows, importance_rows
from fcc.store.inventory import Inventory, inventory
from fcc.store.recorder import Recorder
from fcc.study.request import Request
from fcc.study.selection import Family
from fcc.study.series import Series
from fcc.study.workers import Task, Workers

Progress: TypeAlias = Callable[[str, float, float], None]  # stage, work done, work in all

# Besides the SNRs asked for, views evaluate their formulas here, for smooth curves and read-offs.
_CURVE_EBN0_DB = [quarter / 4 for quarter in range(-16, 73)]
_PROGRESS_SECONDS = 0.1
_MAX_JOBS_PER_TASK = 128
_MAX_CODEWORDS_PER_TASK = 1 << 14


@dataclass
class Evaluation:
    families: list[Family]
    request: Request
    recorder: Recorder
    workers: Workers
    progress: Progress
    new_frames: int = 0
    capped: list[tuple[str, str, float]] = field(default_factory=list)

    def run(self) -> None:
        ids = np.concatenate([family.code_ids for family in self.families])
        stored = inventory(self.recorder.path, ids, self.request.seed)
        self._record_points()
        self._count_exactly(stored)
        if self.request.method == "importance":
            self._weigh(stored)
        else:
            self._simulate(stored)

    def _snrs(self, family: Family) -> list[Snr]:
        return self.request.snrs(family.function.k, family.n)

    def _record_points(self) -> None:
        by_size: dict[tuple[int, int], set[Snr]] = {}
        for family in self.families:
            k = family.function.k
            for n in (k, family.n):  # Uncoded too, to compare with.
                curve = (snr_point(value, "ebn0", k, n) for value in _CURVE_EBN0_DB)
                by_size.setdefault((k, n), set()).update(curve)
            by_size[k, family.n].update(self._snrs(family))
        for (k, n), snrs in by_size.items():
            self.recorder.add(snr_rows(k, n, sorted(snrs)))
        for family in self.families:
            self.recorder.add(point_rows(family.code_ids, self._snrs(family)))

    def _count_exactly(self, stored: Inventory) -> None:
        tasks, done = [], set()

        def accept(code_id: int, counts: dict[str, ExactCounts]) -> None:
            self.recorder.add(exact_rows(code_id, counts))
            done.add(code_id)

        for family in self.families:
            if (bits := family.n + family.function.k) > MAX_BITS:
                logging.getLogger("fcc").warning(
                    "No exact rates for n + k = %d: the limit is %d. Simulate --decoder hard "
                    "instead.",
                    bits,
                    MAX_BITS,
                )
                continue
            for code_id, words in zip(family.code_ids.tolist(), family.words, strict=True):
                if code_id not in stored.exact:
                    compute = partial(exact_counts, words, family.n, value_array(family.function))
                    tasks.append(Task(compute, partial(accept, code_id)))
        self._run("Summing exact rates", tasks, lambda: (len(done), len(tasks) - len(done)))

    def _simulate(self, stored: Inventory) -> None:
        everything = []
        for family in self.families:
            jobs = min(_MAX_JOBS_PER_TASK, _MAX_CODEWORDS_PER_TASK >> family.function.k)
            step, codes = max(1, jobs // len(self.request.decoders)), range(len(family.code_ids))
            everything += [
                Series(
                    family, codes[start : start + step], snr, self.request, stored, self.recorder
                )
                for snr in self._snrs(family)
                for start in codes[::step]
            ]

        def simulated() -> int:
            return sum(series.new_frames for series in everything)

        def to_keep() -> int:
            return sum(series.single_frames_left() for series in everything)

        self._run(
            "Simulating",
            _batch_tasks(everything),
            lambda: (simulated(), sum(s.frames_left() for s in everything)),
        )
        self.new_frames = simulated()
        self.capped = [point for series in everything for point in series.capped()]
        total = to_keep()
        tasks = (task for series in everything for task in series.frame_tasks())
        self._run("Keeping single frames", tasks, lambda: (total - to_keep(), to_keep()))

    def _weigh(self, stored: Inventory) -> None:
        seed, total = self.request.seed, 0
        for family in self.families:
            k = family.function.k
            total += (
                len(family.code_ids)
                * len(self._snrs(family))
                * frames_in_first(self.request.rule(k).most, k)
            )
        skipped = 0

        def accept(code_id: int, snr: Snr, batch: int, sums: list[WeightSums]) -> None:
            self.recorder.add(
                importance_rows(code_id, snr.ebn0_db, seed, batch, sums, self.recorder.run_id)
            )
            self.new_frames += max(each.frames for each in sums)

        def tasks(family: Family) -> Iterator[Task]:
            nonlocal skipped
            k, values = family.function.k, value_array(family.function)
            for code_id, words in zip(family.code_ids.tolist(), family.words, strict=True):
                for snr in self._snrs(family):
                    for batch in range(self.request.rule(k).most):
                        if (code_id, snr.ebn0_db, batch) in stored.importance_batches:
                            skipped += frames_in_first(batch + 1, k) - frames_in_first(batch, k)
                        else:
                            compute = partial(
                                weigh_batch, words, family.n, values, snr, seed, batch
                            )
                            yield Task(compute, partial(accept, code_id, snr, batch))

        all_tasks = (task for family in self.families for task in tasks(family))
        self._run(
            "Sampling rare errors",
            all_tasks,
            lambda: (self.new_frames, total - skipped - self.new_frames),
        )

    def _run(
        self, stage: str, tasks: Iterable[Task], tally: Callable[[], tuple[float, float]]
    ) -> None:
        """Run a stage. `tally` gives the work done and the work left."""
        next_report = 0.0

        def between() -> None:
            nonlocal next_report
            self.recorder.flush_if_due()
            if (now := time.monotonic()) >= next_report:
                done, left = tally()
                self.progress(stage, done, done + left)
                next_report = now + max(_PROGRESS_SECONDS, 50 * (time.monotonic() - now))

        self.workers.run(tasks, between)


def _batch_tasks(everything: list[Series]) -> Iterator[Task]:
    """All points advance together, so an ingest that is cut short still gives whole curves."""
    batch = min(int(series.batches.min()) for series in everything)
    while everything := [s for s in everything if s.is_open.any() and batch < s.rule.most]:
        yield from filter(None, (series.batch_task(batch) for series in everything))
        batch += 1
