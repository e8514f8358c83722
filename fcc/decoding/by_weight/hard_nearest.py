"""`hard` and `hard-random`: the weights whose codewords come nearest to the received word."""

import math

import numpy as np
from numpy.typing import NDArray

from fcc.compiling.kernels import inlined, kernel
from fcc.decoding.by_weight.likelihoods import (
    IMPOSSIBLE,
    HardModel,
    hiding_places,
    log_choose,
    parity_hits,
    possible_weights,
)


@inlined
def nearest_weight(
    model: HardModel, ones: int, erased: int, parity: np.uint64, parity_erased: np.uint64
) -> tuple[int, int]:
    """The least of the nearest weights, or −1 if none is possible, and its flips."""
    least, greatest = possible_weights(model, ones, erased)
    flips_per_step = 0 if model.erases else 1
    best, fewest = -1, IMPOSSIBLE - 1
    for gap in range(max(ones - least, greatest - ones) + 1):
        if gap > fewest:
            break
        if ones - gap >= least:
            hits = gap * flips_per_step + parity_hits(model, ones - gap, parity, parity_erased)
            if hits <= fewest:
                best, fewest = ones - gap, hits
        if gap and ones + gap <= greatest:
            hits = gap * flips_per_step + parity_hits(model, ones + gap, parity, parity_erased)
            if hits < fewest:
                best, fewest = ones + gap, hits
    return best, fewest


@inlined
def tied_weights(
    model: HardModel,
    ones: int,
    erased: int,
    parity: np.uint64,
    parity_erased: np.uint64,
    weights: NDArray[np.int64],
    shares: NDArray[np.float64],
) -> int:
    """List the nearest weights, each with its share of the tied messages. Returns their number."""
    first, fewest = nearest_weight(model, ones, erased, parity, parity_erased)
    if first < 0:
        return 0
    places = hiding_places(model, ones, erased)
    count, most = 0, -math.inf
    for weight in range(first, ones + (places if model.erases else min(places, fewest)) + 1):
        gap = abs(weight - ones)
        hits = parity_hits(model, weight, parity, parity_erased) + (0 if model.erases else gap)
        if hits == fewest:
            weights[count] = weight
            shares[count] = log_choose(model, places if weight > ones else ones, gap)
            most = max(most, shares[count])
            count += 1
    total = 0.0
    for tie in range(count):
        shares[tie] = math.exp(shares[tie] - most)
        total += shares[tie]
    for tie in range(count):
        shares[tie] /= total
    return count


@kernel
def decide_nearest(
    model: HardModel,
    counts: NDArray[np.int64],
    parities: NDArray[np.uint64],
    draws: NDArray[np.float64],
    ties: tuple[NDArray[np.int64], NDArray[np.float64]],
    decided: NDArray[np.int64],
) -> None:
    """Fill `decided`: (frames,). With `draws`: (frames,), from 0 to 1, it is `hard-random`.

    `counts`: (2, frames) has the ones and the erasures of each message, and `parities`: (2, frames)
    each parity and its erasures. `ties` is room for k + 1 of each.
    """
    weights, shares = ties
    for frame in range(len(decided)):
        ones, erased = counts[0, frame], counts[1, frame]
        parity, parity_erased = parities[0, frame], parities[1, frame]
        if not len(draws):
            decided[frame] = nearest_weight(model, ones, erased, parity, parity_erased)[0]
            continue
        decided[frame], left = -1, draws[frame]
        for tie in range(tied_weights(model, ones, erased, parity, parity_erased, weights, shares)):
            if left >= 0:
                decided[frame] = weights[tie]
            left -= shares[tie]
