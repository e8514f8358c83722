"""Exact error counts of the hard decoders, summed over every word that can be received."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fcc.channel.pacing import pieces
from fcc.codes.code import Words
from fcc.jit import inlined, kernel, popcount

MAX_BITS = 32  # n + k
_PAIRS_PER_CALL = 1 << 24


class ExactCounts(NamedTuple):
    """Sums over (message sent, word received, message decoded), which hold for every SNR.

    Row i covers the received words `flips[i]` bits from the word sent, where the decoder draws
    among `ties[i]` messages.
    """

    flips: NDArray[np.int64]
    ties: NDArray[np.int64]
    bit_errors: NDArray[np.int64]
    frame_errors: NDArray[np.int64]
    function_errors: NDArray[np.int64]
    function_errors_from_0: NDArray[np.int64]


def exact_counts(words: Words, n: int, values: NDArray[np.int32]) -> dict[str, ExactCounts]:
    """The counts of `hard` and of `hard-random`."""
    messages = len(words)
    # By ties, then flips. Index 0 takes what `hard` does with a tie.
    sums = np.zeros((messages + 1, n + 1, 4), np.int64)
    ranks = np.unique(values, return_inverse=True)[1]
    scratch = np.zeros((4, messages), np.int64)
    for part in pieces(range(1 << n), _PAIRS_PER_CALL // messages):
        _sum_errors(words.copy(), ranks, values == 0, part.start, part.stop, scratch, sums)
    return {"hard": _rows((sums[0] + sums[1])[None]), "hard-random": _rows(sums[1:])}


def _rows(sums: NDArray[np.int64]) -> ExactCounts:
    extra_ties, flips = np.nonzero(sums.any(axis=-1))
    return ExactCounts(flips, extra_ties + 1, *sums[extra_ties, flips].T)


@kernel
def _sum_errors(
    words: Words,
    ranks: NDArray[np.int64],
    is_zero: NDArray[np.bool_],
    start: int,
    stop: int,
    scratch: NDArray[np.int64],
    sums: NDArray[np.int64],
) -> None:
    flips, nearest = scratch[0], scratch[1]
    for received in range(start, stop):
        least, ties = 65, 0
        for message in range(len(words)):
            flips[message] = popcount(words[message] ^ np.uint64(received))
            least = min(least, flips[message])
        for message in range(len(words)):
            nearest[ties] = message
            ties += flips[message] == least
        for decisions in range(1, ties + 1, max(1, ties - 1)):  # the lowest alone, then all
            slot = 0 if decisions < ties else ties
            _add_decisions(nearest[:decisions], ranks, is_zero, scratch, sums[slot])


@inlined
def _add_decisions(
    decisions: NDArray[np.int64],
    ranks: NDArray[np.int64],
    is_zero: NDArray[np.bool_],
    scratch: NDArray[np.int64],
    sums: NDArray[np.int64],
) -> None:
    """Add what these decisions get wrong for each message sent, in one pass over the messages."""
    flips, bit_errors, with_value = scratch[0], scratch[2], scratch[3]
    bit_errors[0], bit = 0, 1
    for decoded in decisions:
        bit_errors[0] += popcount(decoded)
        with_value[ranks[decoded]] += 1
    while bit < len(ranks):
        change = 0
        for decoded in decisions:
            change += -1 if decoded & bit else 1
        for sent in range(bit):
            bit_errors[bit + sent] = bit_errors[sent] + change
        bit *= 2
    for sent in range(len(ranks)):
        row, wrong_values = np.uint64(flips[sent]), len(decisions) - with_value[ranks[sent]]
        sums[row, 0] += bit_errors[sent]
        sums[row, 1] += len(decisions)
        sums[row, 2] += wrong_values
        sums[row, 3] += wrong_values * is_zero[sent]
    for decoded in decisions:
        sums[flips[decoded], 1] -= 1
        with_value[ranks[decoded]] = 0
