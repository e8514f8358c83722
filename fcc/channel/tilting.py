"""Frames drawn halfway between two codewords, for any soft decoder and channel.

A pair (s, j) and a received word are drawn in proportion to √(L_s · L_j), where L is a codeword's
likelihood. Every word can be drawn, so the estimate is unbiased. A frame counts the Bhattacharyya
bound times 1 / Σ_j √(L_j / L_s). An error of `soft` or `soft-map` needs Σ_j L_j ≥ L_s, so that
weight is then at most 1.
"""

import numpy as np
from numpy.typing import NDArray

from fcc.channel.models.base import Level
from fcc.channel.pairs import Frames, Pairs
from fcc.channel.scores import likeliest_values, log_likelihoods


def draw_halfway(
    pairs: Pairs,
    cells: NDArray[np.int64],
    level: Level,
    values: NDArray[np.int32] | None,
    random: np.random.Generator,
) -> Frames:
    """With `values`, decode by `soft-map`."""
    (channel, snr), frames = level.soft, np.arange(len(cells))
    sent, symbols = cells // pairs.symbols.shape[1], pairs.symbols.T
    choices = (random.random(len(cells)) * pairs.cell_sizes[cells]).astype(np.int64)
    word, rival = (
        symbols.take(messages, axis=1)
        for messages in (sent, pairs.members[pairs.cell_starts[cells] + choices])
    )
    logs = log_likelihoods(pairs.symbols, word * channel.draw_llrs(snr, word != rival, random))
    roots = np.exp((logs - logs.max(axis=0)) / 2)
    decoded = logs.argmax(axis=0) if values is None else likeliest_values(logs, roots**2, values)
    of_rivals = (roots * (pairs.classes[:, None] != pairs.classes[sent])).sum(axis=0)
    own = roots[sent, frames]
    return Frames(sent, decoded, own / np.maximum(of_rivals, own))
