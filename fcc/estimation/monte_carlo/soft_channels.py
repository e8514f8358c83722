"""Monte Carlo on the soft channels: choose a way to decode for each job, and run the kernel."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fcc.codes.code import Words, is_systematic
from fcc.compiling.kernels import specialised
from fcc.compiling.pacing import pieces
from fcc.compiling.simd import LANES, lane_rows
from fcc.decoding.hard_lookup import MAX_TABLE_BITS, decision_tables
from fcc.decoding.soft_branch_and_bound import Frontier
from fcc.decoding.soft_exhaustive import Rivals, likelihood_slope, value_order
from fcc.estimation.monte_carlo import soft_kernel
from fcc.estimation.monte_carlo.error_patterns import lane_counters
from fcc.estimation.monte_carlo.tallies import new_tallies
from fcc.estimation.monte_carlo.transmission import SCORES_PER_CALL, Results, Transmission

SEARCH_FROM_K = 7
_MOST_LOUD = 0.35  # With more, screening costs more than it saves.
_WAYS = {
    "soft-map": soft_kernel.SCAN_BY_VALUE,
    "hard": soft_kernel.TABLE,
    "hard-random": soft_kernel.TABLE_RANDOM,
}


def run(transmission: Transmission, decisions: NDArray[np.int16]) -> NDArray[np.int32]:
    """The columns of FrameCounts. `decisions` is filled too, unless it is empty."""
    job_count, messages = transmission.words.shape
    rounds = transmission.rounds
    channel, snr = transmission.level.soft
    noise = channel.noise(transmission.seed, transmission.n, snr)
    # Counting patterns pays when they repeat, but it forgets which frame had which.
    by_pattern = transmission.n <= min(MAX_TABLE_BITS, len(rounds).bit_length()) and not len(
        decisions
    )
    jobs, rivals = _plan(
        transmission, noise, by_pattern, not len(decisions) and _pays_to_screen(transmission, noise)
    )
    usual = {
        soft_kernel.SCAN,
        *[soft_kernel.TABLE, soft_kernel.TABLE_BY_PATTERN] * (jobs.n <= MAX_TABLE_BITS),
    }
    has_all_ways = not usual.issuperset(jobs.ways.tolist())
    simulate = specialised(
        soft_kernel.simulate, draw_agreements=channel.draw_agreements, HAS_ALL_WAYS=has_all_ways
    )
    frontier = Frontier(np.empty(messages + 1, np.uint64), np.empty(messages + 1, np.int64))
    scratch = _scratch(jobs, noise)
    parts = []
    for sent in pieces(
        range(messages), SCORES_PER_CALL // (job_count * messages * max(len(rounds), LANES))
    ):
        counts = np.empty((4, job_count * len(sent) * min(messages, len(rounds))), np.int32)
        ranges = (sent.start, sent.stop), (rounds.start, rounds.stop)
        results = Results(counts, decisions)
        written = simulate(jobs, noise, *ranges, rivals, frontier, scratch, results)
        parts.append(counts[:, :written].copy())
    return np.concatenate(parts, axis=1)


def _pays_to_screen(transmission: Transmission, noise: Any) -> bool:
    loud_words = len(noise.keys) * sum(map(int, noise.quiet_from)) / 2**31  # in a frame, on average
    return "soft-map" not in transmission.decoders and loud_words < _MOST_LOUD


def _plan(
    transmission: Transmission, noise: Any, by_pattern: bool, screens: bool
) -> tuple[soft_kernel.Jobs, Rivals]:
    words, n, values = transmission.words, transmission.n, transmission.values
    k, (by_value, value_ends) = transmission.k, value_order(values)

    def soft_way(code: Words) -> int:
        return (
            soft_kernel.SEARCH
            if k >= SEARCH_FROM_K and is_systematic(code, n)
            else soft_kernel.SCAN
        )

    pairs = zip(words, transmission.decoders, strict=True)
    ways = np.array([_WAYS.get(decoder) or soft_way(code) for code, decoder in pairs])
    if by_pattern:
        ways[ways == soft_kernel.TABLE] = soft_kernel.TABLE_BY_PATTERN
    scanned, tabled = ways <= soft_kernel.SCAN_BY_VALUE, ways >= soft_kernel.TABLE
    slots = np.where(scanned, scanned.cumsum(), tabled.cumsum()) - 1
    rows = int(scanned.sum()) * len(values)
    rivals = Rivals(
        words[scanned],
        np.empty(words[scanned].shape, np.uint32),
        np.empty(rows, np.uint64),
        np.empty(rows, np.int32),
        lane_rows(rows, np.int32),
    )
    jobs = soft_kernel.Jobs(
        k=k,
        n=n,
        ways=ways,
        by_frame=np.flatnonzero(ways != soft_kernel.TABLE_BY_PATTERN),
        slots=slots,
        words=words.copy(),
        tables=decision_tables(words[tabled], n),
        by_value=by_value,
        value_ends=value_ends,
        slope=likelihood_slope(transmission.level.soft[1].deviation, noise.unit),
        screens=screens,
    )
    return jobs, rivals


def _scratch(jobs: soft_kernel.Jobs, noise: Any) -> soft_kernel.Scratch:
    count, messages = jobs.words.shape
    return soft_kernel.Scratch(
        lane_counters=lane_counters(jobs.k),
        counters=lane_rows(2, np.uint64).ravel(),
        agreements=lane_rows(2 * len(noise.keys), np.int32),
        flips=lane_rows(1, np.uint64),
        decoded=lane_rows(1, np.int32),
        patterns=np.zeros(1 << jobs.n if len(jobs.by_frame) < count else 0, np.int32),
        tallies=new_tallies(count, messages),
    )
