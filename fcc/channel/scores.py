"""Soft decisions on arrays. Frames run along the last axis."""

import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.float64]


def log_likelihoods(symbols: Reals, llrs: Reals) -> Reals:
    """Of each codeword, up to a term that all share: (messages, n) by (n, frames)."""
    # Unlike a matrix product, this starts no threads, and equal sums come out equal.
    logs: Reals = np.einsum("mn,nf->mf", symbols / 2, llrs)
    return logs


def likeliest_values(
    logs: Reals, likelihoods: Reals, values: NDArray[np.int32]
) -> NDArray[np.int64]:
    """The likeliest message of the value with the greatest sum. Ties go to the lowest of each."""
    distinct = np.unique(values)
    totals = np.array([likelihoods[values == value].sum(axis=0) for value in distinct])
    winners = distinct[(totals >= totals.max(axis=0) * (1 - 1e-13)).argmax(axis=0)]
    decided: NDArray[np.int64] = np.where(values[:, None] == winners, logs, -np.inf).argmax(axis=0)
    return decided
