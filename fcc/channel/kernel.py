"""The Monte Carlo kernel: draw the noise once, decode it for many codes, and count.

Each soft channel compiles it with its own `draw_agreements`.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fcc.channel.hard import MESSAGE_MASK, TIES_SHIFT, nearest_entry, nth_tie
from fcc.channel.lanes import LANES, Lanes, as_bits, convert, load, spread, store, where
from fcc.channel.models.awgn import Noise, draw_agreements
from fcc.channel.noise import FRAME_STRIDE, scramble
from fcc.channel.scan import Rivals, cost_rivals, likeliest_value, nearest, plan_rivals
from fcc.channel.search import Frontier, lanes_with_a_losing_pair, neighbour_bits, search_nearest
from fcc.channel.transmission import Results
from fcc.codes.code import Words
from fcc.jit import inlined, kernel, lowest_one, popcount, without_lowest_one

# The ways to decode: all lanes at once; one lane at a time; or each pattern of flips just once.
SCAN, SCAN_BY_VALUE, SEARCH, TABLE, TABLE_RANDOM, TABLE_BY_PATTERN = range(6)

_FEW_MESSAGES = 16


class Jobs(NamedTuple):
    """A job is one code under one decoder."""

    k: int
    n: int
    ways: NDArray[np.int64]  # (jobs,)
    by_frame: NDArray[np.int64]  # the jobs whose way is not TABLE_BY_PATTERN
    slots: NDArray[np.int64]  # (jobs,): its code in `Rivals.words` or in `tables`
    words: Words  # (jobs, messages)
    tables: NDArray[np.int32]  # (codes, 2^n or 0)
    by_value: NDArray[np.int64]
    value_ends: NDArray[np.int64]
    slope: np.float32


class Scratch(NamedTuple):
    lane_counters: NDArray[np.uint64]  # (1, LANES): lane · 2^k · FRAME_STRIDE
    agreements: NDArray[np.int32]  # (n or n + 1, LANES), by bit of the codeword, lowest first
    flips: NDArray[np.uint64]  # (1, LANES): where the agreement is negative
    decoded: NDArray[np.int32]  # (1, LANES)
    patterns: NDArray[np.int32]  # (2^n or 0,): frames of the current message, by their flips
    tallies: NDArray[np.int32]  # (jobs, messages or LANES): decisions for the current message


@kernel
def simulate(
    jobs: Jobs,
    noise: Noise,
    messages: tuple[int, int],
    rounds: tuple[int, int],
    rivals: Rivals,
    frontier: Frontier,
    scratch: Scratch,
    results: Results,
) -> int:
    """Send a range of messages in a range of rounds. Returns how many counts were written."""
    written, by_lane = 0, len(rivals.words) < len(jobs.ways)
    for sent in range(messages[0], messages[1]):
        rival_rows = plan_rivals(rivals, sent)
        for start in range(rounds[0], rounds[1], LANES):
            used = min(LANES, rounds[1] - start)
            live = ~np.uint64(0) >> np.uint64(64 - used)
            counter = np.uint64(start << jobs.k | sent) * FRAME_STRIDE
            draw_agreements(noise, load(scratch.lane_counters, 0) + counter, scratch.agreements)
            cost_rivals(rivals, rival_rows, scratch.agreements)
            flipped = _threshold(jobs.n, scratch) & live if by_lane else live
            if len(scratch.patterns):
                _count_patterns(flipped, used, scratch)
            for job in jobs.by_frame:
                way, slot = jobs.ways[job], jobs.slots[job]
                if way == SCAN:
                    decoded = nearest(rivals, slot)[0]
                elif way == SCAN_BY_VALUE:
                    decoded = likeliest_value(
                        rivals, slot, jobs.by_value, jobs.value_ends, jobs.slope
                    )
                else:
                    tie_counter = counter + noise.tie_key
                    decoded = _decode_lanes(
                        jobs, job, sent, flipped, tie_counter, frontier, scratch
                    )
                _tally(decoded, sent, live, 1 << jobs.k, scratch.tallies[job], scratch.decoded)
                if len(results.decisions):
                    store(scratch.decoded, 0, decoded)
                    for lane in range(used):
                        results.decisions[job, start - rounds[0] + lane, sent] = scratch.decoded[
                            0, lane
                        ]
        _decode_patterns(jobs, sent, scratch)
        written = _write_counts(scratch.tallies, sent, results.counts, written)
    return written


@inlined
def _threshold(n: int, scratch: Scratch) -> np.uint64:
    """Note each lane's flipped bits, and return the lanes that have any."""
    flips = spread(np.uint64(0))
    for bit in range(n):
        flips = where(load(scratch.agreements, bit) < 0, flips | 1 << bit, flips)
    store(scratch.flips, 0, flips)
    return np.uint64(as_bits(flips != 0))


