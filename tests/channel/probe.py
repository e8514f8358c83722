"""The kernel's own noise, as an array."""

import numpy as np

from fcc.channel.lanes import LANES, lane_rows, load
from fcc.channel.noise import FRAME_STRIDE, draw_agreements, noise_for
from fcc.jit import kernel


@kernel
def _draw(noise, counters, scratch, first, out):
    for start in range(0, out.shape[1], LANES):
        draw_agreements(noise, load(counters, 0) + np.uint64(first + start) * FRAME_STRIDE, scratch)
        for bit in range(len(out)):
            for lane in range(min(LANES, out.shape[1] - start)):
                out[bit, start + lane] = scratch[bit, lane]


def agreements(seed, n, snr, frames, first=0):
    """Shape (frames, n), leftmost bit first, and the agreement with no noise."""
    noise, counters = noise_for(seed, n, snr), lane_rows(1, np.uint64)
    counters[0] = np.arange(LANES, dtype=np.uint64) * FRAME_STRIDE
    out = np.empty((n, frames), np.int32)
    _draw(noise, counters, lane_rows(n + 1, np.int32), first, out)
    return out[::-1].T, float(noise.unit)


def normals(seed, n, snr, frames, first=0):
    drawn, unit = agreements(seed, n, snr, frames, first)
    return (drawn / unit - 1) / snr.deviation
