"""Local search for cheap parities, where there are too many codes to try them all."""

import math
import time

import numpy as np
from numpy.typing import NDArray

from fcc.codes.code import Words
from fcc.codes.distances import Matrix
from fcc.compiling.bit_operations import popcount
from fcc.compiling.kernels import kernel
from fcc.search.design.demands import Parities

_STAGES = 40
_PAIRS_PER_STAGE = 1 << 22
_SWEEPS_PER_STAGE = 200


def anneal(
    start: Parities,
    required: Matrix,
    values: NDArray[np.int32],
    costs: NDArray[np.float64],
    shares: NDArray[np.float64] | None,
    deadline: float,
) -> Words:
    """The cheapest valid parities met on a seeded walk from `start`.

    `costs[cross, message distance, parity distance]` is what one pair of messages costs. With
    `shares`, that counts by the chance that either of the two is sent.
    """
    messages, random = len(values), np.random.default_rng(0)
    moves = min(_PAIRS_PER_STAGE // messages, _SWEEPS_PER_STAGE * messages)
    best, saved = start.words.copy(), 0.0
    # A mild fine crosses invalid ground with ease, and a harsh one surely returns from it.
    passes = [(4.0 * messages, 1e-3), (1.0, 1.0), (4.0, 2.0), (float(messages), 2.0)]
    masses = np.full(messages, 0.5)
    if shares is not None:  # The pairs of rare messages only settle in the cold.
        masses = shares / shares.max() / 2
        passes += [(4.0 * messages, heat) for heat in (1e-2, 1e-5, 1e-8, 1e-11)]
    for fine, heat in passes:
        words = best.copy()
        state = np.array([saved, 0.0, saved])
        for temperature in np.geomspace(heat, heat / 1000, _STAGES):
            if time.monotonic() > deadline:
                return best
            movers = random.integers(0, messages, moves)
            flips = np.uint64(1) << random.integers(0, start.redundancy, (2, moves), np.uint64)
            slack = temperature * random.standard_exponential(moves)
            walk = (movers, flips[0] | flips[1], slack)
            _try_moves(words, best, state, walk, required, values, costs, masses, fine)
        saved = float(state[2])
    return best


@kernel
def _try_moves(
    words: Words,
    best: Words,
    state: NDArray[np.float64],
    walk: tuple[NDArray[np.int64], Words, NDArray[np.float64]],
    required: Matrix,
    values: NDArray[np.int32],
    costs: NDArray[np.float64],
    masses: NDArray[np.float64],
    fine: float,
) -> None:
    """One stage of simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983).

    `words`, `best`, `masses`: (messages,). `state` is the cost of `words`, their shortfall from the
    DRM, and the cost of `best`. `walk` has each move's message, the bits to flip, and the rise in
    cost that it may bring.
    """
    movers, flips, slack = walk
    for move in range(len(movers)):
        mover = movers[move]
        cost, shortfall = 0.0, 0
        for other in range(len(words)):
            if other != mover:
                before = popcount(words[mover] ^ words[other])
                after = popcount(words[mover] ^ flips[move] ^ words[other])
                cross, apart = int(values[mover] != values[other]), popcount(mover ^ other)
                rise = costs[cross, apart, after] - costs[cross, apart, before]
                cost += rise * (masses[mover] + masses[other])
                needed = required[mover, other]
                shortfall += max(needed - after, 0) - max(needed - before, 0)
        if cost + fine * shortfall <= slack[move]:
            words[mover] ^= flips[move]
            state[0] += cost
            state[1] += shortfall
            if state[1] == 0 and state[0] < state[2] - 1e-12 * math.fabs(state[2]):
                state[2] = state[0]
                for message in range(len(words)):
                    best[message] = words[message]
