"""The backtracking kernel that finds every choice of parities that meets a DRM."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fcc.codes.distances import Matrix, distance_matrix
from fcc.compiling.bit_operations import lowest_one, popcount, without_lowest_one
from fcc.compiling.kernels import inlined, kernel

TOO_MANY, TOO_SLOW = -1, -2


class Walk(NamedTuple):
    """Scratch space for one walk. A set of parities is a bit set of 64-bit words."""

    far: NDArray[np.uint64]  # (r + 1, 2^r, words): the parities at least d from p
    options: NDArray[np.uint64]  # (messages, messages, words): what is left at each depth
    order: NDArray[np.int64]  # (messages,): who is placed at each depth
    parities: NDArray[np.uint16]  # (messages,)


def new_walk(messages: int, redundancy: int) -> Walk:
    distances = distance_matrix(np.arange(1 << redundancy, dtype=np.uint16))
    far = np.zeros((redundancy + 1, 1 << redundancy, max(64, 1 << redundancy)), np.bool_)
    far[..., : 1 << redundancy] = distances >= np.arange(redundancy + 1)[:, None, None]
    packed = np.packbits(far, axis=-1, bitorder="little").view("<u8")
    options = np.zeros((messages, messages, packed.shape[-1]), np.uint64)
    return Walk(packed, options, np.arange(messages), np.zeros(messages, np.uint16))


@kernel
def find_parities(
    walk: Walk, required: Matrix, found: NDArray[np.uint16], steps: int, strictly: bool | np.bool_
) -> int:
    """Fill `found` with the solutions that give message 0 the zero parity, and count them.

    It backtracks with forward checking, and places the message with the fewest options next
    (Haralick and Elliott, 1980). `required`: (messages, messages). `found`: (room, messages).
    With `strictly`, a solution must also exceed `required` somewhere.
    """
    far, options, order, parities = walk
    messages, words = len(order), far.shape[2]
    for message in range(messages):
        order[message] = message
        for word in range(words):
            options[0, message, word] = far[0, 0, word] if message else np.uint64(word == 0)
    count = depth = 0
    while depth >= 0:
        steps -= (messages - depth) * words
        if steps < 0:
            return TOO_SLOW
        if not _take_next_option(walk, depth):
            depth -= 1
        elif depth < messages - 1:
            depth += _narrow(walk, required, depth)
        elif not strictly or _exceeds(parities, required):
            if count == len(found):
                return TOO_MANY
            for message in range(messages):
                found[count, message] = parities[message]
            count += 1
    return count


@inlined
def _take_next_option(walk: Walk, depth: int) -> bool:
    message = walk.order[depth]
    for word in range(walk.options.shape[2]):
        left = walk.options[depth, message, word]
        if left:
            walk.options[depth, message, word] = without_lowest_one(left)
            walk.parities[message] = 64 * word + np.int64(lowest_one(left))
            return True
    return False


@inlined
def _narrow(walk: Walk, required: Matrix, depth: int) -> bool:
    """Drop the options that the last choice rules out; the message with fewest left is next."""
    far, options, order, parities = walk
    placed, fewest, tightest = order[depth], 1 << 30, 0
    for position in range(depth + 1, len(order)):
        other, size = order[position], 0
        for word in range(far.shape[2]):
            left = (
                options[depth, other, word] & far[required[placed, other], parities[placed], word]
            )
            options[depth + 1, other, word] = left
            size += popcount(left)
        if size == 0:
            return False
        if size < fewest:
            fewest, tightest = size, position
    order[depth + 1], order[tightest] = order[tightest], order[depth + 1]
    return True


@inlined
def _exceeds(parities: NDArray[np.uint16], required: Matrix) -> bool:
    surplus = 0
    for i in range(len(parities)):
        for j in range(i):
            surplus += popcount(parities[i] ^ parities[j]) - required[i, j]
    return surplus > 0


@kernel
def mark_leaders(
    walk: Walk, codes: NDArray[np.uint16], own: Matrix, leaders: NDArray[np.bool_]
) -> None:
    """A code leads when no parities of its length are all as far apart, and two are farther.

    `codes`: (codes, messages). `leaders`: (codes,), which is filled. `own` is scratch for a matrix.
    """
    for code in range(len(codes)):
        for i in range(len(own)):
            for j in range(len(own)):
                own[i, j] = popcount(codes[code, i] ^ codes[code, j])
        # A plain True would make Numba compile the walk a second time.
        leaders[code] = find_parities(walk, own, codes[:0], 1 << 62, np.bool_(True)) != TOO_MANY