@inlined
def _decode_lanes(
    jobs: Jobs,
    job: int,
    sent: int,
    lanes: np.uint64,
    tie_counter: np.uint64,
    frontier: Frontier,
    scratch: Scratch,
) -> Lanes:
    """Decode the lanes that have a flipped bit. In the others, the word sent is the nearest."""
    way, words, slot = jobs.ways[job], jobs.words[job], np.uint64(jobs.slots[job])
    word_sent = words[sent]
    if way == SEARCH:
        beside_codeword = load(scratch.flips, 0) & neighbour_bits(words, jobs.n, jobs.k, sent) != 0
        lanes &= as_bits(beside_codeword) | lanes_with_a_losing_pair(jobs.n, scratch.agreements)
    store(scratch.decoded, 0, spread(np.int32(sent)))
    while lanes:
        lane, lanes = lowest_one(lanes), without_lowest_one(lanes)
        received = word_sent ^ scratch.flips[0, lane]
        if way == SEARCH:
            message = search_nearest(
                words, jobs.n, jobs.k, received, scratch.agreements, lane, frontier
            )
        else:
            entry = (
                jobs.tables[slot, received]
                if jobs.tables.shape[1]
                else nearest_entry(words, received)
            )
            message, ties = entry & MESSAGE_MASK, entry >> TIES_SHIFT
            if way == TABLE_RANDOM and ties > 1:
                draw = scramble(tie_counter + scratch.lane_counters[0, lane]) >> np.uint64(16)
                message = nth_tie(words, received, message, np.int64(draw) * ties >> 48)
        scratch.decoded[0, lane] = message
    return load(scratch.decoded, 0)


@inlined
def _count_patterns(flipped: np.uint64, used: int, scratch: Scratch) -> None:
    scratch.patterns[0] += used - popcount(flipped)
    while flipped:
        scratch.patterns[scratch.flips[0, lowest_one(flipped)]] += 1
        flipped = without_lowest_one(flipped)


@inlined
def _decode_patterns(jobs: Jobs, sent: int, scratch: Scratch) -> None:
    for flips in range(len(scratch.patterns)):
        frames, scratch.patterns[flips] = scratch.patterns[flips], 0
        for job in range(len(jobs.ways) if frames else 0):
            if jobs.ways[job] == TABLE_BY_PATTERN:
                entry = jobs.tables[jobs.slots[job], jobs.words[job, sent] ^ np.uint64(flips)]
                scratch.tallies[job, entry & MESSAGE_MASK] += frames


@inlined
def _tally(
    decoded: Lanes,
    sent: int,
    live: np.uint64,
    messages: int,
    tally: NDArray[np.int32],
    spare: NDArray[np.int32],
) -> None:
    if messages <= _FEW_MESSAGES:
        narrow = convert(decoded, np.int8)
        for message in range(messages):
            tally[message] += popcount(as_bits(narrow == message) & live)
        return
    wrong = as_bits(decoded != sent) & live
    tally[sent] += popcount(live ^ wrong)
    store(spare, 0, decoded)
    while wrong:
        tally[np.uint32(spare[0, lowest_one(wrong)])] += 1
        wrong = without_lowest_one(wrong)


@inlined
def _write_counts(
    tallies: NDArray[np.int32], sent: int, counts: NDArray[np.int32], written: int
) -> int:
    """Move the tallies that are not zero to `counts`."""
    blocks = tallies.shape[1] // LANES
    for job in range(len(tallies)):
        for block in range(blocks):
            seen = as_bits(load(tallies, job * blocks + block) != 0)
            while seen:
                decoded, seen = block * LANES + np.int64(lowest_one(seen)), without_lowest_one(seen)
                counts[0, written], counts[1, written], counts[2, written] = job, sent, decoded
                counts[3, written], tallies[job, decoded] = tallies[job, decoded], 0
                written += 1
    return written
