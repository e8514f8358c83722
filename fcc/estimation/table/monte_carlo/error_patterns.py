"""Which symbols are hit, as *planes*: one word holds one coordinate of 64 rounds of a message.

Stores depend on every bit of it: it must never change.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fcc.channels.awgn import draw_llrs
from fcc.channels.noise import FRAME_STRIDE, keys_for, scramble
from fcc.compiling.kernels import kernel, specialised
from fcc.compiling.simd import LANES, as_bits, lane_rows, load, store
from fcc.estimation.table.monte_carlo.transmission import Transmission

Planes = NDArray[np.uint64]  # (messages, blocks of 64 rounds, n), lowest bit of the codeword first
_DIGITS = 64  # of the chance
_DIGITS_ALWAYS_DRAWN = 8


def hit_planes(job: Transmission, messages: range, blocks: range) -> tuple[Planes, np.uint64]:
    """The planes, and the key for drawing among ties."""
    planes = np.empty((len(messages), len(blocks), job.n), np.uint64)
    corner = (messages.start, blocks.start)
    if job.level.snr is None:
        keys = keys_for(f"{job.level.channel} {job.seed} {job.n} {job.level.value!r}", job.n + 1)
        _draw_bernoulli(keys[1:], np.uint64(int(job.level.value * 2**64)), job.k, corner, planes)
        return planes, keys[0]
    channel, snr = job.level.soft
    noise = channel.noise(job.seed, job.n, snr)
    draw = specialised(_draw_signs, draw_llrs=channel.draw_llrs)
    draw(noise, lane_counters(job.k), lane_rows(job.n + 1, np.int32), job.k, corner, planes)
    return planes, noise.tie_key


def lane_counters(k: int) -> NDArray[np.uint64]:
    """What each lane adds to the counter of lane 0, as the lanes are rounds of one message.

    A second row is free.
    """
    counters = lane_rows(2, np.uint64)
    counters[0] = (np.arange(LANES, dtype=np.uint64) << np.uint64(k)) * FRAME_STRIDE
    return counters


@kernel
def _draw_bernoulli(
    keys: NDArray[np.uint64], chance: np.uint64, k: int, corner: tuple[int, int], planes: Planes
) -> None:
    """Compare 64 uniform numbers with the chance, a binary digit at a time, until all differ.

    That is Knuth and Yao's lazy Bernoulli draw, bit-sliced. `keys`: (n,). `corner` is the message
    and the block of `planes[0, 0]`.
    """
    for row in range(planes.shape[0]):
        for block in range(planes.shape[1]):
            cell = ((corner[1] + block) << k) | (corner[0] + row)
            counter = np.uint64(cell * _DIGITS) * FRAME_STRIDE
            for bit in range(len(keys)):
                state, digits, drawn = counter + keys[bit], chance, 0
                below, equal = np.uint64(0), ~np.uint64(0)
                while drawn < _DIGITS_ALWAYS_DRAWN or (equal and digits):
                    mixed = scramble(state)
                    same = mixed ^ (mixed >> np.uint64(32))  # the lanes that draw the same digit
                    digit_is_one = np.uint64(np.int64(digits) >> 63)  # in all lanes, or in none
                    below |= equal & ~same & digit_is_one
                    equal &= same
                    state += FRAME_STRIDE
                    digits <<= np.uint64(1)
                    drawn += 1
                planes[row, block, bit] = below


@kernel
def _draw_signs(
    noise: Any,
    counters: NDArray[np.uint64],
    llrs: NDArray[np.int32],
    k: int,
    corner: tuple[int, int],
    planes: Planes,
) -> None:
    """On a soft channel, a hit is a negative LLR. `llrs` is scratch: (n + 1, LANES)."""
    for row in range(planes.shape[0]):
        for block in range(planes.shape[1]):
            first_round, sent = (corner[1] + block) * LANES, corner[0] + row
            counter = np.uint64((first_round << k) | sent) * FRAME_STRIDE
            store(counters, 1, load(counters, 0) + counter)
            draw_llrs(noise, counters[1], llrs)
            for bit in range(planes.shape[2]):
                planes[row, block, bit] = as_bits(load(llrs, bit) < 0)
