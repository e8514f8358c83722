"""The weight distribution of a linear code, from that of its dual, which has far fewer words."""

import numpy as np
from numpy.typing import NDArray


def weight_distribution(columns: NDArray[np.int64], checks: int) -> tuple[int, ...]:
    """By the MacWilliams identity, in whole numbers. `columns` are those of a parity-check matrix.

    >>> weight_distribution(np.arange(1, 8), 3)
    (1, 0, 0, 7, 7, 0, 0, 1)
    """
    n = len(columns)
    totals = [0] * (n + 1)
    for dual_weight, count in enumerate(_dual_weights(columns, checks)):
        before, term = 0, count  # Krawtchouk polynomials, by their three-term recurrence
        for j in range(n + 1 if count else 0):
            totals[j] += term
            before, term = term, ((n - 2 * dual_weight) * term - (n - j + 1) * before) // (j + 1)
    return tuple(total >> checks for total in totals)


def _dual_weights(columns: NDArray[np.int64], checks: int) -> list[int]:
    """A Walsh–Hadamard transform of the columns gives n − 2 · weight for every dual word."""
    sums = np.zeros(1 << checks, np.int16)
    np.add.at(sums, columns, 1)
    spare = np.empty_like(sums)
    for _ in range(checks):
        low, high = sums.reshape(2, -1)
        np.add(low, high, out=spare[::2])
        np.subtract(low, high, out=spare[1::2])
        sums, spare = spare, sums
    return list(np.bincount((len(columns) - sums) // 2).tolist())
