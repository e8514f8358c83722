"""Monte Carlo transmissions of codes that share a length, a function and the noise."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fcc.channel import kernel
from fcc.channel.hard import MAX_TABLE_BITS, decision_tables
from fcc.channel.lanes import LANES, lane_rows
from fcc.channel.noise import FRAME_STRIDE, Noise, noise_for
from fcc.channel.pacing import pieces
from fcc.channel.scan import Rivals
from fcc.channel.search import Frontier
from fcc.channel.snr import Snr
from fcc.codes.code import Words, is_systematic

_SEARCH_FROM_K = 7
_WAYS = {"soft-map": kernel.SCAN_BY_VALUE, "hard": kernel.TABLE, "hard-random": kernel.TABLE_RANDOM}
_SCORES_PER_CALL = 1 << 31


class FrameCounts(NamedTuple):
    """`frames[i]` frames of job `job[i]` went from message `sent[i]` to `decoded[i]`."""

    job: NDArray[np.int32]
    sent: NDArray[np.int32]
    decoded: NDArray[np.int32]
    frames: NDArray[np.int32]


@dataclass(frozen=True)
class Transmission:
    """Job j sends with the code `words[j]` and decodes with `decoders[j]`."""

    words: Words  # (jobs, messages)
    decoders: tuple[str, ...]
    values: NDArray[np.int32]  # (messages,): the function
    n: int
    snr: Snr
    seed: int
    rounds: range


def count_frames(transmission: Transmission) -> FrameCounts:
    return _run(transmission, np.empty((0, 0, 0), np.int16))


def decode_frames(transmission: Transmission) -> NDArray[np.int16]:
    """The message decoded in each frame, with shape (jobs, frames)."""
    jobs, messages = transmission.words.shape
    decisions = np.empty((jobs, len(transmission.rounds), messages), np.int16)
    _run(transmission, decisions)
    return decisions.reshape(jobs, -1)


def _run(transmission: Transmission, decisions: NDArray[np.int16]) -> FrameCounts:
    job_count, messages = transmission.words.shape
    rounds = transmission.rounds
    noise = noise_for(transmission.seed, transmission.n, transmission.snr)
    # Counting patterns pays when they repeat, but it forgets which frame had which.
    by_pattern = transmission.n <= min(MAX_TABLE_BITS, len(rounds).bit_length()) and not len(
        decisions
    )
    jobs, rivals = _plan(transmission, noise, by_pattern)
    frontier = Frontier(np.empty(messages + 1, np.uint64), np.empty(messages + 1, np.int64))
    scratch = _scratch(jobs, noise)
    parts = []
    for sent in pieces(
        range(messages), _SCORES_PER_CALL // (job_count * messages * max(len(rounds), LANES))
    ):
        counts = np.empty((4, job_count * len(sent) * min(messages, len(rounds))), np.int32)
        ranges = (sent.start, sent.stop), (rounds.start, rounds.stop)
        results = kernel.Results(counts, decisions)
        written = kernel.simulate(jobs, noise, *ranges, rivals, frontier, scratch, results)
        parts.append(counts[:, :written].copy())
    return FrameCounts(*np.concatenate(parts, axis=1))


def _plan(transmission: Transmission, noise: Noise, by_pattern: bool) -> tuple[kernel.Jobs, Rivals]:
    words, n, values = transmission.words, transmission.n, transmission.values
    k = len(values).bit_length() - 1

    def soft_way(code: Words) -> int:
        return kernel.SEARCH if k >= _SEARCH_FROM_K and is_systematic(code, n) else kernel.SCAN

    pairs = zip(words, transmission.decoders, strict=True)
    ways = np.array([_WAYS.get(decoder) or soft_way(code) for code, decoder in pairs])
    if by_pattern:
        ways[ways == kernel.TABLE] = kernel.TABLE_BY_PATTERN
    scanned, tabled = ways <= kernel.SCAN_BY_VALUE, ways >= kernel.TABLE
    slots = np.where(scanned, scanned.cumsum(), tabled.cumsum()) - 1
    rows = int(scanned.sum()) * len(values)
    rivals = Rivals(
        words[scanned],
        np.empty(words[scanned].shape, np.uint32),
        np.empty(rows, np.uint64),
        np.empty(rows, np.int32),
        lane_rows(rows, np.int32),
    )
    jobs = kernel.Jobs(
        k=k,
        n=n,
        ways=ways,
        by_frame=np.flatnonzero(ways != kernel.TABLE_BY_PATTERN),
        slots=slots,
        words=words.copy(),
        tables=decision_tables(words[tabled], n),
        by_value=np.argsort(values, kind="stable"),
        value_ends=np.unique(values, return_counts=True)[1].cumsum(),
        slope=np.float32(-2 / math.log(2) / transmission.snr.deviation**2 / float(noise.unit)),
    )
    return jobs, rivals


def _scratch(jobs: kernel.Jobs, noise: Noise) -> kernel.Scratch:
    count, messages = jobs.words.shape
    lane_counters = lane_rows(1, np.uint64)
    lane_counters[0] = np.arange(LANES, dtype=np.uint64) * np.uint64(messages) * FRAME_STRIDE
    return kernel.Scratch(
        lane_counters=lane_counters,
        agreements=lane_rows(2 * len(noise.keys), np.int32),
        flips=lane_rows(1, np.uint64),
        decoded=lane_rows(1, np.int32),
        patterns=np.zeros(1 << jobs.n if len(jobs.by_frame) < count else 0, np.int32),
        tallies=lane_rows(count * max(1, messages // LANES), np.int32).reshape(count, -1),
    )
