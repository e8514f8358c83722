"""The parts of counter-based noise. Stores depend on every bit of it: it must never change.

On a soft channel, a symbol x = ±1 arrives as x times an *agreement*, which is in proportion to its
log-likelihood ratio. The agreement is the same whatever was sent, so all codes of a length share
it. Agreements are odd multiples of 16: never zero, exact to sum in any order, and with four bits
free for a decoder to mark a sum with. Any 64 of them sum within an int32.
"""

import hashlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fcc.compiling.kernels import inlined
from fcc.compiling.simd import (
    LANES,
    Lanes,
    as_bits,
    convert,
    fma,
    halves,
    load_part,
    part_width,
    reinterpret,
    store_part,
)

MARKS = 16
FRAME_STRIDE = np.uint64(0x9E3779B97F4A7C15)

_MINUS_TWO_LN_TWO = -1.3862943611198906
_BITS_OF_ROOT_HALF = 0x3F3504F3
# A Chebyshev fit, highest power first, good to 2e-7.
_MINUS_TWO_LN_1P_OVER_X = (
    0.197907015, -0.322524958, 0.345564121, -0.398266958,
    0.499378139, -0.66669212, 1.0000075, -1.99999994,
)  # fmt: skip


def keys_for(identity: str, count: int) -> NDArray[np.uint64]:
    digest = hashlib.shake_256(identity.encode()).digest(8 * count)
    return np.frombuffer(digest, "<u8").astype(np.uint64)


@inlined
def scramble(bits: Lanes) -> Lanes:
    """Two rounds of SplitMix64's hash (Steele, Lea and Flood), on lanes or on one word.

    The high half is fully mixed. The low half is too, once the high one is XORed into it.
    """
    bits = (bits ^ bits >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    return (bits ^ bits >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)


@inlined
def draw_tie(state: np.uint64, ties: int) -> Any:
    """One of 0 … ties − 1. `state` is the frame's counter plus the key for ties."""
    return np.int64(scramble(state) >> np.uint64(16)) * ties >> 48


@inlined
def draw_bits(
    keys: NDArray[np.uint64], counters: NDArray[np.uint64], rows: NDArray[np.int32]
) -> None:
    """Two rows of random words for each key. A loop of its own keeps the channel's one short."""
    for pair in range(len(keys)):
        for lane in range(0, LANES, part_width()):
            low, high = halves(scramble(load_part(counters, lane) + keys[pair]))
            store_part(rows, 2 * pair * LANES + lane, high)
            store_part(rows, (2 * pair + 1) * LANES + lane, low ^ high)


@inlined
def may_flip(noise: Any, counters: NDArray[np.uint64], offset: np.uint64) -> np.uint64:
    """The lanes in which some word of `draw_bits` has its low 31 bits under `noise.quiet_from`."""
    lanes, (first, second) = np.uint64(0), noise.quiet_from
    for key in noise.keys:
        for lane in range(0, LANES, part_width()):
            low, high = halves(scramble(load_part(counters, lane) + (key + offset)))
            is_loud = (high & 0x7FFFFFFF) - first | ((low ^ high) & 0x7FFFFFFF) - second < 0
            lanes |= as_bits(is_loud) << np.uint64(lane)
    return lanes


@inlined
def polynomial(coefficients: tuple[float, ...], x: Lanes) -> Lanes:
    total = fma(x, coefficients[0], coefficients[1])
    for power in range(2, len(coefficients)):
        total = fma(total, x, coefficients[power])
    return total


@inlined
def split(value: Lanes, scale_bits: int) -> tuple[Lanes, Lanes]:
    """x and e, with value / 2^scale_bits = (1 + x) · 2^e and 1 + x between √½ and √2."""
    shifted = reinterpret(value, np.int32) - (_BITS_OF_ROOT_HALF + (scale_bits << 23))
    x = reinterpret((shifted & 0x7FFFFF) + _BITS_OF_ROOT_HALF, np.float32) - 1
    return x, convert(shifted >> 23, np.float32)


@inlined
def minus_two_ln(x: Lanes, exponent: Lanes) -> Lanes:
    """Of the number that `split` took apart."""
    return fma(polynomial(_MINUS_TWO_LN_1P_OVER_X, x), x, exponent * _MINUS_TWO_LN_TWO)


@inlined
def on_grid(agreement: Lanes) -> Lanes:
    return convert(agreement, np.int32) & -MARKS | MARKS
