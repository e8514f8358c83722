"""The weight distribution of a linear code, from that of its dual, which has far fewer words."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def weight_distribution(columns: NDArray[np.int64], checks: int) -> tuple[int, ...]:
    """By the MacWilliams identity, in whole numbers. `columns` are those of a parity-check matrix.

    >>> weight_distribution(np.arange(1, 8), 3)
    (1, 0, 0, 7, 7, 0, 0, 1)
    """
    n = len(columns)
    totals = [0] * (n + 1)
    for dual_weight, count in enumerate(np.bincount(_dual_weights(columns, checks)).tolist()):
        for j, term in enumerate(_krawtchouk(n, dual_weight, n) if count else ()):
            totals[j] += count * term
    return tuple(total >> checks for total in totals)


def split_weight_distribution(columns: NDArray[np.int64], checks: int, most: int) -> NDArray[Any]:
    """Entry (i, j) counts the codewords with i ones in the information set and j in the checks.

    `columns` are those of the information set, beside an identity matrix. i runs up to `most`.

    >>> split_weight_distribution(np.array([3, 3]), 2, 2).tolist()
    [[1, 0, 0], [0, 0, 2], [1, 0, 0]]
    """
    k, on_checks = len(columns), np.bitwise_count(np.arange(1 << checks))
    duals = np.zeros((k + 1, checks + 1), np.int64)
    np.add.at(duals, (_dual_weights(columns, checks), on_checks), 1)
    by_checks = duals @ np.array([_krawtchouk(checks, y, checks) for y in range(checks + 1)])
    seen = np.flatnonzero(duals.any(axis=1))
    by_information = np.array([_krawtchouk(k, x, most) for x in seen.tolist()], object)
    return np.asarray(by_information.T @ by_checks[seen].astype(object) >> checks)


def _krawtchouk(n: int, x: int, most: int) -> list[int]:
    """K_0(x) to K_most(x) for length n, by their three-term recurrence."""
    terms = [0, 1]
    for j in range(most):
        terms.append(((n - 2 * x) * terms[-1] - (n - j + 1) * terms[-2]) // (j + 1))
    return terms[1:]


def _dual_weights(columns: NDArray[np.int64], checks: int) -> NDArray[np.int16]:
    """A Walsh–Hadamard transform of the columns gives n − 2 · weight for every dual word."""
    sums = np.zeros(1 << checks, np.int16)
    np.add.at(sums, columns, 1)
    spare = np.empty_like(sums)
    for _ in range(checks):
        low, high = sums.reshape(2, -1)
        np.add(low, high, out=spare[::2])
        np.subtract(low, high, out=spare[1::2])
        sums, spare = spare, sums
    return np.asarray((len(columns) - sums) // 2)
