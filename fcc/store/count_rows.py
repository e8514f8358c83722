"""Points, and their simulated, exact and weighted counts, as rows of the raw tables."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fcc.channels.levels import Level
from fcc.estimation.exact.received_words import ExactCounts
from fcc.estimation.importance.sampling import Sampling, WeightSums
from fcc.estimation.monte_carlo.transmission import FrameCounts
from fcc.store.columns import Rows, Tables, joined, rows


class Points(NamedTuple):
    """Codes under decoders, at one level and seed."""

    code_ids: NDArray[np.int64]
    decoders: NDArray[np.bytes_]
    level: Level
    seed: int

    def table(self, points: NDArray[Any], **columns: Any) -> Rows:
        """Row i belongs to point `points[i]`."""
        keys = {"code_id": self.code_ids[points], "decoder": self.decoders[points]}
        return rows(**keys, **_where(self.level), seed=self.seed, **columns)

    def public(self, name: str, table: Rows) -> Tables:
        """The released tables hold AWGN alone."""
        if self.level.channel != "awgn":
            return {f"_other_{name}": table}
        del table["channel"]
        return {name: {"ebn0_db": table.pop("level")} | table}


def _where(level: Level) -> dict[str, Any]:
    return {"channel": level.channel, "level": level.value}


def level_rows(k: int, n: int, levels: Sequence[Level]) -> Tables:
    table = rows(
        channel=levels[0].channel,
        k=k,
        n=n,
        level=[level.value for level in levels],
        ebn0_db=[level.value if level.snr else math.nan for level in levels],
        esn0_db=[level.snr.esn0_db if level.snr else math.nan for level in levels],
        p=[math.nan if level.snr else level.value for level in levels],
        hit_chance=[level.hit_chance for level in levels],
        pairwise_errors=[level.pairwise_errors(n) for level in levels],
    )
    return {"_levels": table}


def point_rows(ids: NDArray[np.int64], levels: Sequence[Level], decoders: Sequence[str]) -> Tables:
    values = np.tile([level.value for level in levels], len(ids))
    points = rows(code_id=ids.repeat(len(levels)), channel=levels[0].channel, level=values)
    [asked] = joined([rows(**points, decoder=decoder) for decoder in decoders])
    return {"_points": points, "_asked": asked}


def batch_rows(
    points: Points,
    jobs: NDArray[np.int64],
    batch: int,
    counts: FrameCounts,
    values: NDArray[np.int32],
    run_id: int,
) -> Tables:
    """One batch of the points `jobs`. `counts.job` is a position in `points`."""
    number, outcomes = np.int32(batch), _outcomes(counts.sent, counts.decoded, values)
    table = points.table(counts.job, batch=number, frames=counts.frames, **outcomes)
    listing = points.table(jobs, batch=number, run_id=run_id)
    return points.public("frame_counts", table) | {"_batches": listing}


def frame_rows(
    points: Points,
    jobs: NDArray[np.int64],
    frames: NDArray[np.int64],
    decoded: NDArray[np.int16],
    values: NDArray[np.int32],
) -> Tables:
    """Single frames, sorted by point and then by number."""
    last = np.flatnonzero(np.diff(jobs, append=-1))
    sent = (frames % len(values)).astype(np.int16)
    table = points.table(jobs, frame=frames, **_outcomes(sent, decoded, values))
    listing = points.table(jobs[last], frames=frames[last] + 1)
    return points.public("frames", table) | {"_kept_frames": listing}


def stop_rows(
    points: Points, jobs: NDArray[np.int64], frames: Sequence[int], reasons: Sequence[str]
) -> Tables:
    return {"_stops": points.table(jobs, frames=frames, stop_reason=reasons)} if len(jobs) else {}


def exact_rows(
    code_id: int, channel: str, level: float | None, by_decoder: Mapping[str, ExactCounts]
) -> Tables:
    keys = {"code_id": code_id, "channel": channel, "level": math.nan if level is None else level}
    parts = [rows(**keys, decoder=name, **counts._asdict()) for name, counts in by_decoder.items()]
    return {"_exact_counts": joined(parts)[0]}


def uncoded_rows(function_id: int, channel: str, by_decoder: Mapping[str, ExactCounts]) -> Tables:
    columns = {name: each for name, each in by_decoder["hard"]._asdict().items() if name != "ties"}
    return {"_uncoded_counts": rows(function_id=function_id, channel=channel, **columns)}


def importance_rows(
    code_id: int, sampling: Sampling, batch: int, sums: Sequence[WeightSums], run_id: int
) -> Tables:
    keys = {"code_id": code_id, "decoder": sampling.decoder, "seed": sampling.seed, "batch": batch}
    columns = dict(zip(WeightSums._fields, zip(*sums, strict=True), strict=True))
    return {"_importance_sums": rows(**keys, **_where(sampling.level), run_id=run_id, **columns)}


def _outcomes(sent: NDArray[Any], decoded: NDArray[Any], values: NDArray[np.int32]) -> Rows:
    return {
        "sent": sent,
        "decoded": decoded,
        "bit_errors": np.bitwise_count(sent ^ decoded),
        "function_error": values[sent] != values[decoded],
        "sent_value": values[sent],
    }
