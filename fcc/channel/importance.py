"""Importance sampling of soft-decision errors, however rare.

Pick a message and a rival in proportion to their pairwise error probability, and draw the noise
given that the rival looks nearer. A frame in which c rivals look nearer could have been drawn in c
ways, so it counts the union bound over c. This is the estimator of Owen, Maximov and Chertkov (2019).
Function errors get frames of their own, from rivals of another value, since they are far rarer.
"""

import hashlib
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fcc.channel.batches import frames_in_first
from fcc.channel.pacing import pieces
from fcc.channel.snr import Snr
from fcc.codes.code import Words
from fcc.codes.distances import distance_matrix

_SCORES_PER_CALL = 1 << 16


class WeightSums(NamedTuple):
    """A frame estimates `rate` as `scale` times its weight, which lies between 0 and 1."""

    rate: str
    frames: int
    scale: float
    weight_sum: float
    weight_square_sum: float


class _Rivals(NamedTuple):
    """Ordered pairs of messages, sorted into cells by (sent, distance)."""

    allowed: NDArray[np.bool_]  # (messages, messages)
    cell_sizes: NDArray[np.int64]  # (messages · n,)
    members: NDArray[np.int16]  # the rivals, cell after cell


def weigh_batch(
    words: Words, n: int, values: NDArray[np.int32], snr: Snr, seed: int, batch: int
) -> list[WeightSums]:
    messages, k = len(words), len(words).bit_length() - 1
    frames = frames_in_first(batch + 1, k) - frames_in_first(batch, k)
    random = np.random.default_rng(
        list(hashlib.sha256(f"{seed} {n} {snr.level} {batch}".encode()).digest())
    )
    totals: dict[str, NDArray[np.float64]] = {}
    scales: dict[str, float] = {}
    for classes in (np.arange(messages, dtype=np.int32), values):
        rivals = _rivals(words.tobytes(), n, classes.tobytes())
        chances = rivals.cell_sizes * np.tile(snr.pairwise_errors(n), messages)
        for sent, decoded, weights in _frames(words, n, snr, rivals, chances, frames, random):
            outcomes = (
                _of_value(values, sent, decoded)
                if classes is values
                else _of_message(k, sent, decoded)
            )
            for rate, (outcome, senders) in outcomes.items():
                weighted = weights * outcome
                totals[rate] = totals.get(rate, 0) + np.array(
                    [weighted.sum(), np.square(weighted).sum()]
                )
                scales[rate] = float(chances.sum()) / senders
    return [WeightSums(rate, frames, scales[rate], *sums.tolist()) for rate, sums in totals.items()]


_Outcomes = dict[
    str, tuple[NDArray[np.float64], int]
]  # by rate: its value, and over how many messages


def _of_message(k: int, sent: NDArray[np.int64], decoded: NDArray[np.int64]) -> _Outcomes:
    wrong_bits = np.bitwise_count(sent ^ decoded)
    return {"data_ber": (wrong_bits / k, 1 << k), "fer": (1.0 * (wrong_bits > 0), 1 << k)}


def _of_value(
    values: NDArray[np.int32], sent: NDArray[np.int64], decoded: NDArray[np.int64]
) -> _Outcomes:
    wrong = 1.0 * (values[sent] != values[decoded])
    outcomes = {"func_ber": (wrong, len(values))}
    if (values.min(), values.max()) == (0, 1):
        for value, rate in enumerate(("rate_0_to_1", "rate_1_to_0")):
            outcomes[rate] = wrong * (values[sent] == value), int((values == value).sum())
    return outcomes


@lru_cache(maxsize=8)
def _rivals(words: bytes, n: int, classes: bytes) -> _Rivals:
    labels = np.frombuffer(classes, np.int32)
    allowed = labels[:, None] != labels
    distances = distance_matrix(np.frombuffer(words, np.uint64)) * allowed
    sizes = np.array([np.bincount(row, minlength=n + 1) for row in distances])
    members = [
        np.argsort(row, kind="stable")[size[0] :].astype(np.int16)
        for row, size in zip(distances, sizes, strict=True)
    ]
    return _Rivals(allowed, sizes[:, 1:].ravel(), np.concatenate(members))


def _frames(
    words: Words,
    n: int,
    snr: Snr,
    rivals: _Rivals,
    chances: NDArray[np.float64],
    frames: int,
    random: np.random.Generator,
) -> Iterator[tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.float64]]]:
    """Yield the messages sent and decoded, and the weights, a piece at a time."""
    if not chances.any():  # No rivals, or none whose chance a double can hold.
        yield np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0)
        return
    bits = (words >> np.arange(n, dtype=np.uint64)[:, None] & np.uint64(1)).astype(np.float64)
    symbols = 1 - 2 * bits  # (n, messages)
    cells = np.repeat(
        np.arange(len(chances), dtype=np.int32), random.multinomial(frames, chances / chances.sum())
    )
    cell_starts = rivals.cell_sizes.cumsum() - rivals.cell_sizes
    for piece in pieces(range(frames), max(64, _SCORES_PER_CALL // len(words))):
        cell = cells[piece.start : piece.stop].astype(np.int64)
        sent, root_distance = cell // n, np.sqrt(cell % n + 1)
        choice = (random.random(len(cell)) * rivals.cell_sizes[cell]).astype(np.int64)
        signal = symbols.take(sent, axis=1)
        toward = (symbols.take(rivals.members[cell_starts[cell] + choice], axis=1) - signal) / (
            2 * root_distance
        )

        noise = random.standard_normal(signal.shape)
        along = _normal_beyond(root_distance / snr.deviation, random)
        noise += toward * (along - (noise * toward).sum(axis=0))
        scores = symbols.T @ (signal + snr.deviation * noise)  # (messages, frames)

        nearer = (scores > scores[sent, np.arange(len(sent))]) & rivals.allowed.take(sent, axis=1)
        yield sent, scores.argmax(axis=0), 1 / np.maximum(nearer.sum(axis=0), 1)


def _normal_beyond(bounds: NDArray[np.float64], random: np.random.Generator) -> NDArray[np.float64]:
    """Standard normals given that they exceed `bounds` ≥ 0, by Robert's (1995) rejection method."""
    draws, waiting = np.empty(len(bounds)), np.arange(len(bounds))
    while len(waiting):
        bound = bounds[waiting]
        rate = (bound + np.sqrt(bound**2 + 4)) / 2
        draws[waiting] = proposal = bound + random.standard_exponential(len(bound)) / rate
        waiting = waiting[(proposal - rate) ** 2 > 2 * random.standard_exponential(len(bound))]
    return draws
