"""Compute whatever the store lacks for the selected codes: exact, simulated or weighed."""

import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from fcc.codes.function import value_array
from fcc.estimation.batches import batches_for, rounds_of
from fcc.estimation.importance.sampling import Sampling, WeightSums, weigh_batch
from fcc.store.count_rows import importance_rows
from fcc.store.inventory import Inventory, inventory, standings
from fcc.store.recorder import Recorder
from fcc.study.ingestion.exact_tasks import exact_tasks, level_tables
from fcc.study.ingestion.plan import Plan
from fcc.study.ingestion.points import Point
from fcc.study.ingestion.precision import Shortfall, Step, next_step
from fcc.study.ingestion.selection import Family
from fcc.study.ingestion.series import Series, batch_tasks, in_series
from fcc.study.ingestion.stopping import StoppingRule, default_frames
from fcc.study.ingestion.workers import Task, Workers

Progress: TypeAlias = Callable[[str, float, float], None]  # stage, work done, work in all

_PROGRESS_SECONDS = 0.1


@dataclass
class Evaluation:
    families: list[Family]
    plan: Plan
    recorder: Recorder
    workers: Workers
    progress: Progress
    simulated_frames: int = 0
    weighed_frames: int = 0
    capped: list[Point] = field(default_factory=list)
    unmet: dict[Point, str] = field(default_factory=dict)

    def run(self) -> None:
        plan, stored = self.plan, self._inventory()
        for tables in level_tables(self.families, plan):
            self.recorder.add(tables)
        self._count_exactly(stored)
        points = [
            Point(family, code, decoder, level)
            for family in self.families
            for level in plan.levels(family.function.k, family.n)
            for code in range(len(family.code_ids))
            for decoder in plan.decoders
        ]
        rules = {k: plan.rule(k) for k in {family.function.k for family in self.families}}
        if plan.precision:
            self._reach_precision([point for point in points if not point.is_exact])
        elif plan.method == "importance":
            self._weigh({point: rules[point.k].most for point in points if point.is_soft}, stored)
        else:
            series = self._simulate({point: rules[point.k] for point in points}, stored)
            self.capped = [point for each in series for point in each.capped()]
            self._keep_frames(series)
            rare = [point for point in self.capped if point.is_soft and plan.method == "auto"]
            self._weigh({p: batches_for(default_frames(p.k)[2], p.k) for p in rare}, stored)

    @cached_property
    def _ids(self) -> NDArray[np.int64]:
        return np.concatenate([family.code_ids for family in self.families])

    def _inventory(self) -> Inventory:
        self.recorder.flush()
        return inventory(self.recorder.path, self._ids, self.plan.channel.name, self.plan.seed)

    def _count_exactly(self, stored: Inventory) -> None:
        tasks, begun = list(exact_tasks(self.families, self.plan, stored, self.recorder)), 0

        def counted() -> Iterator[Task]:
            nonlocal begun
            for task in tasks:
                yield task
                begun += 1

        self._run("Summing exact rates", counted(), lambda: (begun, len(tasks) - begun))

    def _reach_precision(self, everything: list[Point]) -> None:
        """Each round asks the views how good the rates are, so that they define it alone."""
        points, stored = everything, self._inventory()
        while points:
            known = standings(self.recorder.path, self._ids, self.plan.channel.name)
            steps: dict[Point, Step] = {}
            for point in points:
                batches = {
                    "monte-carlo": stored.batches.get(point.key, (0, 0))[0],
                    "importance": len(stored.weighed.get(point.key, ())),
                }
                step = next_step(point, known.get(point.key, {}), batches, self.plan)
                if isinstance(step, Shortfall):
                    self.unmet[point] = step.reason
                elif step:
                    steps[point] = step
            rules = {
                point: StoppingRule(count, count, 0, "max_frames" if is_last else "precision")
                for point, (method, count, is_last) in steps.items()
                if method == "monte-carlo"
            }
            self._simulate(rules, stored)
            self._weigh({p: step.batches for p, step in steps.items() if p not in rules}, stored)
            points, stored = list(steps), self._inventory() if steps else stored
        as_they_are = StoppingRule(0, 0, 0, "precision")
        simulated = {point: as_they_are for point in everything if point.key in stored.batches}
        self._keep_frames(in_series(simulated, self.plan, stored, self.recorder))

    def _simulate(self, rules: Mapping[Point, StoppingRule], stored: Inventory) -> list[Series]:
        everything = in_series(rules, self.plan, stored, self.recorder)

        def simulated() -> int:
            return sum(series.new_frames for series in everything)

        self._run(
            "Simulating",
            batch_tasks(everything),
            lambda: (simulated(), sum(series.frames_left() for series in everything)),
        )
        self.simulated_frames += simulated()
        return everything

    def _keep_frames(self, everything: list[Series]) -> None:
        def left() -> int:
            return sum(series.single_frames_left() for series in everything)

        total, tasks = left(), (task for series in everything for task in series.frame_tasks())
        self._run("Keeping single frames", tasks, lambda: (total - left(), left()))

    def _weigh(self, batches: Mapping[Point, int], stored: Inventory) -> None:
        def missing() -> Iterator[tuple[Point, int]]:
            # A code at a time, as its pairs take long to prepare.
            for point, count in sorted(batches.items(), key=lambda item: item[0].key):
                had = stored.weighed.get(point.key, set())
                yield from ((point, batch) for batch in range(count) if batch not in had)

        def accept(code_id: int, sampling: Sampling, batch: int, sums: list[WeightSums]) -> None:
            self.recorder.add(importance_rows(code_id, sampling, batch, sums, self.recorder.run_id))
            self.weighed_frames += max(each.frames for each in sums)

        def task(point: Point, batch: int) -> Task:
            family, seed = point.family, self.plan.seed
            values = value_array(family.function)
            sampling = Sampling(point.words, family.n, values, point.decoder, point.level, seed)
            compute = partial(weigh_batch, sampling, batch)
            return Task(compute, partial(accept, point.key[0], sampling, batch))

        start = self.weighed_frames
        end = start + sum(len(rounds_of(batch, point.k)) << point.k for point, batch in missing())
        self._run(
            "Sampling rare errors",
            (task(point, batch) for point, batch in missing()),
            lambda: (self.weighed_frames - start, end - self.weighed_frames),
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
