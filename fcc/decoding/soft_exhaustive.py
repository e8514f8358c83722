"""Soft decoders that score every codeword, for all lanes at once.

A rival's cost is the sum of the agreements where it differs from the word sent: a quarter of how
much farther it is in squared Euclidean distance. Rivals that differ in the same places share a row.
Each cost is marked with its message mod 16, so one minimum finds both, and ties go to the lowest.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fcc.channels.noise import MARKS, polynomial
from fcc.codes.code import Words
from fcc.compiling.bit_operations import lowest_one, signed, without_lowest_one
from fcc.compiling.kernels import inlined
from fcc.compiling.simd import Lanes, convert, floor, load, reinterpret, spread, store, where

_POWER_OF_TWO = (0.00189375406, 0.00894959042, 0.0558603371, 0.240141818, 0.69315449, 0.999999898)
_NEGLIGIBLE_EXPONENT = -60.0


class Rivals(NamedTuple):
    words: Words  # (codes, messages)
    rows: NDArray[np.uint32]  # (codes, messages): the row of each rival
    differences: Words  # (rows,)
    marks: NDArray[np.int32]  # (rows,)
    costs: NDArray[np.int32]  # (rows, LANES)


def value_order(values: NDArray[np.int32]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The `by_value` and `ends` that `likeliest_value` takes."""
    return np.argsort(values, kind="stable"), np.unique(values, return_counts=True)[1].cumsum()


def likelihood_slope(deviation: float, unit: np.float32) -> np.float32:
    """What turns a cost into the binary logarithm of a likelihood."""
    return np.float32(-2 / math.log(2) / deviation**2 / float(unit))


@inlined
def plan_rivals(rivals: Rivals, sent: int) -> int:
    """Find the rows that this message needs, and count them."""
    count = 0
    for message in range(rivals.words.shape[1]):
        first = count
        for code in range(len(rivals.words)):
            rivals.differences[count] = rivals.words[code, message] ^ rivals.words[code, sent]
            rivals.marks[count], row = message % MARKS, first
            while rivals.differences[row] != rivals.differences[count]:
                row += 1
            rivals.rows[code, message] = row
            count += row == count
    return count


@inlined
def cost_rivals(rivals: Rivals, count: int, agreements: NDArray[np.int32]) -> None:
    for row in range(count):
        places, cost = rivals.differences[np.uint64(row)], spread(rivals.marks[np.uint64(row)])
        while places:
            cost = cost + load(agreements, np.int64(lowest_one(places)))
            places = without_lowest_one(places)
        store(rivals.costs, row, cost)


@inlined
def nearest(rivals: Rivals, code: int) -> tuple[Lanes, Lanes]:
    """The cheapest message, and its cost."""
    rows = rivals.rows[code]
    marked = _least_marked(rivals.costs, rows, signed(np.uint64(0)))
    best, least = marked & MARKS - 1, marked & -MARKS
    for start in range(MARKS, len(rows), MARKS):
        marked = _least_marked(rivals.costs, rows, start)
        best = where(marked < least, marked & MARKS - 1 | start, best)
        least = where(marked < least, marked & -MARKS, least)
    return best, least


@inlined
def _least_marked(costs: NDArray[np.int32], rows: NDArray[np.uint32], start: int) -> Lanes:
    least = spread(np.int32(2**31 - 1))
    for message in range(start, min(start + MARKS, len(rows)), 2):
        one, other = (
            load(costs, rows[np.uint64(message)]),
            load(costs, rows[np.uint64(message + 1)]),
        )
        lower = where(one < other, one, other)
        least = where(lower < least, lower, least)
    return least


@inlined
def likeliest_value(
    rivals: Rivals,
    code: int,
    by_value: NDArray[np.int64],
    ends: NDArray[np.int64],
    slope: np.float32,
) -> Lanes:
    """The cheapest message of the function value with the greatest summed likelihood.

    `by_value` lists the messages by value, and `ends` where each value's end. A likelihood is
    2^(slope · cost). Taken relative to the greatest, it neither overflows nor all vanishes.
    """
    winner, origin = nearest(rivals, code)
    greatest, start = spread(np.float32(0)), 0
    for end in ends:
        best, least, total = winner, spread(np.int32(2**31 - 1)), spread(np.float32(0))
        for position in range(start, end):
            message = by_value[position]
            cost = load(rivals.costs, rivals.rows[code, message]) & -MARKS
            best, least = where(cost < least, message, best), where(cost < least, cost, least)
            total = total + power_of_two(convert(cost - origin, np.float32) * slope)
        winner = where(greatest < total, best, winner)
        greatest, start = where(greatest < total, total, greatest), end
    return winner


@inlined
def power_of_two(exponent: Lanes) -> Lanes:
    exponent = where(exponent < _NEGLIGIBLE_EXPONENT, _NEGLIGIBLE_EXPONENT, exponent)
    whole = floor(exponent)
    fraction = reinterpret(polynomial(_POWER_OF_TWO, exponent - whole), np.int32)
    return reinterpret(fraction + (convert(whole, np.int32) << 23), np.float32)
