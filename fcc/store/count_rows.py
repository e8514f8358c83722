"""Simulated, exact and weighted counts as rows of the raw tables."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from fcc.channel.decoders import DECODERS
from fcc.channel.exact import ExactCounts
from fcc.channel.importance import WeightSums
from fcc.channel.monte_carlo import FrameCounts
from fcc.store.code_rows import Tables

_DECODER_NAMES = pa.array(DECODERS)


class Points(NamedTuple):
    """Codes under decoders, at one SNR and seed."""

    code_ids: NDArray[np.int64]
    decoders: NDArray[np.int8]  # positions in DECODERS
    ebn0_db: float
    seed: int

    def table(self, rows: NDArray[Any], **columns: Any) -> pa.Table:
        """Row i belongs to point `rows[i]`. A scalar column is the same in every row."""
        keys = {
            "code_id": self.code_ids[rows],
            "decoder": pa.DictionaryArray.from_arrays(self.decoders[rows], _DECODER_NAMES),
        }
        rest = {"ebn0_db": self.ebn0_db, "seed": self.seed} | columns
        filled = {n: np.full(len(rows), c) if np.isscalar(c) else c for n, c in rest.items()}
        return pa.table(keys | filled)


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
    return {
        "frame_counts": points.table(counts.job, batch=number, frames=counts.frames, **outcomes),
        "_batches": points.table(jobs, batch=number, run_id=run_id),
    }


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
    return {
        "frames": points.table(jobs, frame=frames, **_outcomes(sent, decoded, values)),
        "_kept_frames": points.table(jobs[last], frames=frames[last] + 1),
    }


def stop_rows(
    points: Points, jobs: NDArray[np.int64], frames: Sequence[int], reasons: Sequence[str]
) -> Tables:
    return {"_stops": points.table(jobs, frames=frames, stop_reason=reasons)} if len(jobs) else {}


def exact_rows(code_id: int, by_decoder: Mapping[str, ExactCounts]) -> Tables:
    parts = []
    for decoder, counts in by_decoder.items():
        size = len(counts.flips)
        parts.append(
            pa.table({"code_id": [code_id] * size, "decoder": [decoder] * size} | counts._asdict())
        )
    return {"_exact_counts": pa.concat_tables(parts)}


def importance_rows(
    code_id: int, ebn0_db: float, seed: int, batch: int, sums: Sequence[WeightSums], run_id: int
) -> Tables:
    keys = {"code_id": code_id, "ebn0_db": ebn0_db, "seed": seed, "batch": batch, "run_id": run_id}
    return {"_importance_sums": pa.Table.from_pylist([keys | each._asdict() for each in sums])}


def _outcomes(
    sent: NDArray[Any], decoded: NDArray[Any], values: NDArray[np.int32]
) -> dict[str, NDArray[Any]]:
    return {
        "sent": sent,
        "decoded": decoded,
        "bit_errors": np.bitwise_count(sent ^ decoded),
        "function_error": values[sent] != values[decoded],
        "sent_value": values[sent],
    }
