"""Decisions from hard symbols, for every channel. Exact counts and simulation share them.

The *field* is the codewords that could have been sent, in the order of their function values, with
the hits that each would have taken. Each further hit makes a codeword less likely by one ratio.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fcc.channels.channel import Symbols
from fcc.codes.code import Words
from fcc.compiling.bit_operations import popcount
from fcc.compiling.kernels import inlined

_ROUNDING = 1e-12


class Receiver(NamedTuple):
    raises: np.uint64  # all ones if a hit turns a 0 into 1
    drops: np.uint64  # all ones if a hit turns a 1 into 0
    erases: np.uint64
    powers: NDArray[np.float64]  # (n + 1,): of the ratio
    by_value: NDArray[np.int64]  # the messages
    ranks: NDArray[np.int64]  # of each message's value
    messages: NDArray[np.int64]  # the field
    hits: NDArray[np.int64]
    balance: NDArray[np.int64]  # (n + 1,)


def receiver_for(
    symbols: Symbols, hit_chance: float, n: int, values: NDArray[np.int32]
) -> Receiver:
    # Where hits go one way only, all of the field has the same symbols intact.
    ratio = hit_chance / (1 - hit_chance) if symbols.raises_0 and symbols.drops_1 else hit_chance
    raises, drops, erases = (np.uint64(((1 << n) - 1) * does) for does in symbols)
    return Receiver(
        raises,
        drops,
        erases,
        powers=np.array([ratio**hits for hits in range(n + 1)], np.float64),
        by_value=np.argsort(values, kind="stable"),
        ranks=np.unique(values, return_inverse=True)[1],
        messages=np.zeros(len(values) + 1, np.int64),
        hits=np.zeros(len(values) + 1, np.int64),
        balance=np.zeros(n + 1, np.int64),
    )


@inlined
def gather(receiver: Receiver, words: Words, received: np.uint64, erased: np.uint64) -> int:
    """Fill the field, and return its size."""
    certain = received & ~receiver.raises | ~received & ~receiver.drops
    size = 0
    for message in receiver.by_value:
        differing = (words[np.uint64(message)] ^ received) & ~erased
        receiver.messages[np.uint64(size)] = message
        receiver.hits[np.uint64(size)] = popcount(differing)
        size += differing & certain == 0
    return size


@inlined
def likeliest(receiver: Receiver, start: int, stop: int) -> tuple[int, int]:
    """In a part of the field: the lowest message with the fewest hits, and those hits."""
    best = 1 << 30
    for place in range(np.uint64(start), np.uint64(stop)):
        best = min(best, receiver.hits[place] << 16 | receiver.messages[place])
    return best & 0xFFFF, best >> 16


@inlined
def keep_ties(receiver: Receiver, size: int, least: int) -> int:
    """Move the messages with `least` hits to the front of the field, and count them."""
    ties = 0
    for place in range(size):
        receiver.messages[ties] = receiver.messages[place]
        ties += receiver.hits[place] == least
    return ties


@inlined
def of_likeliest_value(receiver: Receiver, size: int) -> int:
    """The likeliest message of the value with the greatest summed likelihood."""
    least, messages = likeliest(receiver, 0, size)[1], receiver.messages
    best, greatest, start, total = (0, 0), -1.0, 0, 0.0
    for place in range(size):
        total += receiver.powers[receiver.hits[place] - least]
        stop = place + 1
        if stop == size or receiver.ranks[messages[stop]] != receiver.ranks[messages[place]]:
            is_close = abs(total - greatest) < 1e-9 * greatest
            if _outweighs(receiver, (start, stop), best) if is_close else total > greatest:
                best, greatest = (start, stop), total
            start, total = stop, 0.0
    return likeliest(receiver, best[0], best[1])[0]


@inlined
def _outweighs(receiver: Receiver, one: tuple[int, int], other: tuple[int, int]) -> bool:
    """Cancel equal terms as integers first: at p = 1e-12, rounding would hide the rest."""
    balance = receiver.balance
    for place in range(one[0], one[1]):
        balance[receiver.hits[place]] += 1
    for place in range(other[0], other[1]):
        balance[receiver.hits[place]] -= 1
    lead, size, power = 0.0, 0.0, 0
    for hits in range(len(balance)):
        lead += balance[hits] * receiver.powers[power]
        size += abs(balance[hits]) * receiver.powers[power]
        power += size > 0
        balance[hits] = 0
    return lead > _ROUNDING * size
