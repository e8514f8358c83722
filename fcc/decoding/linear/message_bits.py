"""Long messages as rows of 64-bit words: bit i of the message is bit i % 64 of word i // 64."""

import numpy as np
from numpy.typing import NDArray

from fcc.compiling.bit_operations import popcount
from fcc.compiling.kernels import inlined


@inlined
def add_to(message: NDArray[np.uint64], other: NDArray[np.uint64]) -> None:
    for word in range(len(message)):
        message[word] ^= other[word]


@inlined
def has_bit(message: NDArray[np.uint64], bit: int) -> bool:
    return bool(message[bit >> 6] >> np.uint64(bit & 63) & np.uint64(1))


@inlined
def count_ones(message: NDArray[np.uint64]) -> int:
    ones = 0
    for word in message:
        ones += popcount(word)
    return ones
