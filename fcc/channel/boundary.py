"""Frames drawn from the region of errors, for `soft` under Gaussian noise.

A pair is picked by its pairwise error probability, and the noise is drawn given that the rival
looks nearer. A frame in which c rivals look nearer could have been drawn in c ways, so it counts
the union bound over c (the estimator of Owen, Maximov and Chertkov).
"""

import math

import numpy as np
from numpy.typing import NDArray

from fcc.channel.pairs import Frames, Pairs
from fcc.jit import inlined, kernel


def draw_past_boundaries(
    pairs: Pairs, cells: NDArray[np.int64], deviation: float, random: np.random.Generator
) -> Frames:
    count = len(cells)
    frames = Frames(np.empty(count, np.int64), np.empty(count, np.int64), np.empty(count))
    _transmit(pairs, cells, deviation, random, np.empty(pairs.symbols.shape[1]), frames)
    return frames


@kernel
def _transmit(
    pairs: Pairs,
    cells: NDArray[np.int64],
    deviation: float,
    random: np.random.Generator,
    received: NDArray[np.float64],
    frames: Frames,
) -> None:
    symbols, classes, n = pairs.symbols, pairs.classes, len(received)
    for frame, cell in enumerate(cells):
        sent, distance = cell // n, cell % n + 1
        choice = int(random.random() * pairs.cell_sizes[cell])
        word, rival = symbols[sent], symbols[pairs.members[pairs.cell_starts[cell] + choice]]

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
