"""How a point's frames are cut into batches. Stores depend on this: it must never change.

Frame f sends message f mod 2^k, and a round is one frame of each message. A batch is a whole
number of rounds, so all messages are exactly equally likely.
"""

from bisect import bisect_left

_STEP = 10**7
_EARLY_TOTALS = (0, *(lead * 10**power for power in (4, 5, 6) for lead in (1, 2, 3, 5)))


def frames_in_first(batches: int, k: int) -> int:
    """The frames in the first so many batches: round totals that never more than double.

    >>> [frames_in_first(batches, 3) for batches in (1, 2, 9, 13, 22)]
    [10000, 20000, 1000000, 10000000, 100000000]
    """
    late = batches - len(_EARLY_TOTALS) + 1
    total = late * _STEP if late > 0 else _EARLY_TOTALS[batches]
    rounds = -(-total // (1 << k))  # rounded up
    return rounds << k


def batches_for(frames: int, k: int) -> int:
    """The fewest batches that hold this many frames."""
    candidates = range(len(_EARLY_TOTALS) + frames // _STEP + 1)
    return bisect_left(candidates, frames, key=lambda batches: frames_in_first(batches, k))


def rounds_of(batch: int, k: int) -> range:
    return range(frames_in_first(batch, k) >> k, frames_in_first(batch + 1, k) >> k)
