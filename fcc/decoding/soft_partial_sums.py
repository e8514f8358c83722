"""Soft decoding with a different message in each lane, for large codes and importance sampling.

With the agreements signed by the word sent, a codeword's cost is their sum over its ones, up to a
term that all share. Tables of such sums, a few bits each, give every cost in a few additions.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fcc.channels.noise import MARKS
from fcc.codes.code import Words
from fcc.compiling.kernels import inlined, kernel
from fcc.compiling.simd import LANES, convert, lane_rows, load, spread, store, where
from fcc.decoding.soft_exhaustive import (
    Rivals,
    likeliest_value,
    nearest,
    power_of_two,
    value_order,
)

Agreements = NDArray[np.int32]  # (blocks, n or more, LANES), lowest bit of the codeword first


class Scorer(NamedTuple):
    rivals: Rivals
    chunks: NDArray[np.uint32]  # (messages, chunks): the rows of `sums` that add up to each cost
    chunk_bits: int
    sums: NDArray[np.int32]
    by_value: NDArray[np.int64]  # Empty for `soft`.
    value_ends: NDArray[np.int64]
    classes: NDArray[np.int32]  # Empty unless the frames are to be weighed.
    slope: np.float32


def chunk_rows(words: Words, n: int) -> tuple[NDArray[np.uint32], int]:
    """Cut the words into even chunks, with tables that are small beside the code."""
    count = -(-n // min(max(len(words).bit_length() - 2, 2), 6))
    bits = -(-n // count)
    starts = np.arange(-(-n // bits), dtype=np.uint64)
    within = words[:, None] >> starts * np.uint64(bits) & np.uint64(2**bits - 1)
    return (within + (starts << np.uint64(bits))).astype(np.uint32), bits


def scorer_for(
    words: Words, n: int, values: NDArray[np.int32] | None, classes: NDArray[np.int32], slope: float
) -> Scorer:
    """With `values`, for `soft-map`."""
    rows, (chunks, bits) = np.arange(len(words), dtype=np.uint32)[None], chunk_rows(words, n)
    rivals = Rivals(
        words[None].copy(),
        rows,
        words.copy(),
        np.empty(0, np.int32),
        lane_rows(len(words), np.int32),
    )
    by_value, ends = value_order(np.empty(0, np.int32) if values is None else values)
    sums = lane_rows(chunks.shape[1] << bits, np.int32)
    return Scorer(rivals, chunks, bits, sums, by_value, ends, classes.copy(), np.float32(slope))


def in_blocks(frames: NDArray[Any]) -> NDArray[Any]:
    """From (rows, frames) to (blocks, rows, LANES), padded with zeros."""
    rows, count = frames.shape
    blocks = lane_rows(-(-count // LANES) * rows, frames.dtype).reshape(-1, rows, LANES)
    blocks[:] = (
        np.pad(frames, ((0, 0), (0, -count % LANES))).reshape(rows, -1, LANES).swapaxes(0, 1)
    )
    return blocks


def decode_and_weigh(
    scorer: Scorer, n: int, agreements: Agreements, sent: NDArray[np.int32], sums: bool = True
) -> tuple[NDArray[np.int32], NDArray[np.float32]]:
    """Each frame's decision, and a real number that `_decode` explains, by block and lane."""
    decoded, reals = lane_rows(len(sent), np.int32), lane_rows(len(sent), np.float32)
    _decode(scorer, n, agreements, sent, sums, lane_rows(n + 2, np.int32), decoded, reals)
    return decoded, reals


@kernel
def _decode(
    scorer: Scorer,
    n: int,
    agreements: Agreements,
    sent: NDArray[np.int32],
    sums: bool,
    scratch: NDArray[np.int32],
    decoded: NDArray[np.int32],
    reals: NDArray[np.float32],
) -> None:
    """Without `sums`, the nearest message and its lead over other values, in bits of likelihood.

    With classes, the real is Σ √(L_j / L_sent) over the messages j of another class.
    """
    rivals, code = scorer.rivals, len(scorer.rivals.words) - 1
    for block in range(len(sent)):
        for lane in range(LANES):
            word, own = np.int64(rivals.words[0, sent[block, lane]]), 0
            for bit in range(n):
                agreement = agreements[block, bit, lane]
                scratch[bit, lane] = -agreement if word >> bit & 1 else agreement
                own -= agreement * (word >> bit & 1)
            scratch[n, lane] = own
            scratch[n + 1, lane] = scorer.classes[sent[block, lane]] if len(scorer.classes) else 0
        _cost_all(scorer, n, scratch)
        if sums and len(scorer.by_value):
            best = likeliest_value(rivals, code, scorer.by_value, scorer.value_ends, scorer.slope)
        else:
            best = nearest(rivals, code)[0]
        store(decoded, block, best)
        store(reals, block, _rivals_roots(scorer, n, scratch) if sums else _lead(scorer))


@inlined
def sum_chunks(terms: NDArray[Any], n: int, chunk_bits: int, sums: NDArray[Any]) -> None:
    """Fill the rows that `chunk_rows` points to, from a row of terms for each bit."""
    for bit in range(n):
        first, size = bit // chunk_bits << chunk_bits, 1 << bit % chunk_bits
        for row in range(first, first + size):
            store(sums, row + size, load(sums, row) + load(terms, bit))


@inlined
def _cost_all(scorer: Scorer, n: int, signed: NDArray[np.int32]) -> None:
    sum_chunks(signed, n, scorer.chunk_bits, scorer.sums)
    for message in range(len(scorer.chunks)):
        cost = spread(np.int32(message % MARKS))
        for chunk in range(scorer.chunks.shape[1]):
            cost = cost + load(scorer.sums, scorer.chunks[message, chunk])
        store(scorer.rivals.costs, message, cost)


@inlined
def _lead(scorer: Scorer) -> Any:
    best = second = spread(np.int32(2**31 - 1))
    start = 0
    for end in scorer.value_ends:
        least = spread(np.int32(2**31 - 1))
        for message in scorer.by_value[start:end]:
            cost = load(scorer.rivals.costs, message)
            least = where(cost < least, cost, least)
        worse, best, start = where(least < best, best, least), where(least < best, least, best), end
        second = where(worse < second, worse, second)
    # Halved, so that the difference fits, and less the marks.
    return convert((best >> 1) - (second >> 1) + MARKS, np.float32) * (2 * scorer.slope)


@inlined
def _rivals_roots(scorer: Scorer, n: int, scratch: NDArray[np.int32]) -> Any:
    total = spread(np.float32(0))
    for message in range(len(scorer.classes)):
        behind = (load(scorer.rivals.costs, message) & -MARKS) - load(scratch, n)
        exponent = convert(behind, np.float32) * (scorer.slope / 2)
        root = power_of_two(where(exponent < 100, exponent, np.float32(100)))
        total = where(load(scratch, n + 1) != scorer.classes[message], total + root, total)
    return total
