"""Monte Carlo of `soft-map` for large k."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fcc.channels.awgn import draw_agreements
from fcc.channels.noise import FRAME_STRIDE
from fcc.compiling.kernels import kernel, specialised
from fcc.compiling.pacing import pieces
from fcc.compiling.simd import LANES, lane_rows
from fcc.decoding.soft_exhaustive import (
    likelihood_slope,
)
from fcc.decoding.soft_partial_sums import Agreements, decode_and_weigh, in_blocks, scorer_for
from fcc.estimation.monte_carlo.transmission import Transmission

_SCORES_PER_CALL = 1 << 26


def run(job: Transmission, decisions: NDArray[np.int16]) -> NDArray[np.int32]:
    """Monte Carlo of `soft-map`: the columns of FrameCounts, and `decisions` unless it is empty."""
    (channel, snr), messages, parts = job.level.soft, len(job.values), []
    noise, none = channel.noise(job.seed, job.n, snr), np.empty(0, np.int32)
    draw = specialised(_draw, draw_agreements=channel.draw_agreements)
    slope, first = float(likelihood_slope(snr.deviation, noise.unit)), job.rounds.start * messages
    scorers = [scorer_for(words, job.n, job.values, none, slope) for words in job.words]
    step = min(_SCORES_PER_CALL // messages, 1 << 16)
    for frames in pieces(range(first, job.rounds.stop * messages), step):
        numbers = np.arange(frames.start, frames.stop, dtype=np.uint64)
        sent = in_blocks((numbers % messages).astype(np.int32)[None])[:, 0]
        agreements = lane_rows(len(sent) * (job.n + 1), np.int32).reshape(len(sent), -1, LANES)
        draw(noise, in_blocks(numbers[None] * FRAME_STRIDE), agreements)
        for number, scorer in enumerate(scorers):
            decoded, leads = decode_and_weigh(scorer, job.n, agreements, sent, sums=False)
            # A value of up to 2^k messages cannot make up a lead of more than k bits.
            if len((close := np.nonzero(leads < job.k + 1))[0]):
                again = (
                    in_blocks(agreements[close[0], :, close[1]].T),
                    in_blocks(sent[close][None])[:, 0],
                )
                decoded[close] = decode_and_weigh(scorer, job.n, *again)[0].ravel()[: len(close[0])]
            if len(decisions):
                decisions[number].ravel()[frames.start - first : frames.stop - first] = (
                    decoded.ravel()
                )
            parts.append(
                np.unique(
                    (number * messages + sent.astype(np.int64)) * messages + decoded,
                    return_counts=True,
                )
            )
    cells, places = np.unique(np.concatenate([cells for cells, _ in parts]), return_inverse=True)
    counts = np.bincount(places, np.concatenate([counts for _, counts in parts]))
    return np.array(
        [*np.unravel_index(cells, (len(scorers), messages, messages)), counts], np.int32
    )


@kernel
def _draw(noise: Any, counters: NDArray[np.uint64], agreements: Agreements) -> None:
    for block in range(len(counters)):
        draw_agreements(noise, counters[block], agreements[block])
