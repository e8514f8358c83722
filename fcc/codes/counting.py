"""Binomial coefficients and chances, as logarithms: the numbers themselves overflow at large k."""

import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

LEAST_CHANCE = 1e-320  # It stands in for 0, to keep a logarithm finite.


@lru_cache(maxsize=16)
def log_factorials(most: int) -> NDArray[np.float64]:
    return np.array([math.lgamma(number + 1) for number in range(most + 1)])


def log_binomials(n: ArrayLike, j: ArrayLike) -> NDArray[Any]:
    """Of n choose j. It is −∞ where there is no way to choose.

    >>> np.exp(log_binomials(4, [-1, 0, 2, 5])).round().tolist()
    [0.0, 1.0, 6.0, 0.0]
    """
    n, j = np.asarray(n), np.asarray(j)
    is_possible, logs = (j >= 0) & (j <= n), log_factorials(1 << int(n.max()).bit_length())
    whole, part = n * is_possible, j * is_possible
    return np.where(is_possible, logs[whole] - logs[part] - logs[whole - part], -np.inf)


def log_hit_chances(n: int, p: float) -> NDArray[np.float64]:
    """That just 0, 1, … n of n symbols are hit."""
    hits = np.arange(n + 1)
    patterns = hits * math.log(max(p, LEAST_CHANCE)) + (n - hits) * math.log1p(-p)
    return np.asarray(log_binomials(n, hits) + patterns)


def binomials(n: int) -> Iterator[int]:
    """C(n, 0) to C(n, n)."""
    return accumulate(range(n), lambda count, j: count * (n - j) // (j + 1), initial=1)
