"""BPSK with Gaussian noise. The agreement is 1 + σz, and z is symmetric."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fcc.channels.channel import SoftChannel
from fcc.channels.noise import (
    draw_bits,
    keys_for,
    minus_two_ln,
    on_grid,
    polynomial,
    split,
)
from fcc.channels.snr import Snr
from fcc.compiling.kernels import inlined
from fcc.compiling.simd import (
    LANES,
    convert,
    fma,
    load_part,
    part_width,
    reinterpret,
    sqrt,
    store_part,
)

# Chebyshev fits, highest power first, each good to 2e-7.
_SINE_OVER_X = (0.000151671704, -0.00467414384, 0.0796899183, -0.64596376, 1.57079632)
_COSINE = (0.000858134467, -0.0208105152, 0.253650674, -1.2336982, 0.999999953)


class Noise(NamedTuple):
    keys: NDArray[np.uint64]  # one for each pair of coordinates
    tie_key: np.uint64
    unit: np.float32  # the agreement with no noise
    deviation: np.float32  # σ · unit
    quiet_from: tuple[np.int32, np.int32]


@inlined
def draw_agreements(
    noise: Noise, counters: NDArray[np.uint64], agreements: NDArray[np.int32]
) -> None:
    """Fill a row for each coordinate by Box–Muller. `counters` is frame number · FRAME_STRIDE."""
    draw_bits(noise.keys, counters, agreements)
    for first in range(0, 2 * len(noise.keys) * LANES, 2 * LANES):
        for place in range(first, first + LANES, part_width()):
            high, low = load_part(agreements, place), load_part(agreements, place + LANES)

            # 40 bits make the radius, which so reaches 7.5σ. The uniform number is scaled by 2^31.
            fine = convert(low & 1023 | 1, np.float32)
            x, exponent = split(fma(fine, 2.0**-10, convert(high & 0x7FFFFFFF, np.float32)), 31)
            radius = sqrt(minus_two_ln(x, exponent))

            # One bit picks a half of the circle, and 22 an angle in it, in quarter turns.
            signed = reinterpret(radius * noise.deviation, np.int32) ^ (high & -(2**31))
            radius, angle = reinterpret(signed, np.float32), convert(low, np.float32) * 2.0**-31
            sine = polynomial(_SINE_OVER_X, angle * angle) * angle
            cosine = polynomial(_COSINE, angle * angle)

            store_part(agreements, place, on_grid(fma(radius, sine, noise.unit)))
            store_part(agreements, place + LANES, on_grid(fma(radius, cosine, noise.unit)))


class Awgn(SoftChannel):
    name, default_levels, is_gaussian = "awgn", "-2:1:8", True
    curve_ebn0_db = tuple(quarter / 4 for quarter in range(-16, 73))
    draw_agreements = draw_agreements

    def noise(self, seed: int, n: int, snr: Snr) -> Noise:
        keys = keys_for(f"{seed} {n} {snr.level}", (n + 1) // 2 + 1)
        unit = 2**24 / (1 + 8 * snr.deviation)
        # A radius under 1/σ flips no sign. The margin covers the polynomials' errors.
        loud = min(2**31 * math.exp(-0.499 / snr.deviation**2) * 1.001 + 2, 2**31 - 1)
        scales = np.float32(unit), np.float32(unit * snr.deviation)
        return Noise(keys[1:], keys[0], *scales, (np.int32(loud), np.int32(0)))

    def pairwise_errors(self, snr: Snr, n: int) -> list[float]:
        return [math.erfc(math.sqrt(d / 2) / snr.deviation) / 2 for d in range(1, n + 1)]

    def bhattacharyya(self, snr: Snr) -> float:
        return math.exp(-0.5 / snr.deviation**2)

    def draw_llrs(
        self, snr: Snr, halfway: NDArray[np.bool_], random: np.random.Generator
    ) -> NDArray[np.float64]:
        received = ~halfway + snr.deviation * random.standard_normal(halfway.shape)
        return received * (2 / snr.deviation**2)


CHANNEL = Awgn()
