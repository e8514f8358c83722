"""From the number of wrong message bits to the five rates, for a linear code.

Those bits do not depend on the message, so the chance that they change its value is a sum over the
prior. Taking that in place of a draw measures function errors however rare they are.
"""

from functools import lru_cache

import numpy as np

from fcc.codes.counting import log_binomials
from fcc.codes.priors import Prior, Reals
from fcc.estimation.results import RATES, TRANSITIONS, WeightSums

_USUAL_BIT_ERRORS = 8
_GRID_STEPS = 12


def rates_of(prior: Prior) -> list[str]:
    return [*RATES[:3], *(TRANSITIONS[value] for value in prior.sent_bits)]


@lru_cache(maxsize=1 << 14)
def rates_given(prior: Prior, wrong_bits: int) -> Reals:
    """Those of `rates_of`, for frames with so many wrong bits, and at least one."""
    k = prior.function.k
    if prior.function.is_long_identity:
        return np.array([wrong_bits / k, 1, 1])
    sent, cleared = np.arange(k + 1)[:, None], np.arange(wrong_bits + 1)
    ways = log_binomials(wrong_bits, cleared) + log_binomials(k - wrong_bits, sent - cleared)
    decoded = (sent + wrong_bits - 2 * cleared).clip(0, k)
    chances = np.exp(ways - log_binomials(k, sent)) * (prior.ranks[sent] != prior.ranks[decoded])
    sources = [prior.shares, *(prior.given_value(value) for value in prior.sent_bits)]
    return np.array([wrong_bits / k, 1, *(np.array(sources) * chances.sum(axis=1)).sum(axis=1)])


def greatest_rates(prior: Prior, most_wrong_bits: int) -> Reals:
    """About the greatest of each. They only scale the weights, so a grid is enough."""
    most = min(most_wrong_bits, prior.function.k)
    grid = {*np.geomspace(1, most, _GRID_STEPS).round().astype(int).tolist(), max(most - 1, 1)}
    greatest: Reals = np.max([rates_given(prior, each) for each in grid], axis=0)
    greatest[0] = min(most, _USUAL_BIT_ERRORS) / prior.function.k
    return greatest


def sums_of(
    prior: Prior, counts: Reals, frames: int, chance: float, most_wrong_bits: int
) -> list[WeightSums]:
    """`counts` is by wrong bits, and each of the `frames` stands for `chance`.

    With no frames, the counts are exact chances.
    """
    seen = np.flatnonzero(counts[1:]) + 1
    names = rates_of(prior)
    rates = np.array([rates_given(prior, each) for each in seen.tolist()]).reshape(-1, len(names))
    if not frames:
        return [
            WeightSums(name, 0, float(counts[seen] @ rates[:, i]), 0.0, 0.0)
            for i, name in enumerate(names)
        ]
    scales = greatest_rates(prior, most_wrong_bits)
    weights = rates / np.where(scales > 0, scales, 1)
    return [
        WeightSums(
            name, frames, chance * scale, float(counts[seen] @ own), float(counts[seen] @ own**2)
        )
        for name, scale, own in zip(names, scales.tolist(), weights.T, strict=True)
    ]
