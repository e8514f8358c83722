"""Rare errors of `soft` for a long linear code, and the union bound.

A frame picks a competitor by its pairwise error, and draws the noise given that it looks likelier
than the word sent. It counts if just that competitor is decoded (Karp and Luby, 1983).
"""

import math

import numpy as np

from fcc.channels.levels import Level
from fcc.codes.linear import LinearCode
from fcc.codes.priors import Prior, Reals, logarithms
from fcc.compiling.pacing import pieces
from fcc.decoding.linear.arrays import packed_messages, soft_codewords
from fcc.estimation.importance.light_codewords import draw_codewords
from fcc.estimation.importance.message_errors import rates_given, rates_of, sums_of
from fcc.estimation.results import WeightSums

_NEGLIGIBLE = 1e-9  # of the bound
_SYMBOLS_AT_ONCE = 1 << 19  # It is part of the random stream.
_MOST_BITS_TO_LIST = 48  # Past so many wrong bits, the bound takes every frame error for a value's.


def bits_per_symbol(code: LinearCode) -> int:
    """The most message bits that one wrong symbol changes: 1 for a systematic code."""
    return int(np.bitwise_count(code.positions.message_bits).sum(axis=1).max())


def log_competitors(code: LinearCode) -> Reals:
    """By distance from 1."""
    return np.array(
        [math.log(count) if count else -np.inf for count in code.weight_distribution[1:]]
    )


def union_terms(code: LinearCode, level: Level) -> Reals:
    """By distance from 1. None is above 1."""
    logs = log_competitors(code) + logarithms(np.array(level.pairwise_errors(code.n)))
    terms: Reals = np.exp(np.minimum(logs, 0))
    return np.where(terms > _NEGLIGIBLE * terms.sum(), terms, 0)


def spectra(code: LinearCode, prior: Prior) -> dict[str, Reals]:
    """Each competitor counts as if it had the most harmful message that its weight allows."""
    listed = [rates_given(prior, bits) for bits in range(1, min(code.k, _MOST_BITS_TO_LIST) + 1)]
    worst = np.vstack([np.maximum.accumulate(listed), np.ones(len(listed[0]))])
    wrong_bits = np.minimum(np.arange(1, code.n + 1) * bits_per_symbol(code), code.k)
    harms = worst[np.minimum(wrong_bits, len(worst)) - 1]
    harms[:, 0] = wrong_bits / code.k
    return dict(zip(rates_of(prior), logarithms(harms.T) + log_competitors(code), strict=True))


def weigh_soft(
    code: LinearCode, prior: Prior, level: Level, frames: int, random: np.random.Generator
) -> list[WeightSums]:
    (channel, snr), terms = level.soft, union_terms(code, level)
    bound, counts = float(terms.sum()), np.zeros(code.k + 1)
    for piece in pieces(range(frames if bound else 0), _SYMBOLS_AT_ONCE // code.n):
        llrs = channel.draw_tilted_llrs(snr, np.broadcast_to(0.0, (len(piece), code.n)), random)
        competitors, start = np.zeros(llrs.shape, np.uint8), 0
        # With a bound of 1 or more, plain sampling does better.
        by_weight = random.multinomial(len(piece) * (bound < 1), terms / bound)
        for place in np.flatnonzero(by_weight).tolist():
            weight, count = place + 1, int(by_weight[place])
            cells = (
                np.arange(start, start + count)[:, None],
                draw_codewords(code, weight, count, random),
            )
            competitors[cells], llrs[cells] = 1, _misleading_llrs(level, weight, count, random)
            start += count
        decoded = soft_codewords(code, llrs)
        counted = decoded[(decoded == competitors).all(axis=1)] if bound < 1 else decoded
        wrong_bits = np.bitwise_count(packed_messages(code, counted)).sum(axis=1, dtype=np.int64)
        counts += np.bincount(wrong_bits, minlength=code.k + 1)
    heaviest = int(np.flatnonzero(terms).max(initial=0)) + 1
    return sums_of(prior, counts, frames, min(bound, 1), heaviest * bits_per_symbol(code))


def _misleading_llrs(level: Level, weight: int, count: int, random: np.random.Generator) -> Reals:
    """Given that their sum is negative: tilt them halfway, and undo the tilt by rejection."""
    (channel, snr), found = level.soft, np.empty((0, weight))
    while len(found) < count:
        llrs = channel.draw_tilted_llrs(snr, np.broadcast_to(0.5, (8 * count, weight)), random)
        sums = llrs.sum(axis=1)
        found = np.vstack(
            [found, llrs[(sums < 0) & (-sums / 2 < random.standard_exponential(len(sums)))]]
        )
    return found[:count]
