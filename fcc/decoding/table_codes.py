"""The simulator's decisions, on words that a user received."""

import numpy as np
from numpy.typing import NDArray

from fcc.channels.channel import Channel
from fcc.channels.levels import Level
from fcc.codes.arrays import Digits
from fcc.codes.code import Words
from fcc.compiling.kernels import kernel
from fcc.compiling.pacing import pieces
from fcc.decoding.hard_exhaustive import (
    Candidates,
    candidates_for,
    gather,
    keep_ties,
    likeliest,
    of_likeliest_value,
)

Reals = NDArray[np.float64]


def soft_decisions(
    bits: Digits, received: Reals, values: NDArray[np.int32], level: Level | None
) -> NDArray[np.int64]:
    """With a level, by `soft-map`. `received` has shape (frames, n)."""
    symbols, decided = 1 - 2.0 * bits, np.empty(len(received), np.int64)
    for part in pieces(range(len(received)), max(256, (1 << 18) // len(bits))):
        rows = slice(part.start, part.stop)
        # Unlike a matrix product, this starts no threads, and equal sums come out equal.
        logs = np.einsum("mn,nf->mf", symbols / 2, received[rows].T.copy())
        if level is None:
            decided[rows] = logs.argmax(axis=0)
        else:
            likelihoods = np.exp((logs - logs.max(axis=0)) * (2 / level.soft[1].deviation ** 2))
            decided[rows] = _of_likeliest_values(logs, likelihoods, values)
    return decided


def _of_likeliest_values(
    logs: Reals, likelihoods: Reals, values: NDArray[np.int32]
) -> NDArray[np.int64]:
    """The likeliest message of the value with the greatest sum. Ties go to the lowest of each."""
    distinct = np.unique(values)
    totals = np.array([likelihoods[values == value].sum(axis=0) for value in distinct])
    winners = distinct[(totals >= totals.max(axis=0) * (1 - 1e-13)).argmax(axis=0)]
    return np.asarray(np.where(values[:, None] == winners, logs, -np.inf).argmax(axis=0))


def hard_decisions(
    words: Words,
    n: int,
    seen: Words,
    values: NDArray[np.int32],
    noise: Level | Channel,
    draws: Reals | None,
) -> NDArray[np.int64]:
    """With a level, by `hard-map`. `seen` is the words and their erasures. −1 is impossible."""
    by_value = isinstance(noise, Level)
    candidates = candidates_for(
        noise.symbols, noise.hit_chance if isinstance(noise, Level) else 0, n, values
    )
    decided = np.empty(seen.shape[1], np.int64)
    for part in pieces(range(len(decided)), (1 << 26) // len(words)):
        _decide(
            candidates,
            words,
            seen,
            by_value,
            np.empty(0) if draws is None else draws,
            part.start,
            part.stop,
            decided,
        )
    return decided


@kernel
def _decide(
    candidates: Candidates,
    words: Words,
    seen: Words,
    by_value: bool,
    draws: Reals,
    start: int,
    stop: int,
    decided: NDArray[np.int64],
) -> None:
    """Exhaustive search for some frames of `seen`: (2, frames), into `decided`: (frames,)."""
    for frame in range(start, stop):
        size = gather(candidates, words, seen[0, frame], seen[1, frame])
        decided[frame], least = likeliest(candidates, 0, size)
        if not size:
            decided[frame] = -1
        elif by_value:
            decided[frame] = of_likeliest_value(candidates, size)
        elif len(draws):
            decided[frame] = candidates.messages[
                int(draws[frame] * keep_ties(candidates, size, least))
            ]
