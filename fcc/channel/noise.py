"""Counter-based Gaussian noise. Stores depend on every bit of it: it must never change.

A symbol x = ±1 arrives as x · (1 + σz). Since z is symmetric, that is x plus Gaussian noise. The
factor 1 + σz, the *agreement*, is the same whatever was sent, so all codes of a length share it.
Agreements are odd multiples of 16: never zero, exact to sum in any order, and with four bits free
for a decoder to mark a sum with.
"""

import hashlib
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fcc.channel.lanes import Lanes, convert, fma, halves, reinterpret, sqrt, store
from fcc.channel.snr import Snr
from fcc.jit import inlined

MARKS = 16
FRAME_STRIDE = np.uint64(0x9E3779B97F4A7C15)

_MINUS_TWO_LN_TWO = -1.3862943611198906
_BITS_OF_ROOT_HALF = 0x3F3504F3
# Chebyshev fits, highest power first, each good to 2e-7.
_MINUS_TWO_LN_1P_OVER_X = (
    0.197907015, -0.322524958, 0.345564121, -0.398266958,
    0.499378139, -0.66669212, 1.0000075, -1.99999994,
)  # fmt: skip
_SINE_OVER_X = (0.000151671704, -0.00467414384, 0.0796899183, -0.64596376, 1.57079632)
_COSINE = (0.000858134467, -0.0208105152, 0.253650674, -1.2336982, 0.999999953)


class Noise(NamedTuple):
    keys: NDArray[np.uint64]  # one for each pair of coordinates
    tie_key: np.uint64
    unit: np.float32  # the agreement with no noise
    deviation: np.float32  # σ · unit


def noise_for(seed: int, n: int, snr: Snr) -> Noise:
    digest = hashlib.shake_256(f"{seed} {n} {snr.level}".encode()).digest(8 * ((n + 1) // 2 + 1))
    keys = np.frombuffer(digest, "<u8").astype(np.uint64)
    unit = 2**24 / (1 + 8 * snr.deviation)  # Any 64 agreements then sum within an int32.
    return Noise(keys[1:], keys[0], np.float32(unit), np.float32(unit * snr.deviation))


@inlined
def scramble(bits: Lanes) -> Lanes:
    """Two rounds of SplitMix64's hash (Steele, Lea and Flood), on lanes or on one word.

    The high half is fully mixed. The low half is too, once the high one is XORed into it.
    """
    bits = (bits ^ bits >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    return (bits ^ bits >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)


@inlined
def polynomial(coefficients: tuple[float, ...], x: Lanes) -> Lanes:
    total = fma(x, coefficients[0], coefficients[1])
    for power in range(2, len(coefficients)):
        total = fma(total, x, coefficients[power])
    return total


@inlined
def draw_agreements(noise: Noise, counters: Lanes, agreements: NDArray[np.int32]) -> None:
    """Fill a row for each coordinate by Box–Muller. `counters` is frame number · FRAME_STRIDE."""
    for pair in range(len(noise.keys)):
        low, high = halves(scramble(counters + noise.keys[pair]))
        low = low ^ high

        # 40 bits make the radius, which so reaches 7.5σ. `uniform` is scaled by 2^31.
        fine = convert(low & 1023 | 1, np.float32)
        uniform = fma(fine, 2.0**-10, convert(high & 0x7FFFFFFF, np.float32))
        shifted = reinterpret(uniform, np.int32) - (_BITS_OF_ROOT_HALF + (31 << 23))
        x = reinterpret((shifted & 0x7FFFFF) + _BITS_OF_ROOT_HALF, np.float32) - 1
        of_exponent = convert(shifted >> 23, np.float32) * _MINUS_TWO_LN_TWO
        radius = sqrt(fma(polynomial(_MINUS_TWO_LN_1P_OVER_X, x), x, of_exponent))

        # One bit picks a half of the circle, and 22 an angle in it, in quarter turns.
        signed = reinterpret(radius * noise.deviation, np.int32) ^ (high & -(2**31))
        radius, angle = reinterpret(signed, np.float32), convert(low, np.float32) * 2.0**-31
        sine = polynomial(_SINE_OVER_X, angle * angle) * angle
        cosine = polynomial(_COSINE, angle * angle)

        store(agreements, 2 * pair, _on_grid(fma(radius, sine, noise.unit)))
        store(agreements, 2 * pair + 1, _on_grid(fma(radius, cosine, noise.unit)))


@inlined
def _on_grid(agreement: Lanes) -> Lanes:
    return convert(agreement, np.int32) & -MARKS | MARKS
