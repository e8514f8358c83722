"""Codewords of a given weight of a long linear code, drawn evenly.

Pick all but t of the positions at random, and keep them if the coset leader adds just t more. A
leader that light is unique, so every codeword comes from equally many picks.
"""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from fcc.channels.long_noise import frame_state
from fcc.codes.linear import LinearCode
from fcc.compiling.kernels import kernel
from fcc.compiling.pacing import pieces
from fcc.decoding.linear.coset_leaders import Leaders, coset_leaders
from fcc.estimation.monte_carlo.linear import Room, draw_position, frames_and_room, put_back

_FEW = 32  # So few codewords are hard to hit, and are found once for all.
_TRIES_AT_ONCE = 1 << 22


def draw_codewords(
    code: LinearCode, weight: int, count: int, random: np.random.Generator
) -> NDArray[np.int64]:
    """The positions of their ones, with shape (count, weight)."""
    if (total := code.weight_distribution[weight]) <= _FEW:
        return _all_of_weight(code, weight)[random.integers(total, size=count)]
    return _by_rejection(code, weight, count, random.integers(2**64, dtype=np.uint64))


def tries_for(code: LinearCode, weight: int) -> float:
    """The picks that one codeword takes on average."""
    t, total = (code.min_distance - 1) // 2, code.weight_distribution[weight]
    return 1 if total <= _FEW else math.comb(code.n, weight - t) / (total * math.comb(weight, t))


@lru_cache(maxsize=256)
def _all_of_weight(code: LinearCode, weight: int) -> NDArray[np.int64]:
    found, total, key = np.empty((0, weight), np.int64), code.weight_distribution[weight], 0
    while len(found) < total:
        more = np.sort(_by_rejection(code, weight, total, np.uint64(key := key + 1)), axis=1)
        found = np.unique(np.vstack([found, more]), axis=0)
    return found


def _by_rejection(code: LinearCode, weight: int, count: int, key: np.uint64) -> NDArray[np.int64]:
    supports, found = np.empty((count, weight), np.int64), 0
    room = frames_and_room(code, np.empty(0, np.uint64), np.empty(0, np.int64))[1]
    leaders, t = coset_leaders(code), (code.min_distance - 1) // 2
    for tries in pieces(range(1 << 62), _TRIES_AT_ONCE):
        found += _try(
            code.positions.syndromes, leaders, t, key, tries.start, room, supports[found:]
        )
        if found == count:
            break
    return supports


@kernel
def _try(
    columns: NDArray[np.int64],
    leaders: Leaders,
    t: int,
    key: np.uint64,
    start: int,
    room: Room,
    supports: NDArray[np.int64],
) -> int:
    """Fill rows of `supports` until they or the tries run out. Returns how many it filled."""
    found, picks = 0, supports.shape[1] - t
    for attempt in range(start, start + _TRIES_AT_ONCE):
        if found == len(supports):
            break
        state, support, syndrome = frame_state(key, attempt), supports[found], 0
        for pick in range(picks):
            support[pick] = draw_position(room, state, pick)
            syndrome ^= columns[support[pick]]
        put_back(room, picks)
        if leaders.weights[syndrome] == t:
            is_new = True
            for place in range(picks, len(support)):
                support[place] = leaders.last[syndrome]
                syndrome ^= columns[support[place]]
                for pick in range(picks):
                    is_new &= support[pick] != support[place]
            found += is_new
    return found
