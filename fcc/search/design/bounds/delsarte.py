"""Linear programmes. HiGHS finds a dual, and only exact arithmetic turns it into a bound."""

from fractions import Fraction
from functools import cache
from math import comb, floor
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fcc.codes.limits import MAX_LENGTH


def covering(matrix: NDArray[Any], needs: NDArray[Any], costs: NDArray[Any] | None = None) -> Any:
    """Minimise costs · x, with matrix · x ≥ needs and x ≥ 0. Returns SciPy's result."""
    from scipy.optimize import linprog

    costs = np.ones(matrix.shape[1]) if costs is None else costs
    return linprog(costs, -matrix.astype(np.float64), -needs, options={"presolve": False})


@cache
def most_words(q: int, n: int, distance: int) -> int:
    """Delsarte's bound on the size of a code in the Hamming metric.

    >>> most_words(2, 17, 8), most_words(2, 19, 8)
    (50, 145)
    """
    if q == 2 and distance % 2:  # A parity check makes all distances even, which says more.
        return most_words(q, n + 1, distance + 1)
    if distance > n:
        return 1
    degrees, distances = range(1, n + 1), range(distance, n + 1, 2 if q == 2 else 1)
    table = [
        [Fraction(_krawtchouk(q, n, j, d), _krawtchouk(q, n, j, 0)) for j in degrees]
        for d in distances
    ]
    found = covering(-np.array(table, np.float64), np.ones(len(table)))
    if found.x is not None:
        weights = [Fraction(max(weight, 0)) for weight in found.x]
        # Whatever the weights, they prove a bound once they are scaled to meet every constraint.
        least = min(-sum(map(Fraction.__mul__, weights, row)) for row in table)
        if least > 0:
            return floor(1 + Fraction(sum(weights)) / least)
    return int(q**n)


def _krawtchouk(q: int, n: int, degree: int, x: int) -> int:
    terms = range(degree + 1)
    return sum(
        (-1) ** i * (q - 1) ** (degree - i) * comb(x, i) * comb(n - x, degree - i) for i in terms
    )


def delsarte_length(q: int, words: int, distance: int, start: int) -> int:
    """The least length from `start` that the bound allows."""
    allowed = (n for n in range(start, MAX_LENGTH + 1) if most_words(q, n, distance) >= words)
    return next(allowed, max(start, MAX_LENGTH + 1))
