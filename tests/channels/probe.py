"""The kernel's own noise, as an array."""

import numpy as np

from fcc.channels.awgn import draw_llrs
from fcc.channels.channel import channel_named
from fcc.channels.noise import FRAME_STRIDE
from fcc.compiling.kernels import kernel, specialised
from fcc.compiling.simd import LANES, lane_rows, load, store


@kernel
def _draw(noise, counters, scratch, first, out):
    for start in range(0, out.shape[1], LANES):
        store(counters, 1, load(counters, 0) + np.uint64(first + start) * FRAME_STRIDE)
        draw_llrs(noise, counters[1], scratch)
        for bit in range(len(out)):
            for lane in range(min(LANES, out.shape[1] - start)):
                out[bit, start + lane] = scratch[bit, lane]


def llrs(seed, n, snr, frames, first=0, channel="awgn"):
    """Shape (frames, n), leftmost bit first, and the LLR with no noise."""
    noise, counters = channel_named(channel).noise(seed, n, snr), lane_rows(2, np.uint64)
    counters[0] = np.arange(LANES, dtype=np.uint64) * FRAME_STRIDE
    out = np.empty((n, frames), np.int32)
    draw = specialised(_draw, draw_llrs=channel_named(channel).draw_llrs)
    draw(noise, counters, lane_rows(n + 1, np.int32), first, out)
    return out[::-1].T, float(noise.unit)


def normals(seed, n, snr, frames, first=0):
    drawn, unit = llrs(seed, n, snr, frames, first)
    return (drawn / unit - 1) / snr.deviation
