"""The Pareto front of a maximally-unbalanced function, built with no search.

Give the lone message the all-zero parity and every other the all-one parity: that has the greatest
cross sum. Each one that is then cleared costs 1 of it, and gains the most upper sum when it comes
from the fullest parity column. So clearing the columns in turn walks along the front.
"""

import numpy as np

from fcc.codes.code import Words, with_messages


def front_size(k: int, t: int) -> int:
    """The number of points on the front.

    >>> [front_size(k, 1) for k in (2, 3, 4, 5)]
    [2, 6, 15, 31]
    """
    return len(_clearing_order(k, t)) + 1


def front_codes(k: int, t: int, lone: int, points: list[int]) -> Words:
    """Codes at these points of the front, counted from 0 at the greatest upper sum."""
    order = np.array(_clearing_order(k, t), np.int64) ^ lone
    columns = np.uint64(1) << (np.arange(len(order)) % (2 * t)).astype(np.uint64)
    parities = np.full((len(points), 1 << k), (1 << 2 * t) - 1, np.uint64)
    parities[:, lone] = 0
    for row, point in zip(parities, points, strict=True):
        cleared = len(order) - point
        np.bitwise_xor.at(row, order[:cleared], columns[:cleared])
    return with_messages(parities, 2 * t)


def spaced(count: int, most: int) -> list[int]:
    """Up to `most` evenly spaced positions among `count`, both ends included.

    >>> spaced(31, 4)
    [0, 10, 20, 30]
    """
    return [int(position) for position in np.linspace(0, count - 1, min(count, most)).round()]


def _clearing_order(k: int, t: int) -> list[int]:
    """Whose ones to clear, as offsets from the lone message, until the columns are balanced."""
    # Any order gives the same sums. Even weights first also keeps neighbouring messages apart.
    offsets = sorted(range(1, 1 << k), key=lambda m: (m.bit_count() % 2, -m.bit_count()))
    allowed = [m for m in offsets for _ in range(min(m.bit_count() - 1, 2 * t))]
    return allowed[: 2 * t * ((1 << k - 1) - 1)]
