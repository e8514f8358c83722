"""Importance sampling of soft-decision errors, however rare.

Pick a message and a rival in proportion to their pairwise error probability, and draw the noise
given that the rival looks nearer. A frame in which c rivals look nearer could have been drawn in c
ways, so it counts the union bound over c (the estimator of Owen, Maximov and Chertkov). Function
errors get frames of their own, from rivals of another value, since they are far rarer.
"""

import hashlib
import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fcc.channel.batches import rounds_of
from fcc.channel.pacing import pieces
from fcc.channel.snr import Snr
from fcc.codes.code import Words
from fcc.codes.distances import distance_matrix
from fcc.jit import inlined, kernel

_SCORES_PER_CALL = 1 << 24
_MAX_FRAMES_PER_CALL = 1 << 16
# The 0→1 and 1→0 rates each see only half of their frames, so they need more than the others.
_FRAME_ERROR_THINNING = 4


class WeightSums(NamedTuple):
    """A frame estimates `rate` as `scale` times its weight, which lies between 0 and 1."""

    rate: str
    frames: int
    scale: float
    weight_sum: float
    weight_square_sum: float


class _Rivals(NamedTuple):
    """The ordered pairs of messages in different classes, in cells by (sent, distance − 1)."""

    classes: NDArray[np.int32]  # (messages,)
    symbols: NDArray[np.float64]  # (messages, n), ±1
    cell_sizes: NDArray[np.int64]  # (messages · n,)
    cell_starts: NDArray[np.int64]
    members: NDArray[np.int16]  # the rivals, cell after cell


class _Frames(NamedTuple):
    sent: NDArray[np.int64]
    decoded: NDArray[np.int64]
    weights: NDArray[np.float64]


def weigh_batch(
    words: Words, n: int, values: NDArray[np.int32], snr: Snr, seed: int, batch: int
) -> list[WeightSums]:
    messages, k = len(words), len(words).bit_length() - 1
    count = len(rounds_of(batch, k)) * messages
    key = hashlib.sha256(f"{seed} {n} {snr.level} {batch}".encode()).digest()
    random = np.random.Generator(np.random.SFC64(int.from_bytes(key)))
    sums: dict[str, WeightSums] = {}

    def add(rate: str, scale: float, weights: NDArray[np.float64]) -> None:
        so_far = sums.get(rate, WeightSums(rate, 0, scale, 0.0, 0.0))
        sums[rate] = so_far._replace(
            frames=so_far.frames + len(weights),
            weight_sum=so_far.weight_sum + float(weights.sum()),
            weight_square_sum=so_far.weight_square_sum + float(np.square(weights).sum()),
        )

    by_message = _rivals(words.tobytes(), n, np.arange(messages, dtype=np.int32).tobytes())
    by_value = _rivals(words.tobytes(), n, values.tobytes())
    for piece in pieces(range(count), min(_MAX_FRAMES_PER_CALL, _SCORES_PER_CALL // messages)):
        bound, (sent, decoded, weights) = _draw(
            by_message, snr, len(piece[::_FRAME_ERROR_THINNING]), random
        )
        add("data_ber", bound / messages, weights * np.bitwise_count(sent ^ decoded) / k)
        add("fer", bound / messages, weights * (sent != decoded))

        bound, (sent, decoded, weights) = _draw(by_value, snr, len(piece), random)
        weights *= values[sent] != values[decoded]
        add("func_ber", bound / messages, weights)
        if (values.min(), values.max()) == (0, 1):
            for value, rate in enumerate(("rate_0_to_1", "rate_1_to_0")):
                add(rate, bound / int((values == value).sum()), weights * (values[sent] == value))
    return list(sums.values())


@lru_cache(maxsize=8)
def _rivals(word_bytes: bytes, n: int, class_bytes: bytes) -> _Rivals:
    words, classes = np.frombuffer(word_bytes, np.uint64), np.frombuffer(class_bytes, np.int32)
    distances = distance_matrix(words) * (classes[:, None] != classes)
    sizes = np.array([np.bincount(row, minlength=n + 1)[1:] for row in distances]).ravel()
    members = [
        np.argsort(row, kind="stable")[(row == 0).sum() :].astype(np.int16) for row in distances
    ]
    symbols = 1 - 2.0 * (words[:, None] >> np.arange(n, dtype=np.uint64) & np.uint64(1))
    return _Rivals(classes, symbols, sizes, sizes.cumsum() - sizes, np.concatenate(members))


def _draw(
    rivals: _Rivals, snr: Snr, count: int, random: np.random.Generator
) -> tuple[float, _Frames]:
    """The sum of the pairwise error probabilities, and frames in which some rival wins."""
    messages, n = rivals.symbols.shape
    chances = rivals.cell_sizes * np.tile(snr.pairwise_errors(n), messages)
    frames = _Frames(np.zeros(count, np.int64), np.zeros(count, np.int64), np.zeros(count))
    if chances.any():  # A constant function has no rivals, and a double cannot hold every chance.
        cells = np.flatnonzero(chances)
        draws = random.multinomial(count, chances[cells] / chances.sum())
        _transmit(rivals, cells.repeat(draws), snr.deviation, random, np.empty(n), frames)
    return float(chances.sum()), frames


@kernel
def _transmit(
    rivals: _Rivals,
    cells: NDArray[np.int64],
    deviation: float,
    random: np.random.Generator,
    received: NDArray[np.float64],
    frames: _Frames,
) -> None:
    symbols, classes, n = rivals.symbols, rivals.classes, len(received)
    for frame, cell in enumerate(cells):
        sent, distance = cell // n, cell % n + 1
        choice = int(random.random() * rivals.cell_sizes[cell])
        word, rival = symbols[sent], symbols[rivals.members[rivals.cell_starts[cell] + choice]]

        # Swap the noise's part along the line to the rival for one that passes the halfway point.
        along, root = 0.0, math.sqrt(distance)
        for bit in range(n):
            received[bit] = random.standard_normal()
            along += received[bit] * (rival[bit] - word[bit])
        push = (2 * root * _normal_beyond(root / deviation, random) - along) / (4 * distance)
        for bit in range(n):
            received[bit] = word[bit] + deviation * (
                received[bit] + push * (rival[bit] - word[bit])
            )

        own = best = _correlation(word, received)
        decoded, nearer = sent, 0
        for message in range(len(symbols)):
            score = _correlation(symbols[message], received)
            decoded, best = message if score > best else decoded, max(score, best)
            nearer += (score > own) & (classes[message] != classes[sent])
        frames.sent[frame], frames.decoded[frame] = sent, decoded
        frames.weights[frame] = 1 / max(nearer, 1)


@inlined
def _correlation(word: NDArray[np.float64], received: NDArray[np.float64]) -> float:
    total = 0.0
    for bit in range(len(received)):
        total += word[bit] * received[bit]
    return total


@inlined
def _normal_beyond(bound: float, random: np.random.Generator) -> float:
    """A standard normal given that it exceeds `bound` ≥ 0, by rejection from an exponential."""
    rate = (bound + math.sqrt(bound * bound + 4)) / 2
    while True:
        proposal = bound + random.standard_exponential() / rate
        if (proposal - rate) ** 2 <= 2 * random.standard_exponential():
            return proposal
