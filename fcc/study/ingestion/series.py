"""Points that are simulated together, and how far each has come."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from fcc.codes.limits import MAX_MESSAGE_BITS
from fcc.codes.priors import Reals
from fcc.estimation.batches import frames_in_first, rounds_of
from fcc.estimation.results import Outcomes
from fcc.store.count_rows import batch_rows, frame_rows, stop_rows
from fcc.store.inventory import Errors, Inventory
from fcc.store.recorder import Recorder
from fcc.study.ingestion.plan import Plan
from fcc.study.ingestion.points import Point, as_stored
from fcc.study.ingestion.stopping import StoppingRule, worth
from fcc.study.ingestion.workers import Task

_KEPT_FRAMES_PER_TASK = 1 << 18
_MAX_JOBS_PER_TASK = 128
_MAX_CODEWORDS_PER_TASK = 1 << 14


def in_series(
    rules: Mapping[Point, StoppingRule], plan: Plan, stored: Inventory, recorder: Recorder
) -> list["Series"]:
    alike: dict[object, list[Point]] = {}
    for point, rule in rules.items():
        alike.setdefault((point.family, point.level, rule), []).append(point)
    found = []
    for points in alike.values():
        step = min(
            _MAX_JOBS_PER_TASK, _MAX_CODEWORDS_PER_TASK >> min(points[0].source.k, MAX_MESSAGE_BITS)
        )
        found += [
            Series(points[start : start + step], rules[points[0]], plan, stored, recorder)
            for start in range(0, len(points), step)
        ]
    return found


def batch_tasks(everything: list["Series"]) -> Iterator[Task]:
    """All points advance together, so an ingest that is cut short still gives whole curves."""
    batch = min((int(series.batches.min()) for series in everything), default=0)
    while everything := [s for s in everything if s.is_open.any() and batch < s.rule.most]:
        yield from filter(None, (series.batch_task(batch) for series in everything))
        batch += 1


class Series:
    """Points of one family at one level. They share every batch's noise."""

    def __init__(
        self,
        members: Sequence[Point],
        rule: StoppingRule,
        plan: Plan,
        stored: Inventory,
        recorder: Recorder,
    ) -> None:
        self.members, self.rule, self.recorder = members, rule, recorder
        self.round_bits, self.keep_frames = members[0].source.round_bits, plan.keep_frames
        self.points = as_stored(members, plan.seed)

        keys = [point.key for point in members]
        self.batches = np.array([stored.batches.get(key, 0) for key in keys])
        self.errors = Errors(*np.array([stored.errors.get(key, Errors()) for key in keys], float).T)
        self.errors.rejections[~self.points.rejects] = np.inf  # None are waited for.
        self.frames = np.array(
            [frames_in_first(batches, self.round_bits) for batches in self.batches.tolist()]
        )
        self.kept = np.array([stored.kept_frames.get(key, 0) for key in keys])
        self.is_open = np.ones(len(keys), np.bool_)
        self.new_frames = 0
        self._close_finished()

    def batch_task(self, batch: int) -> Task | None:
        """Count a batch for the points that may need it. Earlier ones may yet make it needless."""
        jobs = np.flatnonzero(self.is_open & (self.batches <= batch))
        if not len(jobs):
            return None
        return Task(
            self._simulation(jobs, rounds_of(batch, self.round_bits), singly=False),
            partial(self._accept_batch, batch, jobs),
            lambda: bool(self.is_open[jobs].any()),
        )

    def frame_tasks(self) -> Iterator[Task]:
        """Decode again the frames that are to have single rows. The noise is the same."""
        wanted = self._frames_to_keep()
        lacking = self.kept < wanted
        if lacking.any():
            rounds = range(
                int(self.kept[lacking].min()) >> self.round_bits,
                -(-int(wanted.max()) >> self.round_bits),
            )
            step = max(1, _KEPT_FRAMES_PER_TASK // int(lacking.sum()) >> self.round_bits)
            for start in range(0, len(rounds), step):
                part = rounds[start : start + step]
                jobs = np.flatnonzero(
                    lacking
                    & (wanted > part.start << self.round_bits)
                    & (self.kept < part.stop << self.round_bits)
                )
                if len(jobs):
                    compute = self._simulation(jobs, part, singly=True)
                    yield Task(compute, partial(self._accept_frames, part, jobs))

    def frames_left(self) -> float:
        """A guess from the errors so far."""
        least, most = (
            frames_in_first(b, self.round_bits) for b in (self.rule.least, self.rule.most)
        )
        errors = np.maximum(self._errors_that_count(), 1)
        needed = np.clip(self.frames / errors * self.rule.errors, least, most)
        return float(np.maximum(needed - self.frames, 1)[self.is_open].sum())

    def single_frames_left(self) -> int:
        return int(np.maximum(self._frames_to_keep() - self.kept, 0).sum())

    def capped(self) -> list[Point]:
        """The points that fell short of the errors."""
        short = np.flatnonzero(self._errors_that_count() < self.rule.errors)
        return [self.members[job] for job in short.tolist()]

    def _errors_that_count(self) -> Reals:
        errors = worth(self.errors) if self.rule.by_worth else self.errors.count
        return np.asarray(np.minimum(errors, self.errors.rejections))

    def _frames_to_keep(self) -> NDArray[np.int64]:
        return np.asarray(np.minimum(self.frames, self.keep_frames))

    def _simulation(
        self, jobs: NDArray[np.int64], rounds: range, singly: bool
    ) -> Callable[[], Outcomes]:
        coded = [(self.members[job].source, self.members[job].decoder) for job in jobs.tolist()]
        simulate = type(self.members[0].source).simulate
        return partial(simulate, coded, self.points.level, self.points.seed, rounds, singly)

    def _accept_batch(self, batch: int, jobs: NDArray[np.int64], counts: Outcomes) -> None:
        counts = counts._replace(job=jobs.astype(np.int32)[counts.job])
        if not self.is_open[jobs].all():
            counts, jobs = counts.rows(self.is_open[counts.job]), jobs[self.is_open[jobs]]
        self.recorder.add(batch_rows(self.points, jobs, batch, counts, self.recorder.run_id))
        wrong = counts.rows(counts.function_error)
        for power, sums in enumerate(self.errors[:3]):
            np.add.at(sums, wrong.job, wrong.frames * wrong.weight**power)
        rejected = np.flatnonzero(counts.rejected)
        np.add.at(self.errors.rejections, counts.job[rejected], counts.frames[rejected])
        np.maximum.at(self.errors.heaviest, counts.job, counts.weight)
        self.new_frames += len(jobs) * len(rounds_of(batch, self.round_bits)) << self.round_bits
        self.batches[jobs], self.frames[jobs] = (
            batch + 1,
            frames_in_first(batch + 1, self.round_bits),
        )
        self._close_finished()

    def _close_finished(self) -> None:
        growth = frames_in_first(self.rule.most, self.round_bits) / np.maximum(self.frames, 1)
        jobs = np.flatnonzero(self.is_open & self.rule.is_met(self.batches, self.errors, growth))
        rarer = np.minimum(self.errors.count, self.errors.rejections)
        reasons = [self.rule.reason(errors) for errors in rarer[jobs].tolist()]
        self.recorder.add(stop_rows(self.points, jobs, self.frames[jobs].tolist(), reasons))
        self.is_open[jobs] = False

    def _accept_frames(self, rounds: range, jobs: NDArray[np.int64], frames: Outcomes) -> None:
        numbers = np.arange(rounds.start << self.round_bits, rounds.stop << self.round_bits)
        ends = np.minimum(self._frames_to_keep()[jobs], rounds.stop << self.round_bits)
        is_wanted = ((numbers >= self.kept[jobs, None]) & (numbers < ends[:, None])).ravel()
        wanted = frames._replace(job=jobs.astype(np.int32)[frames.job]).rows(is_wanted)
        self.recorder.add(frame_rows(self.points, wanted, np.tile(numbers, len(jobs))[is_wanted]))
        self.kept[jobs] = ends
