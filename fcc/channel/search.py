"""An exact soft decoder for systematic codes that scores few of the codewords.

A codeword costs the sum of the reliabilities |agreement| where it differs from the hard decision.
The hard decision's own message costs only its parity's share. A better message can differ from it
only in bits that are together less reliable than that, and such sets of bits are few.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fcc.codes.code import Words
from fcc.jit import inlined, lowest_one, without_lowest_one


class Frontier(NamedTuple):
    """Messages still cheap enough to be built on, with the cost of their message bits."""

    messages: NDArray[np.uint64]
    costs: NDArray[np.int64]


@inlined
def search_nearest(
    words: Words,
    n: int,
    k: int,
    received: np.uint64,
    agreements: NDArray[np.int32],
    lane: np.uint64,
    frontier: Frontier,
) -> int:
    """The nearest message for one lane, whose hard decision is `received`."""
    redundancy = n - k
    parity_bits = (np.uint64(1) << np.uint64(redundancy)) - np.uint64(1)
    best = received >> np.uint64(redundancy)
    least = _cost(words[best] ^ received, agreements, lane)
    if least == 0:
        return np.int64(best)  # type: ignore[return-value]
    frontier.messages[0], frontier.costs[0], size = best, 0, 1
    for bit in range(k):
        reliability = abs(agreements[np.uint64(redundancy + bit), lane])
        if reliability > least:
            continue
        for entry in range(size):
            partial = frontier.costs[entry] + reliability
            if partial <= least:
                message = frontier.messages[entry] ^ np.uint64(1 << bit)
                cost = partial + _cost((words[message] ^ received) & parity_bits, agreements, lane)
                if cost < least or (cost == least and message < best):
                    best, least = message, cost
                frontier.messages[size], frontier.costs[size] = message, partial
                size += 1
    return np.int64(best)  # type: ignore[return-value]


@inlined
def _cost(places: np.uint64, agreements: NDArray[np.int32], lane: np.uint64) -> int:
    total = 0
    while places:
        total += abs(agreements[lowest_one(places), lane])
        places = without_lowest_one(places)
    return total
